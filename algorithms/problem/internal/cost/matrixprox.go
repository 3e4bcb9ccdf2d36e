package cost

import "github.com/admmsim/admmsim/algorithms/problem/internal/solver"

// MatrixProx is problem.MatrixProx: Solve sets x to argmin f(x) + vᵀx + ½xᵀPx.
type MatrixProx interface {
	SetWeight(p []float64)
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
