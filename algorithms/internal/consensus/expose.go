package consensus

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/method"
)

// The ADMMs implement [actor.Exposer] with the sum of an agent's multipliers, scaled
// so that it is −∇f(x) at a fixed point. So where the agents agree on x, that x is
// the optimum just if these sums add up to zero over the agents.

func multiplierSum(sum []float64) map[string]float64 {
	return method.Numbered(method.MultiplierSum, sum)
}

func (a *mbAgent) Expose() map[string]float64 { return multiplierSum(a.duals.Sum(2)) }

func (a *waveAgent) Expose() map[string]float64 { return multiplierSum(a.waves.Sum(a.x)) }

func (a *colorAgent) Expose() map[string]float64 { return multiplierSum(a.duals.Sum(1)) }

func (a *censoringAgent) Expose() map[string]float64 { return multiplierSum(a.lambda) }

func (w *worker) Expose() map[string]float64 { return multiplierSum(w.lambda) }

// Expose gives Σ(ρx − zⱼ) over the links in use.
func (a *relaxedAgent) Expose() map[string]float64 {
	return multiplierSum(floats.AddScaledTo(make([]float64, len(a.x)), a.v, a.weight, a.x))
}

func (a *localTrainer) Expose() map[string]float64 {
	return multiplierSum(floats.ScaleTo(make([]float64, len(a.x)), 1/a.step, a.q))
}

func (a *edgeAgent) Expose() map[string]float64 {
	sum := make([]float64, len(a.x))
	for _, u := range a.u {
		floats.Add(sum, u)
	}
	return multiplierSum(sum)
}

func (a *autoAgent) Expose() map[string]float64 {
	sum := make([]float64, len(a.x))
	for k := range a.links {
		if l := &a.links[k]; !l.silent {
			floats.Add(sum, l.px)
			floats.Sub(sum, l.z)
		}
	}
	return multiplierSum(sum)
}
