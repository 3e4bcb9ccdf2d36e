package links

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
)

// This file tells a matrix, whose rows are the senders, from as many rows of links.

// FindMatrix returns the table as a matrix, or nil if it is a list. entry reads a cell.
// If measured, a list would have three columns, and otherwise two and any more.
func (t *Table) FindMatrix(entry func(cell string) (float64, error), measured bool) *table.Matrix {
	if t.given.Layout == "list" || t.given.Layout == "" && t.given.From+t.given.Column != "" {
		return nil
	}
	m := t.Matrix(entry)
	switch said := t.given.Layout == "matrix"; {
	case m == nil && said:
		t.Failf(0, "a matrix is square, and this has %s of %d", phrase.Count(len(t.Rows), "row"), t.Width())
	case m == nil, said, m.RowOf != nil:
		return m
	case m.Square == nil, namesEnds(t.Header) && (!measured || t.Width() > 2):
		return nil
	case measured && t.holdsMeasurements(m, entry), !measured && holdsAdjacency(m):
		return m
	case !measured && len(m.Rows) > 4 && m.Headings == nil && m.Labels == nil:
		t.Failf(0, "this square table may be a matrix or %d edges; say which with %slayout=matrix or layout=list", len(m.Rows), t.Choice)
	}
	return nil
}

// holdsMeasurements reports whether a square is more like a matrix than like rows of
// sender, receiver and value.
func (t *Table) holdsMeasurements(m *table.Matrix, entry func(cell string) (float64, error)) bool {
	s, n := m.Square, len(m.Rows)
	if m.Labels != nil {
		_, err := entry(m.Labels[0])
		return s.DiagonalIs(0) || s.DiagonalIs(1) || n > 2 && (err != nil || s.NearestToItself())
	}
	if m.Headings == nil && n != 3 || t.Header != nil && n == 2 {
		return true
	}
	return s.DiagonalIs(0) || !mayBeLinks(s) && (s.DiagonalIs(1) || s.NearestToItself() || s.Symmetric())
}

// holdsAdjacency reports whether a square is more like a matrix than like edges with further columns.
func holdsAdjacency(m *table.Matrix) bool {
	s, n := m.Square, len(m.Rows)
	every := func(holds func(x float64) bool) bool {
		return s.Every(func(_, _ int, x float64) bool { return holds(x) })
	}
	binary := every(func(x float64) bool { return table.Empty(x) || x == 1 })
	// In the first column an edge would have a node's number.
	numbersNodes := table.All(s, func(row []float64) bool { return !(row[0] < 0 || row[0] > math.Floor(row[0])) })
	gapsMirrored := s.Every(func(i, j int, x float64) bool { return table.Empty(x) == table.Empty(s[j][i]) }) &&
		!s.Every(func(i, j int, x float64) bool { return i == j || !table.Empty(x) })
	switch {
	case m.Labels != nil && m.Headings == nil:
		return n > 2 && table.Distinct(m.Labels) && s.DiagonalIs(0)
	case n == 2:
		return m.Headings == nil && !mayBeLinks(s) && s.DiagonalIs(0)
	case binary, s.Symmetric() && !numbersNodes, n > 3 && (s.DiagonalIs(0) || s.Symmetric() || gapsMirrored):
		return true
	case mayBeLinks(s):
		return n > 4 && s.NearestToItself()
	}
	chances := s.DiagonalIs(1) && every(func(x float64) bool { return !(x < 0 || x > 1) })
	stochastic := table.All(s, func(row []float64) bool { return slices.Min(row) >= 0 && math.Abs(floats.SumCompensated(row)-1) < 0.02 })
	return s.DiagonalIs(0) || s.NearestToItself() || s.Symmetric() || stochastic || chances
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
