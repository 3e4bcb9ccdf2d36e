package constrained

import (
	"cmp"
	"fmt"
	"math"

	"github.com/admmsim/admmsim/algorithms/internal/block"
	"github.com/admmsim/admmsim/algorithms/internal/method"
)

// margin puts a default just inside a strict bound.
const margin = 1.01

// goldenRatio bounds the dual step of two-block ADMM (Fortin and Glowinski).
const goldenRatio = math.Phi

// warnUnless tells the user that a condition for convergence does not hold.
func warnUnless(s method.Setting, holds bool, format string, args ...any) {
	if !holds {
		s.Warn(fmt.Sprintf(format, args...) + "; it runs, but nothing promises that it converges")
	}
}

// warnUnlessBelow warns of a parameter that is not under its bound.
func warnUnlessBelow(s method.Setting, name string, value, bound float64) {
	warnUnless(s, value < bound, "%s=%.4g is not below %.4g", name, value, bound)
}

// defaultAbove gives a weight its default, just over the least that theory allows, or
// warns of a given one that is less.
func defaultAbove(s method.Setting, name string, weight **float64, least float64) float64 {
	*weight = cmp.Or(*weight, new(margin*least))
	warnUnless(s, **weight >= least, "%s=%.4g is below %.4g", name, **weight, least)
	return **weight
}

// curvatureBound bounds the curvature of f(x) + penalty/2‖Ax‖².
func curvatureBound(b *block.Block, penalty float64) float64 {
	_, curvature := b.Curvature()
	return curvature + penalty*b.Gain()
}
