package qp

import (
	"math"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/sparse"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/kernel"
	"github.com/admmsim/admmsim/internal/phrase"
)

// Space is a programme in the unknowns v that its equalities leave free: x = origin + Nv. It is read-only.
type Space struct {
	*Program
	Unit     []float64 // a typical size of each unknown
	CostUnit float64   // of a term of the cost, or 0 if there is none

	equalities *sparse.System
	origin     []float64
	directions kernel.Matrix // N
	curvature  kernel.Matrix // NᵀHN

	limits []Constraint // the inequalities, and then the bounds
	length []float64    // of each limit's row, in units
}

// The largest programmes that are taken. Time grows with the cube of the first, and memory with the second.
const (
	maxFree    = 3000
	maxEntries = 100_000_000 // of N
)

// NewSpace eliminates the equalities of a programme, which must not change afterwards.
func NewSpace(p *Program) (*Space, error) {
	s := &Space{Program: p, limits: slices.Clone(p.AtMost), origin: make([]float64, p.Dim())}
	s.Unit, s.CostUnit = p.Units()
	var rows []sparse.Row
	var values []float64
	for _, c := range p.Equal {
		rows, values = append(rows, c.Row), append(values, c.Limit)
	}
	for k, lower := range p.Lower {
		upper := p.Upper[k]
		if lower == upper {
			rows, values = append(rows, sparse.Unit(k)), append(values, lower)
			continue
		}
		if floating.Finite(lower) {
			s.limits = append(s.limits, Constraint{Row: sparse.Unit(k).Times(-1), Limit: -lower})
		}
		if floating.Finite(upper) {
			s.limits = append(s.limits, Constraint{Row: sparse.Unit(k), Limit: upper})
		}
	}
	for _, c := range s.limits {
		s.length = append(s.length, c.Row.AbsDot(s.Unit))
	}
	if err := checkSize(p.Dim(), p.Dim()-len(rows)); err != nil { // before the work, where that is already certain
		return nil, err
	}
	s.equalities = sparse.Eliminate(rows, s.Unit)
	if err := checkSize(p.Dim(), s.free()); err != nil {
		return nil, err
	}
	if !s.equalities.Consistent(values) {
		return nil, ErrInfeasible
	}
	s.equalities.Solve(s.origin, values)
	s.directions = s.equalities.Directions()
	s.reduceCost()
	return s, nil
}

func checkSize(unknowns, free int) error {
	switch {
	case free > maxFree:
		return phrase.LimitError("", "the number of unknowns that the equalities leave free", maxFree)
	case unknowns*free > maxEntries:
		return phrase.LimitError("", "the number of unknowns times those that the equalities leave free", maxEntries)
	}
	return nil
}

func (s *Space) free() int { return len(s.equalities.Free) }

func (s *Space) reduceCost() {
	s.curvature = kernel.NewMatrix(s.free(), s.free())
	reduced := make([]float64, s.free())
	for k, row := range s.H {
		if len(row) > 0 {
			s.reduce(reduced, row)
			addOuter(s.curvature, 1, s.directions.Row(k), reduced)
		}
	}
	dense.Mirror(s.curvature)
}

// addOuter adds scale·abᵀ to the upper triangle of m.
func addOuter(m kernel.Matrix, scale float64, a, b []float64) {
	for i, ai := range a {
		if ai != 0 {
			dense.AddScaled(m.Row(i)[i:], scale*ai, b[i:])
		}
	}
}

// reduce sets dst to Nᵀ times a row.
func (s *Space) reduce(dst []float64, row sparse.Row) {
	clear(dst)
	for _, e := range row {
		dense.AddScaled(dst, e.Value, s.directions.Row(e.Column))
	}
}

// expand sets x to origin + Nv.
func (s *Space) expand(x, v []float64) {
	for k := range x {
		x[k] = s.origin[k] + dense.Dot(v, s.directions.Row(k))
	}
}

// size is the largest entry of x, in units.
func (s *Space) size(x []float64) (largest float64) {
	for k, unit := range s.Unit {
		if size := math.Abs(x[k]); size > largest*unit {
			largest = size / unit
		}
	}
	return largest
}
