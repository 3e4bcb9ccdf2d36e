package qp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/sparse"
	"github.com/admmsim/admmsim/internal/kernel"
)

// Term is one of several programmes that only the equalities Σ Rows·x = b join.
type Term struct {
	*Program
	Rows []sparse.Row
}

// Join returns the terms as one programme, whose first equalities are those that join them.
func Join(terms []Term, b []float64) *Program {
	whole := &Program{Equal: make([]Constraint, len(b))}
	for _, t := range terms {
		for j, row := range t.Rows {
			whole.Equal[j] = Constraint{Row: append(whole.Equal[j].Row, row.Shifted(whole.Dim())...), Limit: b[j]}
		}
		whole.Append(t.Program)
	}
	return whole
}

// dual is the problem of finding the price λ at which the terms, each minimised by itself, meet the equalities.
type dual struct {
	terms   []Term
	b       []float64
	solvers []*Solver

	x                [][]float64
	residual, amount []float64 // Σ Rows·x − b, which is the dual function's gradient, and the size of its terms
}

// MinimizeSum is [Minimize] for many terms, in a time that is linear in their number. It takes Newton's steps in the
// equalities' multipliers. It reports false unless every term is strictly convex and those steps meet the equalities to
// rounding. So it tells nothing of a programme that is infeasible, or only just feasible.
func MinimizeSum(terms []Term, b []float64) (Optimum, bool) {
	d := &dual{terms: terms, b: b, residual: make([]float64, len(b)), amount: make([]float64, len(b))}
	for _, t := range terms {
		space, err := NewSpace(t.Program)
		if err != nil {
			return Optimum{}, false
		}
		s := space.NewSolver(nil)
		if !s.StrictlyConvex() {
			return Optimum{}, false
		}
		d.solvers, d.x = append(d.solvers, s), append(d.x, make([]float64, t.Dim()))
	}
	lambda, trial, last := make([]float64, len(b)), make([]float64, len(b)), math.Inf(1)
	solved := d.respond(lambda)
	for steps := 0; solved && steps < 50; steps++ {
		var miss float64
		for j, r := range d.residual {
			miss = max(miss, math.Abs(r)/max(d.amount[j], dense.SmallestNormal))
		}
		if miss <= dense.Epsilon || miss <= 1e-13 && miss > last/2 {
			return Optimum{slices.Concat(d.x...), lambda, true}, true
		}
		last = miss
		// The dual function is concave, so it has risen wherever it is still rising, or has only just stopped.
		step := d.newtonStep()
		slope := dense.Dot(step, d.residual)
		for length := 1.0; ; length /= 2 {
			floats.AddScaledTo(trial, lambda, length, step)
			if solved = length > 1e-12 && d.respond(trial); !solved || miss <= 1e-13 || dense.Dot(step, d.residual) >= -slope/100 {
				break
			}
		}
		copy(lambda, trial)
	}
	return Optimum{}, false
}

// respond minimises each term at a price.
func (d *dual) respond(lambda []float64) (solved bool) {
	for j, b := range d.b {
		d.residual[j], d.amount[j] = -b, math.Abs(b)
	}
	for i, s := range d.solvers {
		clear(s.Tilt)
		for j, row := range d.terms[i].Rows {
			row.AddTo(s.Tilt, lambda[j])
		}
		if s.Solve(d.x[i]) != nil {
			return false
		}
		for j, row := range d.terms[i].Rows {
			d.residual[j] += row.Dot(d.x[i])
			d.amount[j] += row.AbsDot(d.x[i])
		}
	}
	return true
}

// newtonStep uses that a term's x moves by −JJᵀ times a change of its gradient, with only the columns of J that keep
// its active limits. The other columns add a little, so that there is a step even where every unknown is at a limit.
func (d *dual) newtonStep() []float64 {
	const little = 1e-9
	m := len(d.b)
	curvature, inverse, effect := kernel.NewMatrix(m, m), kernel.NewMatrix(m, m), make([]float64, m)
	for i, s := range d.solvers {
		for column := range s.free() {
			for k := range s.gradient {
				s.gradient[k] = dense.Dot(s.j.Row(column), s.directions.Row(k))
			}
			for j, row := range d.terms[i].Rows {
				effect[j] = row.Dot(s.gradient)
			}
			if column < s.active {
				addOuter(curvature, little, effect, effect)
			} else {
				addOuter(curvature, 1, effect, effect)
			}
		}
	}
	dense.Cholesky(curvature, 0)
	dense.InvertFactor(inverse, curvature)
	step := make([]float64, m)
	kernel.MulVec(effect, inverse, d.residual)
	kernel.AddMulTransVec(step, inverse, effect)
	return step
}
