package constrained

import (
	"maps"

	"github.com/admmsim/admmsim/algorithms/internal/method"
)

// Whoever keeps multipliers implements [actor.Exposer], and [actor.MultiplierHolder] unless they are
// its estimate. Without a hub an agent has
// a copy of λ, and multipliers on its links that hold the copies together. Their sum
// is the resource that it has passed on, and must add up to zero over the agents.

func (h *schemeHub) Expose() map[string]float64 { return method.Numbered(method.Multiplier, h.lambda) }

// Expose sums the multipliers of the copies of each coordinate.
func (h *twoLevelHub) Expose() map[string]float64 {
	sum := make([]float64, len(h.mean))
	for _, entries := range h.entries {
		for _, e := range entries {
			sum[e.of] += e.lambda
		}
	}
	return method.Numbered(method.MultiplierSum, sum)
}

// Multipliers does not sum them, as the sums are zero but for rounding.
func (h *twoLevelHub) Multipliers() (all []float64) {
	for _, entries := range h.entries {
		for _, e := range entries {
			all = append(all, e.lambda)
		}
	}
	return all
}

func (a *dualWaveAgent) Multipliers() []float64    { return a.lambda }
func (a *dualAgent) Multipliers() []float64        { return a.lambda }
func (a *violationTracker) Multipliers() []float64 { return a.lambda }

func (a *dualWaveAgent) Expose() map[string]float64 {
	lambda := a.lambda[:a.coupling]
	return copyAndSum(lambda, a.waves.Sum(lambda))
}

func (a *dualAgent) Expose() map[string]float64 {
	return copyAndSum(a.lambda[:a.coupling], a.duals.Sum(2))
}

func (a *violationTracker) Expose() map[string]float64 { return copyAndSum(a.lambda, a.outflow) }

func copyAndSum(lambda, sum []float64) map[string]float64 {
	values := method.Numbered(method.Multiplier, lambda)
	maps.Copy(values, method.Numbered(method.MultiplierSum, sum))
	return values
}
