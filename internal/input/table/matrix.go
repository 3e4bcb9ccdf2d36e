package table

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A Matrix is a table that is square, apart from any headings and labels.
type Matrix struct {
	Corner           string   // the heading over the labels
	Headings, Labels []string // of the columns and of the rows, as names; either may be nil
	Rows             []Row    // each ends in an entry for every column
	RowOf            []int    // for each heading the row with that label; nil unless each has one
	Square           Square   // nil unless the first entries can be read
}

// Matrix returns the table as a matrix, or nil if it has not that shape. Whether it is
// meant as one is for the caller to judge. entry reads a cell.
func (t *Table) Matrix(entry func(cell string) (float64, error)) *Matrix {
	rows, header := t.Rows, t.Header
	if header == nil && !t.Headless && len(rows) > 2 && t.firstRowLabels(entry) {
		header, rows = rows[0].Cells, rows[1:]
	}
	header, rows = t.squareByLabel(header, rows)
	n := len(rows)
	if n < 2 || len(rows[0].Cells) != n && len(rows[0].Cells) != n+1 {
		return nil
	}
	m := &Matrix{Headings: Names(header), Rows: rows, Square: squareOf(rows, entry)}
	if len(rows[0].Cells) > n {
		m.Labels = Names(CellsAt(rows, 0))
		if len(header) == n+1 {
			m.Corner, m.Headings = header[0], m.Headings[1:]
		}
		m.RowOf = matchLabels(m.Headings, m.Labels)
		// With no corner, only the labels show that the first row is a header, and two may do so by chance.
		if header != nil && len(header) != n+1 && (m.RowOf == nil || n == 2 && t.Header == nil) {
			return nil
		}
	}
	return m
}

// squareByLabel gives every name a row and a column, filled with gaps, where the headings and
// the rows' labels are largely but not wholly the same names. It returns any other table as it is.
func (t *Table) squareByLabel(header []string, rows []Row) ([]string, []Row) {
	const small = 1000 // so many names may be padded, however few the rows or columns
	if len(header) < 3 || len(rows) > max(small, 2*len(header)) || len(header) > max(small, 2*len(rows)) {
		return header, rows
	}
	headings, labels := Names(header[1:]), Names(CellsAt(rows, 0))
	among := func(names []string) func(string) bool {
		return func(name string) bool { return matches([]string{name}, names) > 0 }
	}
	noColumn, noRow := slices.DeleteFunc(slices.Clone(labels), among(headings)), slices.DeleteFunc(slices.Clone(headings), among(labels))
	shared := len(headings) - len(noRow)
	onlyCount := NumbersColumns(headings) || len(labels) == len(headings) && (CountsFrom(0, labels) || CountsFrom(1, labels))
	ragged := slices.ContainsFunc(rows, func(row Row) bool { return len(row.Cells) != len(header) })
	if shared < 2 || 2*shared < min(len(headings), len(labels)) || len(noRow)+len(noColumn) == 0 || onlyCount || ragged || !Distinct(labels) {
		return header, rows
	}
	if last := len(rows) - 1; slices.Contains(noColumn, labels[last]) && (isTotal(labels[last]) || t.summarises(rows[last], rows[:last])) {
		t.Notef(rows[last].Line, "passed over %s as a summary of the rows above", phrase.Quote(labels[last]))
		return t.squareByLabel(header, rows[:last])
	}
	if slices.ContainsFunc(noRow, isTotal) {
		t.Failf(t.HeaderLine, "this matrix has a column of totals; remove it")
	}
	t.Notef(0, "matched rows and columns by label; only a row or only a column has %s", ListFirst(slices.Concat(noColumn, noRow), 3, phrase.Quote))
	var square []Row
	for _, row := range rows {
		square = append(square, Row{row.Line, slices.Concat(row.Cells, make([]string, len(noColumn)))})
	}
	header = slices.Concat(header, noColumn)
	for _, name := range noRow {
		square = append(square, Row{rows[0].Line, append([]string{name}, make([]string, len(header)-1)...)})
	}
	return header, square
}

// firstRowLabels recognises headings that look like data, as in ",1,2", "id,1,2" and "1,2".
func (t *Table) firstRowLabels(entry func(cell string) (float64, error)) bool {
	first := t.Rows[0].Cells
	if first[0] == "" || len(t.Rows) == len(first)+1 && Distinct(first) {
		return true
	}
	// In three rows, gaps in the corner and below it are more likely a diagonal left out.
	_, errCorner := entry(first[0])
	_, errEntry := entry(t.Rows[1].Cell(1))
	return errCorner != nil && (len(first) > 3 || errEntry == nil) && len(t.Rows) == len(first) && text.Name(first[1]) == text.Name(t.Rows[1].Cells[0])
}

// matchLabels finds each heading among the labels, if need be in another letter case.
func matchLabels(headings, labels []string) []int {
	if len(headings) != len(labels) {
		return nil
	}
	rowOf := make([]int, len(headings))
	for k, heading := range headings {
		rowOf[k] = slices.Index(labels, heading)
		if rowOf[k] < 0 {
			rowOf[k] = slices.IndexFunc(labels, func(label string) bool { return strings.EqualFold(label, heading) })
		}
		if rowOf[k] < 0 {
			return nil
		}
	}
	return rowOf
}

// EachEntry visits the entries of m that are no gaps, row by row, up to a failure. j is the
// row that has the name of the entry's column.
func (t *Table) EachEntry(m *Matrix, visit func(i, j int, cell string) error) {
	width := len(m.Rows[0].Cells)
	for i, row := range m.Rows {
		if len(row.Cells) != width {
			t.Failf(row.Line, "expected %s as in the first row, found %d", phrase.Count(width, "cell"), len(row.Cells))
		}
		for k := 0; k < len(m.Rows) && t.Err == nil; k++ {
			cell, j := row.Cells[width-len(m.Rows)+k], k
			if m.RowOf != nil {
				j = m.RowOf[k]
			}
			if text.Gap(cell) {
				continue
			}
			if err := visit(i, j, cell); err != nil {
				t.Failf(row.Line, "%w", err)
			}
		}
	}
}

// Name returns what row i stands for: its label, or else its heading, or else its number from 0.
func (m *Matrix) Name(i int) string {
	switch {
	case m.Labels != nil:
		return m.Labels[i]
	case len(m.Headings) == len(m.Rows):
		return m.Headings[i]
	}
	return strconv.Itoa(i)
}

// A Square is the top left of a matrix, with NaN for an entry
// that is missing.
type Square [][]float64

// squareOf reads the last len(rows) cells of each row. It returns nil if the rows
// differ in length, or value refuses a cell.
func squareOf(rows []Row, value func(cell string) (float64, error)) Square {
	const judged = 100
	n := len(rows)
	if n < 2 || len(rows[0].Cells) < n || slices.ContainsFunc(rows, func(row Row) bool { return len(row.Cells) != len(rows[0].Cells) }) {
		return nil
	}
	square := make(Square, min(n, judged))
	for i := range square {
		for _, cell := range rows[i].Cells[len(rows[i].Cells)-n:][:len(square)] {
			x, err := value(cell)
			if text.Gap(cell) {
				x = math.NaN()
			} else if err != nil {
				return nil
			}
			square[i] = append(square[i], x)
		}
	}
	return square
}

// Empty reports whether an entry of a Square is zero or missing.
func Empty(x float64) bool { return x == 0 || math.IsNaN(x) }

// Every reports whether a condition holds at each entry.
func (s Square) Every(holds func(i, j int, x float64) bool) bool {
	for i, row := range s {
		for j, x := range row {
			if !holds(i, j, x) {
				return false
			}
		}
	}
	return true
}

// DiagonalIs reports whether all of the diagonal has one value, or is missing.
func (s Square) DiagonalIs(value float64) bool {
	return s.Every(func(i, j int, x float64) bool { return i != j || x == value || math.IsNaN(x) })
}

// NearestToItself reports whether each row is least on the diagonal, as distances are.
func (s Square) NearestToItself() bool {
	return s.Every(func(i, j int, x float64) bool { return i == j || !(x <= s[i][i]) })
}

// Symmetric reports whether the square equals its transpose.
func (s Square) Symmetric() bool {
	return s.Every(func(i, j int, x float64) bool { return x == s[j][i] || Empty(x) && Empty(s[j][i]) })
}

// SettleCorner looks at a square of numbers that begins with a gap. Its first row and
// column are labels, or else entries of a matrix whose diagonal is left out.
func (t *Table) SettleCorner() {
	rows := t.Rows
	if t.Header != nil {
		rows = slices.Concat([]Row{{t.HeaderLine, t.Header}}, rows[:min(len(rows), len(t.Header))])
	}
	if len(rows) < 3 || len(rows[0].Cells) != len(rows) || !text.Gap(rows[0].Cells[0]) {
		return
	}
	square, labels := squareOf(rows, t.Number), rows[0].Cells[1:]
	if square == nil || CountsFrom(0, Names(labels)) || CountsFrom(1, Names(labels)) {
		return
	}
	noDiagonal := square.Every(func(i, j int, x float64) bool { return i != j || math.IsNaN(x) })
	mayLabel := Distinct(labels) && !slices.ContainsFunc(labels, func(cell string) bool { return text.Fraction(cell) || text.Gap(cell) })
	switch {
	case mayLabel && !noDiagonal:
	case mayLabel && rows[0].Cells[0] == "":
		t.Failf(rows[0].Line, "%s may be the labels of a matrix or its first entries; say which with header=true or header=false", rows[0].Quoted())
	case noDiagonal || rows[0].Cells[0] != "":
		t.Header, t.HeaderLine, t.Rows, t.Headless = nil, 0, rows, true
	}
}
