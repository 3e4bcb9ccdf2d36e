package cost

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/solver"
)

// NewHessian returns a function that sets dst to the Hessian at x of the smooth part of f, a cost of dim
// unknowns, row by row. For a cost of a user's own type it takes differences of the gradient.
// Under Cauchy's loss it leaves out the rows that curve downward, and so stays positive semidefinite.
// The function holds scratch space, so it belongs to one agent, and it does not allocate.
func NewHessian(f interface{ Gradient(dst, x []float64) }, dim int) func(dst, x []float64) {
	switch f := f.(type) {
	case *Regression:
		return f.Hessian
	case Batched:
		return NewHessian(f.OfRows, dim)
	case *Linear:
		return f.Hessian
	case *Custom:
		return f.withScratch().Hessian
	case Distance:
		return setIdentity
	}
	return NewCustoms(dim, []Func{{Gradient: f.Gradient}})[0].withScratch().Hessian
}

func setIdentity(dst, x []float64) {
	clear(dst)
	dense.AddToDiagonal(dst, len(x), 1)
}

// MatrixProx is the prox of a cost f for a matrix weight P. It holds scratch space, so it belongs to one agent.
type MatrixProx interface {
	// SetWeight copies P, which is symmetric and positive definite, row by row.
	// It must come before the first Solve, and each call costs a factorisation.
	SetWeight(p []float64)
	// Solve sets x to argmin f(x) + vᵀx + ½xᵀPx, starting from x as it
	// comes in. x and v must not overlap. It does not allocate.
	Solve(x, v []float64)
}

// NewMatrixProx returns the simplest solver that fits f, a cost of dim unknowns. For a cost
// of a user's own type it repeats the cost's own Prox, which is as exact but slower.
func NewMatrixProx(f interface{ Prox(w float64) Prox }, dim int) MatrixProx {
	switch f := f.(type) {
	case *Regression:
		if !f.quadratic() {
			return solver.NewWeightedNewton(f, f.Penalty, f.gradientSize())
		}
		h, g, zero := make([]float64, dim*dim), make([]float64, dim), make([]float64, dim)
		f.Hessian(h, zero)
		f.Gradient(g, zero)
		return solver.NewWeightedQuadratic(h, g, f.Penalty)
	case *Linear:
		size := slices.Repeat(dense.ColumnNorms(f.Rows), f.Outputs) // no slope is longer than 1 at the start
		floats.Scale(math.Sqrt(float64(f.Rows.Len())), size)
		return solver.NewWeightedNewton(f, solver.NoPenalty(dim), size)
	case *Custom:
		return solver.NewWeightedNewton(f.withScratch(), f.none, f.gradientSize())
	case Distance:
		h := make([]float64, dim*dim)
		setIdentity(h, f)
		return solver.NewWeightedQuadratic(h, floats.ScaleTo(make([]float64, dim), -1, f), solver.NoPenalty(dim))
	}
	return solver.NewWeightedSplitting(f.Prox, dim)
}
