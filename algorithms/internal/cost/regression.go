// Package cost has the costs of consensus problems, with their proxes and the central
// optimum of their sum: [Regression] on rows of data, [Distance] from a point, and a user's [Custom] functions.
package cost

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/solver"
	"github.com/admmsim/admmsim/internal/kernel"
)

// Objective is what the costs of one problem have in common.
type Objective struct {
	Loss    Loss
	Penalty *solver.Penalty
}

func (o *Objective) quadratic() bool { return o.Loss == Squared{} }

// Regression is Σ loss(aᵀx, b) over some rows, plus a penalty.
type Regression struct {
	*Objective
	Rows   dense.Rows
	sparse *dense.Sparse // the same rows, if that form is faster
}

// NewRegression returns the objective's cost on some rows.
func NewRegression(o *Objective, rows dense.Rows) Regression {
	return Regression{o, rows, dense.NewSparse(rows)}
}

// Value is the cost at x. The box is not counted.
func (c *Regression) Value(x []float64) float64 {
	sum := c.Penalty.Value(x)
	for a, b := range c.Rows.All() {
		sum += c.Loss.value(dense.Dot(a, x), b)
	}
	return sum
}

// Gradient sets dst to the gradient of the loss and the l2 term.
func (c *Regression) Gradient(dst, x []float64) {
	floats.MulTo(dst, c.Penalty.L2, x)
	c.addLossGradient(dst, nil, x)
}

// Shrink is the prox of the l1 term and the box.
func (c *Regression) Shrink(x []float64, w float64) { c.Penalty.Shrink(x, w) }

// Curvature bounds the Hessian's eigenvalues over all x.
func (c *Regression) Curvature() (lo, hi float64) {
	lo, hi = c.extremes(c.Loss.maxCurvature())
	switch c.Loss.(type) {
	case Logistic, Huber:
		lo = slices.Min(c.Penalty.L2) // these are flat somewhere
	case Cauchy:
		lo = -cauchyConcavity * hi
	}
	return lo, hi
}

// extremes returns the extreme eigenvalues of weight·AᵀA + diag(l2).
func (c *Regression) extremes(weight float64) (lo, hi float64) {
	dim, l2 := c.Rows.Dim, c.Penalty.L2
	if c.Rows.Len() < dim && slices.Min(l2) == slices.Max(l2) {
		return l2[0], l2[0] + weight*dense.SquaredNorm(c.Rows.Matrix())
	}
	h := make([]float64, dim*dim)
	c.weightedGram(h, func([]float64, float64) float64 { return weight })
	spectrum := dense.Eigenvalues(h, dim)
	return spectrum[0], spectrum[dim-1]
}

// Hessian sets dst to the Hessian of the loss and the l2 term.
func (c *Regression) Hessian(dst, x []float64) {
	c.weightedGram(dst, func(a []float64, b float64) float64 { return c.Loss.curvature(dense.Dot(a, x), b) })
}

// weightedGram sets dst to Σ weight·aaᵀ + diag(l2).
func (c *Regression) weightedGram(dst []float64, weight func(a []float64, b float64) float64) {
	var room [dense.MaxBlock]float64
	h := kernel.View(dst, c.Rows.Dim, c.Rows.Dim)
	clear(dst)
	for top := 0; top < c.Rows.Len(); top += len(room) {
		block, weights := c.Rows.Slice(top, min(top+len(room), c.Rows.Len())), room[:0]
		for a, b := range block.All() {
			weights = append(weights, weight(a, b))
		}
		kernel.AddGram(h, block.Matrix(), weights)
	}
	for k, l2 := range c.Penalty.L2 {
		h.Row(k)[k] += l2
	}
	dense.Mirror(h)
}

// gradientSize is the size of the terms that each entry of the gradient sums, which sets its rounding error.
func (c *Regression) gradientSize() []float64 {
	size := make([]float64, c.Rows.Dim)
	for a, b := range c.Rows.All() {
		slope := c.Loss.slope(0, b)
		for k, ak := range a {
			size[k] += math.Abs(slope * ak)
		}
	}
	return size
}
