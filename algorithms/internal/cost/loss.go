package cost

import "math"

// Loss is what a row (a, b) costs, as a convex function of its prediction z = aᵀx.
type Loss interface {
	value(z, b float64) float64
	slope(z, b float64) float64
	curvature(z, b float64) float64
	maxCurvature() float64 // over all z
}

// Squared is (z − b)²/2.
type Squared struct{}

func (Squared) value(z, b float64) float64     { return (z - b) * (z - b) / 2 }
func (Squared) slope(z, b float64) float64     { return z - b }
func (Squared) curvature(_, _ float64) float64 { return 1 }
func (Squared) maxCurvature() float64          { return 1 }

// Logistic is log(1 + exp(−bz)) for a label b = ±1, written so that it cannot overflow.
type Logistic struct{}

func (Logistic) value(z, b float64) float64 {
	return max(-b*z, 0) + math.Log1p(math.Exp(-math.Abs(z)))
}

func (Logistic) slope(z, b float64) float64 { return -b / (1 + math.Exp(b*z)) }

func (Logistic) curvature(z, _ float64) float64 {
	e := math.Exp(-math.Abs(z))
	return e / ((1 + e) * (1 + e))
}

func (Logistic) maxCurvature() float64 { return 0.25 }

// Huber is r²/2 for a residual r = z − b within ±delta, and grows linearly beyond.
type Huber struct{ Delta float64 }

func (h Huber) value(z, b float64) float64 {
	s := h.slope(z, b)
	return s * (z - b - s/2)
}

func (h Huber) slope(z, b float64) float64 { return min(max(z-b, -h.Delta), h.Delta) }

func (h Huber) curvature(z, b float64) float64 {
	if math.Abs(z-b) <= h.Delta {
		return 1
	}
	return 0
}

func (Huber) maxCurvature() float64 { return 1 }
