package cost

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/solver"
	"github.com/admmsim/admmsim/internal/kernel"
)

// Prox is [solver.Prox].
type Prox = solver.Prox

// Prox prepares the prox for a weight w > 0, with the fastest solver that fits the cost.
func (c *Regression) Prox(w float64) Prox {
	if !c.quadratic() {
		return c.newtonProx(w)
	}
	if c.Penalty.Smooth() && c.Rows.Dim >= manyUnknowns {
		return c.newLargeProx(w)
	}
	// The cost is ½xᵀHx + gᵀx with H = AᵀA + diag(l2) and g = −Aᵀb.
	dim := c.Rows.Dim
	cells := make([]float64, dim*dim+dim)
	h, g := cells[:dim*dim], cells[dim*dim:]
	c.weightedGram(h, func([]float64, float64) float64 { return 1 })
	dense.AddToDiagonal(h, dim, w)
	for a, b := range c.Rows.All() {
		dense.AddScaled(g, -b, a)
	}
	if !c.Penalty.Smooth() {
		return solver.NewQuadratic(h, g, c.Penalty)
	}
	dense.Invert(h, dim, w)
	return &inverseProx{cells}
}

// diagonal is that of the prox's quadratic terms, l2 + w.
func (c *Regression) diagonal(w float64) []float64 {
	diagonal := slices.Clone(c.Penalty.L2)
	floats.AddConst(w, diagonal)
	return diagonal
}

func (c *Regression) newtonProx(w float64) Prox {
	if c.Penalty.Smooth() {
		if prox := solver.NewNewtonCG(fit{c}, c.Rows, c.Loss.maxCurvature(), c.diagonal(w)); prox != nil {
			return prox
		}
	}
	return solver.NewNewton(c, c.Penalty, w, c.gradientSize()).KeepHessians()
}

// manyUnknowns is the number from which largeProx is faster than inverseProx.
const manyUnknowns = 12

// largeProx is the prox of ½xᵀHx + gᵀx, as x = x₀ − (H + wI)⁻¹v, where x₀ is the answer for v = 0.
type largeProx struct {
	inverse *dense.Inverse
	x0      []float64
}

func (c *Regression) newLargeProx(w float64) *largeProx {
	// Nothing corrects this inverse's error, which in the space of rows grows with the condition number.
	const maxCondition = 1e6
	diagonal := c.diagonal(w)
	inverse := dense.NewInverse(c.Rows.Matrix(), diagonal, dense.Condition(dense.ColumnNorms(c.Rows), diagonal) <= maxCondition)
	inverse.Set(nil)
	inverse.Fix()
	x0, gradient, step := make([]float64, c.Rows.Dim), make([]float64, c.Rows.Dim), make([]float64, c.Rows.Dim)
	for range 2 { // the second of Newton's steps takes out the first one's rounding
		c.Gradient(gradient, x0)
		dense.AddScaled(gradient, w, x0)
		inverse.Apply(step, gradient)
		floats.Sub(x0, step)
	}
	return &largeProx{inverse, x0}
}

func (p *largeProx) Solve(x, v []float64) {
	p.inverse.Apply(x, v)
	floats.SubTo(x, p.x0, x)
}

// inverseProx is the prox of ½xᵀHx + gᵀx: x = −(H + wI)⁻¹(g + v).
// It is the simulator's hot path, so all that it reads is one slice: the inverse, then g.
type inverseProx struct{ cells []float64 }

func (p *inverseProx) Solve(x, v []float64) {
	dim := len(x)
	kernel.SolveSmall(x, p.cells, p.cells[dim*dim:], v)
}
