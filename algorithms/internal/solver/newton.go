package solver

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// Smooth is a convex function as Newton's method sees it. The answer depends
// on the gradient alone; a Hessian that is only roughly right costs iterations.
type Smooth interface {
	Gradient(dst, x []float64)
	Hessian(dst, x []float64)
}

// Newton minimises f(x) + vᵀx + w/2‖x‖² + Σ l1ₖ|xₖ| on a box by the proximal Newton method
// (Lee, Sun and Saunders, 2014): it minimises a quadratic model of the smooth terms exactly, and
// searches along the way there.
type Newton struct {
	f     Smooth
	w     float64
	size  []float64 // of the terms in each entry of f's gradient
	model *ActiveSet

	// The Hessian is kept for reuses more steps, of which a new one gets maxReuses.
	reuses, maxReuses int

	gradient  []float64 // at x
	goal      []float64 // the model's minimum
	predicted []float64 // the model's gradient there
	direction []float64 // goal − x
	trial     []float64 // a point on the way
	reached   []float64 // the gradient there
}

// NewNewton returns a solver for f, p and w. size[k] is the size of the terms that
// entry k of f's gradient sums, which sets its rounding error.
func NewNewton(f Smooth, p *Penalty, w float64, size []float64) *Newton {
	dim := len(size)
	vector := func() []float64 { return make([]float64, dim) }
	return &Newton{
		f: f, w: w, size: size, model: NewActiveSet(make([]float64, dim*dim), p),
		gradient: vector(), goal: vector(), predicted: vector(), direction: vector(), trial: vector(), reached: vector(),
	}
}

// KeepHessians lets a Hessian and its factor serve for several steps and calls, while those converge fast.
// It suits a function whose curvature is bounded, and whose Hessian costs about dim/8 gradients.
func (n *Newton) KeepHessians() *Newton {
	const worthwhile = 16
	if dim := len(n.size); dim >= worthwhile {
		n.maxReuses = dim / 4
	}
	return n
}

// Solve is Minimize for use as a prox.
func (n *Newton) Solve(x, v []float64) { n.Minimize(x, v) }

// Minimize moves x to the minimum, and reports whether it converged. If not, x is the best point that it found.
func (n *Newton) Minimize(x, v []float64) bool {
	dim := len(x)
	n.model.makeFeasible(x)
	n.gradientAt(n.gradient, x, v)
	previous := math.Inf(1)
	for steps := range 200 + 20*dim {
		fresh := n.reuses == 0
		if fresh {
			n.f.Hessian(n.model.h, x)
			dense.AddToDiagonal(n.model.h, dim, n.w)
			n.model.reset()
			n.reuses = n.maxReuses
		} else if steps >= 2 { // a new Hessian would need two steps as well
			n.reuses--
		}
		copy(n.goal, x)
		copy(n.predicted, n.gradient)
		n.model.Descend(n.goal, n.predicted)
		if !dense.AllFinite(n.goal) {
			copy(x, n.goal)
			n.reuses = 0
			return false
		}
		floats.SubTo(n.direction, n.goal, x)
		n.gradientAt(n.reached, n.goal, v)

		// A tiny step that is no shorter than the last is noise in the gradient.
		length := floats.Norm(n.direction, math.Inf(1))
		stalled := fresh && length >= previous && length <= 1e-12*floats.Norm(x, math.Inf(1))
		if stalled || n.modelMatches(v) {
			copy(x, n.goal)
			return true
		}
		n.search(x, v)
		if converging := length <= previous/4 && slices.Equal(n.trial, n.goal); !converging {
			n.reuses = 0
		}
		previous = length
		copy(x, n.trial)
		copy(n.gradient, n.reached)
	}
	return false
}

func (n *Newton) gradientAt(dst, x, v []float64) {
	n.f.Gradient(dst, x)
	for k := range dst {
		dst[k] += v[k] + n.w*x[k]
	}
}

// modelMatches reports whether the gradient at the goal is the predicted one to
// rounding, so that the model's minimum is the function's.
func (n *Newton) modelMatches(v []float64) bool {
	dim := len(v)
	for k := range dim {
		size := n.size[k] + math.Abs(v[k])
		for l, h := range n.model.h[k*dim:][:dim] {
			size += math.Abs(h * n.goal[l])
		}
		if matches := math.Abs(n.reached[k]-n.predicted[k]) <= 4*dense.Epsilon*size; !matches {
			return false
		}
	}
	return true
}

// search leaves in trial a point between x and the goal near which the function stops falling, and in reached its
// gradient. Along d the slope is at most (∇(x + td) − ∇(x))ᵀd − dᵀHd, whatever the kinks; this finds that bound's zero.
func (n *Newton) search(x, v []float64) {
	rise := func(gradient []float64) float64 {
		var sum float64
		for k, d := range n.direction {
			sum += (gradient[k] - n.gradient[k]) * d
		}
		return sum
	}
	predictedRise := rise(n.predicted)
	copy(n.trial, n.goal)
	searchLine(-predictedRise, rise(n.reached)-predictedRise, func(t float64) float64 {
		for k, d := range n.direction {
			n.trial[k] = n.model.penalty.Clamp(k, x[k]+t*d)
		}
		n.gradientAt(n.reached, n.trial, v)
		return rise(n.reached) - predictedRise
	})
}
