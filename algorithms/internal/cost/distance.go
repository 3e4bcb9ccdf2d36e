package cost

import "gonum.org/v1/gonum/floats"

// Distance is ‖x − θ‖²/2.
type Distance []float64

// Value is the cost at x.
func (theta Distance) Value(x []float64) float64 {
	distance := floats.Distance(x, theta, 2)
	return distance * distance / 2
}

// Gradient sets dst to x − θ.
func (theta Distance) Gradient(dst, x []float64) { floats.SubTo(dst, x, theta) }

// Prox has a closed form.
func (theta Distance) Prox(w float64) Prox { return &distanceProx{theta, w} }

// Curvature is 1 in every direction.
func (Distance) Curvature() (lo, hi float64) { return 1, 1 }

// Shrink does nothing, as the cost is smooth.
func (Distance) Shrink([]float64, float64) {}

type distanceProx struct {
	theta []float64
	w     float64
}

func (p *distanceProx) Solve(x, v []float64) {
	for k, theta := range p.theta {
		x[k] = (theta - v[k]) / (1 + p.w)
	}
}
