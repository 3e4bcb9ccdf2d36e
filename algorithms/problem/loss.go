package problem

import "math"

// loss is what a row (a, b) costs, as a convex function of its prediction z = aᵀx.
type loss interface {
	value(z, b float64) float64
	slope(z, b float64) float64
	curvature(z, b float64) float64
	// curvatures bounds curvature over all z.
	curvatures() (lo, hi float64)
}

// squaredLoss is (z − b)²/2.
type squaredLoss struct{}

func (squaredLoss) value(z, b float64) float64     { return (z - b) * (z - b) / 2 }
func (squaredLoss) slope(z, b float64) float64     { return z - b }
func (squaredLoss) curvature(_, _ float64) float64 { return 1 }
func (squaredLoss) curvatures() (lo, hi float64)   { return 1, 1 }

// logisticLoss is log(1 + exp(−bz)) for a label b = ±1, written so that it cannot overflow.
type logisticLoss struct{}

func (logisticLoss) value(z, b float64) float64 {
	return max(-b*z, 0) + math.Log1p(math.Exp(-math.Abs(z)))
}

func (logisticLoss) slope(z, b float64) float64 { return -b / (1 + math.Exp(b*z)) }

func (logisticLoss) curvature(z, _ float64) float64 {
	e := math.Exp(-math.Abs(z))
	return e / ((1 + e) * (1 + e))
}

func (logisticLoss) curvatures() (lo, hi float64) { return 0, 0.25 }

// huberLoss is r²/2 for a residual r = z − b within ±delta, and grows linearly beyond.
type huberLoss struct{ delta float64 }

func (h huberLoss) value(z, b float64) float64 {
	s := h.slope(z, b)
	return s * (z - b - s/2)
}

func (h huberLoss) slope(z, b float64) float64 { return min(max(z-b, -h.delta), h.delta) }

func (h huberLoss) curvature(z, b float64) float64 {
	if math.Abs(z-b) <= h.delta {
		return 1
	}
	return 0
}

func (huberLoss) curvatures() (lo, hi float64) { return 0, 1 }
