package links

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// This file tells a matrix, whose rows are the senders, from as many rows of links.

// FindMatrix returns the table as a matrix, or nil if it is a list. It judges by the file
// alone, so that a graph and its measurements read one file alike.
func (t *Table) FindMatrix() *table.Matrix {
	if t.given.Layout == "list" || t.given.Layout == "" && t.given.From+t.given.Column != "" {
		return nil
	}
	m := t.Matrix(t.Entry)
	twoLetters := len(t.Header) == 2 && len(t.Header[0]+t.Header[1]) == 2 // may as well name two nodes
	switch said := t.given.Layout == "matrix"; {
	case m == nil && said:
		t.Failf(0, "a matrix is square, and this has %s of %d; leave out layout=matrix", phrase.Count(len(t.Rows), "row"), t.Width())
	case m == nil, said, m.RowOf != nil:
		return m
	case m.Square == nil, namesEnds(t.Header) && !twoLetters, len(m.Rows) == 2 && len(t.Rows) == 3:
		return nil
	case m.Labels != nil && t.labelsRows(m), (m.Labels == nil || m.Headings != nil) && hasMatrixPattern(m):
		return m
	case m.Headings != nil || m.Labels != nil || len(m.Rows) < 4:
	case !mayBeLinks(m.Square) && !numbersNodes(m.Square):
		return m
	case len(m.Rows) > 4 || !numbersNodes(m.Square):
		t.Failf(0, "this square table may be a matrix or %d links; say which with %slayout=matrix or layout=list", len(m.Rows), t.Choice)
	}
	return nil
}

var truthDigits = map[string]string{"true": "1", "t": "1", "yes": "1", "y": "1", "false": "0", "f": "0", "no": "0", "n": "0"}

// Entry reads a cell of a matrix: a truth value, or a number without its unit. A percentage is a share.
func (t *Table) Entry(cell string) (float64, error) {
	number := strings.TrimRightFunc(cell, func(c rune) bool { return unicode.IsLetter(c) || c == '%' })
	if number == cell || number == "" || !isUnit(cell[len(number):]) {
		return t.Number(cmp.Or(truthDigits[strings.ToLower(cell)], cell))
	}
	x, err := t.Number(number)
	if strings.HasSuffix(cell, "%") {
		x /= 100
	}
	return x, err
}

// labelsRows reports whether the column before a square holds its labels, and not the first ends of links.
func (t *Table) labelsRows(m *table.Matrix) bool {
	s, n := m.Square, len(m.Rows)
	words := table.All(m.Labels, text.Word)
	seconds := table.Names(table.CellsAt(m.Rows, 1))
	links := table.WholeNumbers(seconds) != nil && allJoined(m.Labels, seconds)
	switch {
	case !table.Distinct(m.Labels):
		return false
	case n == 2:
		return (s.DiagonalIs(0) || s.DiagonalIs(1)) && (words || !links)
	}
	return s.DiagonalIs(0) || words && m.Headings == nil || (words || !links) && (s.DiagonalIs(1) || s.NearestToItself())
}

// hasMatrixPattern reports whether a square has a pattern that links with further columns would not have.
func hasMatrixPattern(m *table.Matrix) bool {
	s, n := m.Square, len(m.Rows)
	every := func(holds func(x float64) bool) bool {
		return s.Every(func(_, _ int, x float64) bool { return holds(x) })
	}
	binary := every(func(x float64) bool { return table.Empty(x) || x == 1 })
	// In the first column a link would have a node's number.
	startsWithNodes := table.All(s, func(row []float64) bool { return !(row[0] < 0 || row[0] > math.Floor(row[0])) })
	gapsMirrored := s.Every(func(i, j int, x float64) bool { return table.Empty(x) == table.Empty(s[j][i]) }) &&
		!s.Every(func(i, j int, x float64) bool { return i == j || !table.Empty(x) })
	switch {
	case n == 3 && !binary && !s.Symmetric() && numbersNodes(s) && mayBeLinks(s):
		return false
	case s.DiagonalIs(0), binary && n > 2, s.Symmetric() && !startsWithNodes, n > 3 && (s.Symmetric() || gapsMirrored):
		return true
	case mayBeLinks(s):
		return n > 3 && s.NearestToItself() || binary && s.DiagonalIs(1)
	}
	stochastic := table.All(s, func(row []float64) bool { return slices.Min(row) >= 0 && math.Abs(floats.SumCompensated(row)-1) < 0.02 })
	shares := !startsWithNodes && every(func(x float64) bool { return !(x < 0 || x > 1) })
	return s.DiagonalIs(1) || s.NearestToItself() || s.Symmetric() || stochastic || shares && (m.Headings == nil || n < 4)
}

// numbersNodes reports whether the first two columns hold all the numbers from 0 or 1 up to some last.
func numbersNodes(s table.Square) bool {
	var ends []float64
	for _, row := range s {
		ends = append(ends, row[:2]...)
	}
	slices.Sort(ends)
	for i, x := range slices.Compact(ends) {
		if x != ends[0]+float64(i) {
			return false
		}
	}
	return ends[0] == 0 || ends[0] == 1
}

// mayBeLinks reports whether the first two columns could be the ends of the links of
// one network: whole numbers, and all joined to each other.
func mayBeLinks(s table.Square) bool {
	var from, to []float64
	for _, row := range s {
		from, to = append(from, row[0]), append(to, row[1])
	}
	return table.All(slices.Concat(from, to), func(x float64) bool { return x == math.Trunc(x) }) && allJoined(from, to)
}
