package solver

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// NewtonCG minimises Σ loss(aⱼᵀx) + ½xᵀDx + vᵀx, for a convex loss and a diagonal D > 0, by Newton's
// method. Each step is found by conjugate gradients, no more exactly than it deserves, and the steps
// go on until the gradient is only rounding. So the answer is as exact as that of [Newton].
type NewtonCG struct {
	fit     Fit
	hessian *hessian
	solver  hessianSolver
	rough   bool // it has no exact inverse to precondition with, so every digit of a step costs iterations

	// The last point is kept with the loss's derivatives there, since the next call usually starts from it.
	x, lossGradient []float64
	termSize        float64

	gradient, downhill, direction []float64
}

// Fit is Σ loss(aⱼᵀx) over the rows of a matrix A.
type Fit interface {
	// Derivatives sets the gradient, and the loss's curvature on each row. It returns the
	// length of the vector of |slope| + curvature·|aⱼᵀx|, with which rounding errors grow.
	Derivatives(gradient, curvatures, x []float64) (termSize float64)
	// AddNormal adds Aᵀ·diag(curvatures)·Ax to dst.
	AddNormal(dst, curvatures, x []float64)
	// Work is the time of AddNormal, as [dense.Inverse.Work] counts it.
	Work() float64
}

// NewNewtonCG returns a solver for a fit to these rows, whose loss's curvature is at most steepest.
// It returns nil if the problem is too ill-conditioned to iterate on.
func NewNewtonCG(fit Fit, rows dense.Rows, steepest float64, diagonal []float64) *NewtonCG {
	const maxCondition = 1e10
	norms := dense.ColumnNorms(rows)
	if dense.Condition(norms, diagonal) > maxCondition {
		return nil
	}
	h := &hessian{curvatures: make([]float64, rows.Len()), diagonal: diagonal, norms: norms, steepest: steepest}
	return newNewtonCG(fit, h, h.newSolver(fit, rows.Matrix()))
}

func newNewtonCG(fit Fit, h *hessian, solver hessianSolver) *NewtonCG {
	vector := func() []float64 { return make([]float64, len(h.norms)) }
	return &NewtonCG{
		fit: fit, hessian: h, solver: solver,
		x: slices.Repeat([]float64{math.NaN()}, len(h.norms)), lossGradient: vector(), gradient: vector(), downhill: vector(), direction: vector(),
	}
}

// Solve is Minimize for use as a prox.
func (n *NewtonCG) Solve(x, v []float64) { n.Minimize(x, v) }

// Minimize moves x, a warm start, to the minimum, and reports whether it got there.
func (n *NewtonCG) Minimize(x, v []float64) bool {
	if !slices.Equal(x, n.x) {
		if !dense.AllFinite(x) {
			clear(x)
		}
		copy(n.x, x)
		n.termSize = n.fit.Derivatives(n.lossGradient, n.hessian.curvatures, n.x)
	}
	residual := n.setGradient(v)
	for range 200 + 20*min(len(x), 100) {
		if residual == 0 {
			return true
		}
		previous := residual
		residual = n.step(x, v, residual)
		copy(x, n.x)
		if math.IsNaN(residual) {
			floats.AddConst(math.NaN(), x)
			return false
		}
		if residual <= converged || residual > previous/2 && n.couldBeRounding(v) {
			return true
		}
	}
	return false
}

// converged is the residual that rounding leaves where nothing cancels in the predictions aᵀx.
const converged = 2 * dense.Epsilon

// step takes Newton's step from the point x, or a part of it, and returns the new residual.
func (n *NewtonCG) step(from, v []float64, residual float64) float64 {
	if math.IsNaN(residual) {
		return residual
	}
	// An exact step would leave about the residual's square, and the last one must leave less than rounding.
	tolerance := min(max(residual, converged/8/residual), 0.1)
	if n.rough {
		tolerance = min(max(10*math.Sqrt(residual), converged/8/residual), 0.3)
	}
	// Taking the gradient's length out keeps the squares in range when a run diverges.
	length := dense.SmallestNormal
	for _, g := range n.gradient {
		if math.Abs(g) > length {
			length = math.Abs(g)
		}
	}
	n.solver.solve(n.direction, floats.ScaleTo(n.downhill, -1/length, n.gradient), tolerance)
	slopeAt := func(t float64) float64 {
		copy(n.x, from)
		dense.AddScaled(n.x, t*length, n.direction)
		n.termSize = n.fit.Derivatives(n.lossGradient, n.hessian.curvatures, n.x)
		residual = n.setGradient(v)
		if residual <= converged {
			return 0
		}
		return dense.Dot(n.gradient, n.direction)
	}
	start, whole := dense.Dot(n.gradient, n.direction), slopeAt(1)
	if whole > 0 && !n.couldBeRounding(v) {
		searchLine(start, whole, slopeAt)
	}
	return residual
}

// setGradient completes the gradient at n.x. It returns the residual: the largest entry
// relative to the terms that it sums. That is NaN if the gradient is not finite.
func (n *NewtonCG) setGradient(v []float64) (residual float64) {
	dim := len(n.x)
	diagonal, norms, loss, gradient, v := n.hessian.diagonal[:dim], n.hessian.norms[:dim], n.lossGradient[:dim], n.gradient[:dim], v[:dim]
	for k, x := range n.x {
		pull := diagonal[k] * x
		gradient[k] = loss[k] + (v[k] + pull)
		size := norms[k]*n.termSize + math.Abs(v[k]) + math.Abs(pull) + dense.SmallestNormal/dense.Epsilon
		if g := math.Abs(gradient[k]); !(g < residual*size) {
			residual = max(residual, g/size)
		}
	}
	return residual
}

// couldBeRounding reports whether the gradient is within the error that cancelling in aᵀx could cause.
func (n *NewtonCG) couldBeRounding(v []float64) bool {
	s := n.hessian
	var predictions float64 // a bound on the length of |A||x|
	for k, x := range n.x {
		predictions += s.norms[k] * math.Abs(x)
	}
	for k, g := range n.gradient {
		size := s.norms[k]*(n.termSize+s.steepest*predictions) + math.Abs(v[k]) + s.diagonal[k]*math.Abs(n.x[k])
		if math.Abs(g) > converged*size+dense.SmallestNormal {
			return false
		}
	}
	return true
}
