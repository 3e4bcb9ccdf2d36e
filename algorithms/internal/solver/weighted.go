package solver

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// WeightedQuadratic is a [Quadratic] plus ½xᵀPx, for a weight P that may change.
type WeightedQuadratic struct {
	*Quadratic
	unweighted []float64
}

// NewWeightedQuadratic takes the arguments of [NewQuadratic].
func NewWeightedQuadratic(h, g []float64, p *Penalty) *WeightedQuadratic {
	return &WeightedQuadratic{NewQuadratic(make([]float64, len(h)), g, p), h}
}

// SetWeight sets P. The next Solve factorises.
func (q *WeightedQuadratic) SetWeight(weight []float64) {
	floats.AddTo(q.h, q.unweighted, weight)
	q.reset()
}

// WeightedNewton minimises f(x) + ½xᵀPx + vᵀx + Σ l1ₖ|xₖ| on a box, for a weight P that may change.
type WeightedNewton struct {
	*Newton
	weight []float64
}

// NewWeightedNewton takes the arguments of [NewNewton].
func NewWeightedNewton(f Smooth, p *Penalty, size []float64) *WeightedNewton {
	weight := make([]float64, len(size)*len(size))
	return &WeightedNewton{NewNewton(plusQuadratic{f, weight}, p, 0, size), weight}
}

// SetWeight sets P.
func (n *WeightedNewton) SetWeight(weight []float64) { copy(n.weight, weight) }

// plusQuadratic is f(x) + ½xᵀPx.
type plusQuadratic struct {
	f      Smooth
	weight []float64
}

func (s plusQuadratic) Gradient(dst, x []float64) {
	s.f.Gradient(dst, x)
	for k := range dst {
		dst[k] += dense.Dot(x, s.weight[k*len(x):])
	}
}

func (s plusQuadratic) Hessian(dst, x []float64) {
	s.f.Hessian(dst, x)
	floats.Add(dst, s.weight)
}

// Prox is the prox of a cost f for one weight w. It holds scratch space, so it belongs to one agent.
type Prox interface {
	// Solve sets x to argmin f(x) + vᵀx + w/2‖x‖², starting from x as it
	// comes in. x and v must not overlap. It does not allocate.
	Solve(x, v []float64)
}

// WeightedSplitting minimises f(x) + ½xᵀPx + vᵀx for an f of which only the prox is known, by the
// splitting of Peaceman and Rachford. With κ the condition number of P and w the geometric mean of
// its extreme eigenvalues, each pass shrinks the error in y by at least (√κ − 1)/(√κ + 1):
//
//	x ← argmin f(x) + w/2‖x − y‖²
//	y ← y + 2(P + wI)⁻¹(w(x − y) − Px − v)
type WeightedSplitting struct {
	proxFor func(w float64) Prox
	prox    Prox
	w       float64
	passes  int

	weight, inverse []float64 // P and (P + wI)⁻¹
	y, scratch      []float64
}

// NewWeightedSplitting returns a solver for the cost whose proxes proxFor prepares.
func NewWeightedSplitting(proxFor func(w float64) Prox, dim int) *WeightedSplitting {
	return &WeightedSplitting{
		proxFor: proxFor, weight: make([]float64, dim*dim), inverse: make([]float64, dim*dim),
		y: make([]float64, dim), scratch: make([]float64, dim),
	}
}

// SetWeight sets P.
func (s *WeightedSplitting) SetWeight(weight []float64) {
	dim := len(s.y)
	spectrum := dense.Eigenvalues(weight, dim)
	hi := spectrum[dim-1]
	lo := max(spectrum[0], 1e-12*hi)
	s.w = math.Sqrt(lo) * math.Sqrt(hi)
	s.passes = int(50 * math.Sqrt(hi/lo)) // enough for a factor of e⁻¹⁰⁰
	s.prox = s.proxFor(s.w)
	copy(s.weight, weight)
	copy(s.inverse, weight)
	dense.AddToDiagonal(s.inverse, dim, s.w)
	dense.Invert(s.inverse, dim, s.w)
}

// Solve sets x to the minimum. It starts from the last call's y.
func (s *WeightedSplitting) Solve(x, v []float64) {
	if !dense.AllFinite(s.y) {
		clear(s.y)
	}
	previous := math.Inf(1)
	for range s.passes {
		// Each move is shorter than the last, until there is only rounding left.
		move := s.pass(x, v)
		if !(move < previous) {
			return
		}
		previous = move
	}
}

// pass returns the square of the distance that y moved.
func (s *WeightedSplitting) pass(x, v []float64) (move float64) {
	dim := len(x)
	floats.ScaleTo(s.scratch, -s.w, s.y)
	s.prox.Solve(x, s.scratch)
	for k := range x {
		s.scratch[k] = s.w*(x[k]-s.y[k]) - dense.Dot(x, s.weight[k*dim:]) - v[k]
	}
	for k := range x {
		step := 2 * dense.Dot(s.scratch, s.inverse[k*dim:])
		s.y[k] += step
		move += step * step
	}
	return move
}
