package neighbor

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Sum returns scale·Σλᵢⱼ over the links.
func (m *Multipliers) Sum(scale float64) []float64 {
	sum := make([]float64, m.dim)
	for lambda := range slices.Chunk(m.lambda, max(m.dim, 1)) {
		floats.AddScaled(sum, scale, lambda)
	}
	return sum
}

// Sum returns Σ(Px − zᵢⱼ) over the links, which stands for the sum of their multipliers.
func (w *Waves) Sum(x []float64) []float64 {
	sum := make([]float64, w.dim)
	for link := range w.links.Weights {
		floats.AddScaled(sum, w.Penalty, x)
		floats.Sub(sum, w.Of(link))
	}
	return sum
}
