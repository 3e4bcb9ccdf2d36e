package cost

import (
	"math"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// Cauchy is c²/2·log(1 + r²/c²) for a residual r = z − b and a scale c. It is
// not convex: its curvature falls from 1 at r = 0 to −1/8 at r = ±√3·c.
type Cauchy struct{ Scale float64 }

// cauchyConcavity is the steepest downward curvature of [Cauchy], whatever its scale.
const cauchyConcavity = 1.0 / 8

func (c Cauchy) value(z, b float64) float64 {
	u := (z - b) / c.Scale
	return c.Scale * c.Scale / 2 * math.Log1p(u*u)
}

// weight is the curvature of the tightest parabola about r = 0 that touches the loss at z and lies above it.
func (c Cauchy) weight(z, b float64) float64 {
	u := (z - b) / c.Scale
	return 1 / (1 + u*u)
}

func (c Cauchy) slope(z, b float64) float64 { return c.weight(z, b) * (z - b) }

// curvature is cut off at zero, so that Newton's method keeps going downhill.
func (c Cauchy) curvature(z, b float64) float64 {
	w := c.weight(z, b)
	return max(w*(2*w-1), 0)
}

func (Cauchy) maxCurvature() float64 { return 1 }

// AddBound adds to gradient that of the rows' losses at x. It returns the trace of the
// Hessian of the parabolas that touch them there, which is positive unless every feature is zero.
func (c Cauchy) AddBound(gradient, x []float64, rows dense.Rows) (trace float64) {
	for a, b := range rows.All() {
		z := dense.Dot(a, x)
		w := c.weight(z, b)
		dense.AddScaled(gradient, w*(z-b), a)
		trace += w * dense.Dot(a, a)
	}
	return trace
}
