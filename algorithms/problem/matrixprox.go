package problem

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/problem/internal/cost"
	"github.com/admmsim/admmsim/algorithms/problem/internal/dense"
	"github.com/admmsim/admmsim/algorithms/problem/internal/solver"
)

// NewHessian returns a function that sets dst to the Hessian at x of the smooth part of f, a cost of dim
// unknowns, row by row. For a [Cost] of your own type it takes differences of the gradient.
// Under Cauchy's loss it leaves out the rows that curve downward, and so stays positive semidefinite.
// The function holds scratch space, so it belongs to one agent, and it does not allocate.
func NewHessian(f Cost, dim int) func(dst, x []float64) {
	switch f := f.(type) {
	case regressionCost:
		return f.Hessian
	case *cost.Custom:
		return f.NewHessian()
	case distanceCost:
		return setIdentity
	}
	return cost.NewCustoms(dim, []cost.Func{{Gradient: f.Gradient}})[0].NewHessian()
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

// NewMatrixProx returns the prox of f, a cost of dim unknowns. For a [Cost] of
// your own type it repeats the cost's own Prox, which is as exact but slower.
func NewMatrixProx(f Cost, dim int) MatrixProx {
	switch f := f.(type) {
	case regressionCost:
		return f.MatrixProx()
	case *cost.Custom:
		return f.MatrixProx()
	case distanceCost:
		h := make([]float64, dim*dim)
		setIdentity(h, f)
		return solver.NewWeightedQuadratic(h, floats.ScaleTo(make([]float64, dim), -1, f), solver.NoPenalty(dim))
	}
	return solver.NewWeightedSplitting(func(w float64) solver.Prox { return f.Prox(w) }, dim)
}
