package qp

import (
	"math"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/sparse"
)

// Spring adds Weight·(Row·x − Target)²/2 to the cost.
type Spring struct {
	Row            sparse.Row
	Weight, Target float64
}

// Solver minimises a programme's cost plus some springs and a linear term, which together must be strictly convex
// where the equalities hold. It starts from its last answer, and belongs to one goroutine.
type Solver struct {
	// Springs and Tilt, the linear term, may change between calls of Solve, but for the springs' number and rows.
	// A new Weight costs a factorisation.
	Springs []Spring
	Tilt    []float64

	*Space
	factors
	factorised []float64 // the weights that the factors are for
	reach      []float64 // by limit: a bound on the length of Jᵀa, which its rounding goes by

	v, x        []float64
	largest     float64   // size of x in this pass, which its rounding goes by
	state       []state   // by limit
	working     []int     // the active limits, in the factors' order
	multipliers []float64 // of those
	excused     []int     // the limits that only rounding violates, while the working set stays

	gradient, normal, d, shares, start []float64 // scratch
}

// state says where a limit's multiplier is.
type state uint8

const (
	slack    state = iota // at zero
	active                // between its ends: the limit holds with equality
	exceeded              // at the limit's price
)

// NewSolver returns a solver for springs that it does not copy.
func (s *Space) NewSolver(springs []Spring) *Solver {
	free := func() []float64 { return make([]float64, s.free()) }
	whole := func() []float64 { return make([]float64, s.Dim()) }
	return &Solver{
		Springs: springs, Tilt: whole(), Space: s, factors: newFactors(s.free()),
		reach: make([]float64, len(s.limits)), state: make([]state, len(s.limits)), excused: make([]int, 0, len(s.limits)),
		working: make([]int, 0, s.free()), multipliers: free()[:0],
		v: free(), x: whole(), gradient: whole(), normal: free(), d: free(), shares: free(), start: whole(),
	}
}

// Solve sets x to the minimum. It does not allocate after its first call. If it fails it
// leaves x alone, which with feasible constraints takes numbers that overflow or are not finite.
func (s *Solver) Solve(x []float64) error {
	s.factorise()
	s.expand(s.x, s.v)
	// A pass rounds at the size of its own moves, so the next one mends what it left.
	for range 8 {
		copy(s.start, s.x)
		if err := s.pass(); err != nil {
			s.forget()
			return err
		}
		dense.AddScaled(s.start, -1, s.x)
		if size := s.size(s.x); s.size(s.start) <= 1e-6*size && s.largest <= 100*size {
			break
		}
	}
	for k := range x {
		x[k] = min(max(s.x[k], s.Lower[k]), s.Upper[k])
	}
	for _, j := range s.working {
		if c := &s.limits[j]; len(c.Row) == 1 {
			x[c.Row[0].Column] = c.Limit/c.Row[0].Value + 0 // adding zero drops the sign of −0
		}
	}
	return nil
}

// forget makes the next call start afresh.
func (s *Solver) forget() {
	clear(s.v)
	clear(s.state)
	s.working, s.multipliers, s.factorised = s.working[:0], s.multipliers[:0], nil
}

// factorise follows a change of the springs' weights.
func (s *Solver) factorise() {
	same := func(weight float64, spring Spring) bool { return weight == spring.Weight }
	if s.factorised != nil && slices.EqualFunc(s.factorised, s.Springs, same) {
		return
	}
	if s.factorised == nil {
		s.factorised = make([]float64, len(s.Springs))
	}
	for i, spring := range s.Springs {
		s.factorised[i] = spring.Weight
	}
	s.sumCurvature()
	s.restart()
	s.measureReach()
	kept := s.working[:0]
	for _, j := range s.working {
		s.state[j] = slack
		if s.decompose(j, kept) > 0 {
			s.add(s.d)
			s.state[j], kept = active, append(kept, j)
		}
	}
	s.working, s.multipliers = kept, s.multipliers[:len(kept)]
}

// sumCurvature puts the curvature of the cost and the springs where the factors take it from.
func (s *Solver) sumCurvature() {
	copy(s.r.Data, s.curvature.Data)
	for _, spring := range s.Springs {
		s.reduce(s.normal, spring.Row)
		addOuter(s.r, spring.Weight, s.normal, s.normal)
	}
}

// measureReach uses the lengths of J's rows, which no change of the working set alters.
func (s *Solver) measureReach() {
	lengths, spread := s.normal, s.gradient
	clear(lengths)
	for i := range lengths {
		for k, entry := range s.j.Row(i)[:i+1] {
			lengths[k] += entry * entry
		}
	}
	for k := range spread {
		var squares float64
		for i, entry := range s.directions.Row(k) {
			squares += entry * entry * lengths[i]
		}
		spread[k] = math.Sqrt(squares)
	}
	for j := range s.limits {
		s.reach[j] = s.limits[j].Row.AbsDot(spread)
	}
}

// StrictlyConvex reports whether the cost and the springs curve in every direction that the equalities leave.
func (s *Solver) StrictlyConvex() bool {
	s.forget()
	s.sumCurvature()
	diagonal := s.normal
	for i := range diagonal {
		diagonal[i] = s.r.Row(i)[i]
	}
	dense.Cholesky(s.r, 0)
	for i, whole := range diagonal {
		if pivot := s.r.Row(i)[i]; !(whole > 0 && pivot*pivot > 1e-12*whole) {
			return false
		}
	}
	return true
}

// setGradient computes that of the cost, with the springs and the limits that are exceeded.
func (s *Solver) setGradient() {
	for k, row := range s.H {
		s.gradient[k] = s.Linear[k] + s.Tilt[k] + row.Dot(s.x)
	}
	for _, spring := range s.Springs {
		spring.Row.AddTo(s.gradient, spring.Weight*(spring.Row.Dot(s.x)-spring.Target))
	}
	for j, state := range s.state {
		if state == exceeded {
			s.limits[j].Row.AddTo(s.gradient, s.limits[j].Price)
		}
	}
}
