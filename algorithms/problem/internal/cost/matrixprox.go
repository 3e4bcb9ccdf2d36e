package cost

import "github.com/admmsim/admmsim/algorithms/problem/internal/solver"

// MatrixProx is the prox of a cost f for a matrix weight P. It holds scratch space, so it belongs to one agent.
type MatrixProx interface {
	// SetWeight copies P, which is symmetric and positive definite, row by row.
	// It must come before the first Solve, and each call costs a factorisation.
	SetWeight(p []float64)
	// Solve sets x to argmin f(x) + vᵀx + ½xᵀPx, starting from x as it
	// comes in. x and v must not overlap. It does not allocate.
	Solve(x, v []float64)
}

// MatrixProx returns the simplest solver that fits the cost.
func (c *Regression) MatrixProx() MatrixProx {
	if !c.quadratic() {
		return solver.NewWeightedNewton(c, c.Penalty, c.gradientSize())
	}
	dim := c.Rows.Dim
	h, g, zero := make([]float64, dim*dim), make([]float64, dim), make([]float64, dim)
	c.Hessian(h, zero)
	c.Gradient(g, zero)
	return solver.NewWeightedQuadratic(h, g, c.Penalty)
}

// MatrixProx solves by Newton's method.
func (c *Custom) MatrixProx() MatrixProx {
	return solver.NewWeightedNewton(c.withScratch(), c.none, c.gradientSize())
}

// NewHessian returns the user's Hessian, or else differences of the gradient.
func (c *Custom) NewHessian() func(dst, x []float64) { return c.withScratch().Hessian }
