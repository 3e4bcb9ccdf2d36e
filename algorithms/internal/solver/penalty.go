// Package solver minimises a convex function plus a [Penalty], exactly to rounding:
// a quadratic by [ActiveSet], and any other smooth one by [Newton] or, without kinks, by [NewtonCG].
package solver

import (
	"math"
	"slices"

	"github.com/admmsim/admmsim/internal/floating"
)

// Penalty is the separable part of a cost, coordinate by coordinate:
//
//	Σ l2ₖxₖ²/2 + l1ₖ|xₖ|  on  lowerₖ ≤ xₖ ≤ upperₖ
type Penalty struct {
	L2, L1, Lower, Upper []float64
}

// NoPenalty is zero everywhere, with no bounds.
func NoPenalty(dim int) *Penalty {
	return &Penalty{
		L2:    make([]float64, dim),
		L1:    make([]float64, dim),
		Lower: slices.Repeat([]float64{math.Inf(-1)}, dim),
		Upper: slices.Repeat([]float64{math.Inf(1)}, dim),
	}
}

// Share is the part of p that some of the agents carry. The box is whole in every share.
func (p *Penalty) Share(some, of int) *Penalty {
	part := &Penalty{L2: slices.Clone(p.L2), L1: slices.Clone(p.L1), Lower: p.Lower, Upper: p.Upper}
	for k := range part.L2 {
		part.L2[k] *= float64(some) / float64(of)
		part.L1[k] *= float64(some) / float64(of)
	}
	return part
}

// Boxed reports whether any bound is finite.
func (p *Penalty) Boxed() bool {
	return slices.ContainsFunc(p.Lower, floating.Finite) || slices.ContainsFunc(p.Upper, floating.Finite)
}

// Smooth reports whether there is neither a bound nor an l1 term.
func (p *Penalty) Smooth() bool { return !p.Boxed() && slices.Max(p.L1) == 0 }

// Value is the penalty at x. The box is not counted.
func (p *Penalty) Value(x []float64) float64 {
	var sum float64
	for k, xk := range x {
		sum += p.L2[k]*xk*xk/2 + p.L1[k]*math.Abs(xk)
	}
	return sum
}

// Clamp returns the point within coordinate k's bounds that is nearest to x.
func (p *Penalty) Clamp(k int, x float64) float64 { return min(max(x, p.Lower[k]), p.Upper[k]) }

// Shrink is the prox of the non-smooth terms: soft thresholding, then the box.
func (p *Penalty) Shrink(x []float64, w float64) {
	for k, xk := range x {
		threshold := p.L1[k] / w
		x[k] = p.Clamp(k, xk-min(max(xk, -threshold), threshold))
	}
}

// Slopes returns the left and right derivatives of the non-smooth terms in
// coordinate k at x. They differ at a kink, and are infinite out of the box.
func (p *Penalty) Slopes(k int, x float64) (left, right float64) {
	left, right = -p.L1[k], p.L1[k]
	if x > 0 {
		left = right
	} else if x < 0 {
		right = left
	}
	if x <= p.Lower[k] {
		left = math.Inf(-1)
	}
	if x >= p.Upper[k] {
		right = math.Inf(1)
	}
	return left, right
}

func (p *Penalty) atKink(k int, x float64) bool {
	left, right := p.Slopes(k, x)
	return left != right
}

// Residual is the smallest subgradient in coordinate k, given the smooth
// part's derivative g there. It is zero in every coordinate just at an optimum.
func (p *Penalty) Residual(k int, x, g float64) float64 {
	left, right := p.Slopes(k, x)
	return max(g+left, 0) + min(g+right, 0)
}
