package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/text"
)

// JudgedRows is how many rows show what a column holds.
const JudgedRows = 10_000

// Width is the number of columns: those of the header, or else of most rows.
func (t *Table) Width() int {
	if t.Header != nil {
		return len(t.Header)
	}
	width, seen := 0, map[int]int{}
	for _, row := range t.Rows[:min(len(t.Rows), sampleRows)] {
		n := len(filled(row.Cells))
		seen[n]++
		if seen[n] > seen[width] || seen[n] == seen[width] && n > width {
			width = n
		}
	}
	return width
}

// Pick returns the column that the user gives by its heading or its number from 1. A heading
// comes first, with a note if it is also another column's number. The parameter is
// spelt as it stands before its value: "from=" or "--target ".
func (t *Table) Pick(parameter, column string) int {
	width := t.Width()
	if len(t.Rows) > 0 {
		width = max(width, len(t.Rows[0].Cells))
	}
	number, err := strconv.Atoi(strings.TrimSpace(column))
	isNumber := err == nil && number >= 1 && number <= width
	k, given := t.Column(column), parameter+column
	switch {
	case k >= 0 && !slices.Contains(t.Header[k+1:], t.Header[k]):
		if isNumber && number != k+1 {
			t.Notef(0, "%s: took it as the heading of column %d, not as a column's number", given, k+1)
		}
		return k
	case isNumber:
		return number - 1
	case k >= 0:
		t.Failf(0, "%s: several columns have that name; give its number, such as %d", given, k+1)
	case t.Header == nil || text.Numeric(column):
		t.Failf(0, "%s: there is no such column; give a number from 1 to %d", given, width)
	case spec.Nearest(column, t.Header) != "":
		t.Failf(0, "%s: there is no such column; did you mean %s?", given, phrase.Quote(spec.Nearest(column, t.Header)))
	default:
		t.Failf(0, "%s: there is no such column among %s", given, t.Headings())
	}
	return 0
}

// Heading returns a column's heading, or "".
func (t *Table) Heading(k int) string { return Row{Cells: t.Header}.Cell(k) }

// Use fails if the heading of one of the columns is garbled.
func (t *Table) Use(columns ...int) {
	for _, k := range columns {
		t.RequireUTF8(t.HeaderLine, t.Heading(k))
	}
}

// Describe names a column in a message.
func (t *Table) Describe(k int) string {
	if t.Heading(k) == "" {
		return "column " + strconv.Itoa(k+1)
	}
	return phrase.Quote(t.Header[k])
}

// Headings lists some columns for a message, or all if none are given.
func (t *Table) Headings(columns ...int) string {
	if columns == nil {
		columns = t.Columns()
	}
	return ListFirst(columns, 20, t.Describe)
}

// ListFirst lists the first few items, and counts the rest.
func ListFirst[T any](items []T, most int, format func(T) string) string {
	var words []string
	for _, item := range items[:min(len(items), most)] {
		words = append(words, format(item))
	}
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(words, ", "), len(items)-most)
	}
	return strings.Join(words, ", ")
}

// Columns returns the index of every column but those given.
func (t *Table) Columns(but ...int) []int {
	var columns []int
	for k := range t.Width() {
		if !slices.Contains(but, k) {
			columns = append(columns, k)
		}
	}
	return columns
}

// Sample returns the cells of a column in the first rows, as names. A row that is
// too short gives "".
func (t *Table) Sample(k int) []string {
	return Names(CellsAt(t.Rows[:min(len(t.Rows), JudgedRows)], k))
}

// CellsAt returns column k of the rows.
func CellsAt(rows []Row, k int) []string {
	cells := make([]string, len(rows))
	for i, row := range rows {
		cells[i] = row.Cell(k)
	}
	return cells
}

// All reports whether a condition holds for each cell.
func All[T any](cells []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(cells, func(cell T) bool { return !holds(cell) })
}

// Where returns the columns, or cells, for which a condition holds.
func Where[T any](all []T, holds func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(one T) bool { return !holds(one) })
}

// Distinct reports whether no two cells are alike.
func Distinct(cells []string) bool { return len(SetOf(cells)) == len(cells) }

// SetOf returns the different cells.
func SetOf(cells []string) map[string]bool {
	set := make(map[string]bool, len(cells))
	for _, cell := range cells {
		set[cell] = true
	}
	return set
}

// Shared counts the different names that stand in both columns.
func Shared(a, b []string) int {
	count, inA := 0, SetOf(a)
	for name := range SetOf(b) {
		if inA[name] && name != "" {
			count++
		}
	}
	return count
}

// Count counts the cells for which a condition holds.
func Count(cells []string, is func(string) bool) int {
	n := 0
	for _, cell := range cells {
		if is(cell) {
			n++
		}
	}
	return n
}

// Column returns the index of the first of the names that the header holds, in
// any letter case, or -1.
func (t *Table) Column(names ...string) int {
	for _, name := range names {
		name = strings.TrimSpace(name)
		if i := slices.Index(t.Header, name); i >= 0 {
			return i
		}
		if i := slices.IndexFunc(t.Header, func(word string) bool { return strings.EqualFold(text.Name(word), text.Name(name)) }); i >= 0 {
			return i
		}
	}
	return -1
}

// Names returns the cells as names.
func Names(cells []string) []string {
	cells = slices.Clone(cells)
	for i, cell := range cells {
		cells[i] = text.Name(cell)
	}
	return cells
}
