package part

import (
	"math"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/qp"
	"github.com/admmsim/admmsim/algorithms/internal/sparse"
)

// Subproblem is an agent's step. It starts from its last answer, and belongs to that agent.
type Subproblem struct {
	X, Y []float64 // the last answer and its shared rows; zeros at first

	part   *Part
	solver *qp.Solver // its springs are the shared rows, and then the damped unknowns
}

// NewSubproblem returns one for an agent.
func (p *Part) NewSubproblem() *Subproblem {
	var springs []qp.Spring
	for _, shared := range p.Shared {
		springs = append(springs, qp.Spring{Row: shared.Row, Weight: shared.Penalty})
	}
	for k, damping := range p.Damping {
		if damping > 0 {
			springs = append(springs, qp.Spring{Row: sparse.Unit(k), Weight: damping})
		}
	}
	return &Subproblem{X: make([]float64, p.Dim()), Y: make([]float64, len(p.Shared)), part: p, solver: p.space.NewSolver(springs)}
}

// Step takes, within the agent's constraints and for penalties P > 0,
//
//	x ← argmin f(x) + Σ(Py²/2 − zy) + Σ ε(x − last x)²/2
//
// A z that is not finite makes X and Y NaN. One so large that rounding hides the answer leaves them as they were.
func (s *Subproblem) Step(penalty, z []float64) {
	springs := s.solver.Springs
	for r, shared := range s.part.Shared {
		springs[r].Weight, springs[r].Target = penalty[r], z[r]/penalty[r]-shared.Offset
	}
	for r := len(z); r < len(springs); r++ {
		springs[r].Target = springs[r].Row.Dot(s.X)
	}
	if err := s.solver.Solve(s.X); err != nil && !dense.AllFinite(z) {
		for k := range s.X {
			s.X[k] = math.NaN()
		}
	}
	for r, shared := range s.part.Shared {
		s.Y[r] = shared.At(s.X)
	}
}

// Solve is Step without the damping, for a method that is published with exact subproblems.
// It repeats Step until x stays, or has long been drifting along a direction in which the cost is all but flat.
func (s *Subproblem) Solve(penalty, z []float64) {
	const mostSteps, still = 100, 1e-12
	for range mostSteps {
		s.Step(penalty, z)
		var moved, size float64
		for _, spring := range s.solver.Springs[len(z):] {
			x := spring.Row.Dot(s.X)
			moved += spring.Weight * (x - spring.Target) * (x - spring.Target)
			size += spring.Weight * x * x
		}
		if !(moved > still*still*size) {
			return
		}
	}
}
