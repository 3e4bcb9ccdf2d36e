package solver

import (
	"math"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// searchLine looks for a t in (0, 1] near which a convex function stops falling, given its slopes at 0 and 1.
// That is the t of its last call to slopeAt, or 1 if it makes none. It reads derivatives, never
// values, whose differences drown in rounding while x is still wrong in its eighth digit.
func searchLine(slopeLo, slopeHi float64, slopeAt func(t float64) float64) {
	near := -slopeLo / 100
	if slopeHi <= near || slopeLo >= 0 {
		return
	}
	lo, hi := 0.0, 1.0
	for i := range 200 {
		// The secant is exact on a quadratic piece; bisecting every other time bounds the rest.
		t := lo + (hi-lo)*slopeLo/(slopeLo-slopeHi)
		if inside := t > lo && t < hi; !inside || i%2 == 1 {
			t = (lo + hi) / 2
		}
		slope := slopeAt(t)
		switch {
		case math.Abs(slope) <= near || hi-lo <= dense.Epsilon*hi:
			return
		case slope < 0:
			lo, slopeLo = t, slope
		default:
			hi, slopeHi = t, slope
		}
	}
}
