package consensus

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
)

// The ADMMs implement [actor.MultiplierHolder] and [actor.Exposer] with the sum of an agent's
// multipliers, scaled so that it is −∇f(x) at a fixed point. So where the agents agree on x,
// that x is the optimum just if these sums add up to zero over the agents.

func (a *mbAgent) Multipliers() []float64        { return a.duals.Sum(2) }
func (a *waveAgent) Multipliers() []float64      { return a.waves.Sum(a.x) }
func (a *colorAgent) Multipliers() []float64     { return a.duals.Sum(1) }
func (a *censoringAgent) Multipliers() []float64 { return a.lambda }
func (w *worker) Multipliers() []float64         { return w.lambda }

// Multipliers gives Σ(ρx − zⱼ) over the links in use.
func (a *relaxedAgent) Multipliers() []float64 {
	return floats.AddScaledTo(make([]float64, len(a.x)), a.v, a.weight, a.x)
}

func (a *localTrainer) Multipliers() []float64 {
	return floats.ScaleTo(make([]float64, len(a.x)), 1/a.step, a.q)
}

func (a *edgeAgent) Multipliers() []float64 {
	sum := make([]float64, len(a.x))
	for _, u := range a.u {
		floats.Add(sum, u)
	}
	return sum
}

func (a *autoAgent) Multipliers() []float64 {
	sum := make([]float64, len(a.x))
	for k := range a.links {
		if l := &a.links[k]; !l.silent {
			floats.Add(sum, l.px)
			floats.Sub(sum, l.z)
		}
	}
	return sum
}

// Multipliers gives those of the edges that the agent owns.
func (a *primalDualAgent) Multipliers() []float64 { return slices.Concat(a.u...) }

func multiplierSum(a actor.MultiplierHolder) map[string]float64 {
	return method.Numbered(method.MultiplierSum, a.Multipliers())
}

func (a *mbAgent) Expose() map[string]float64        { return multiplierSum(a) }
func (a *waveAgent) Expose() map[string]float64      { return multiplierSum(a) }
func (a *colorAgent) Expose() map[string]float64     { return multiplierSum(a) }
func (a *censoringAgent) Expose() map[string]float64 { return multiplierSum(a) }
func (w *worker) Expose() map[string]float64         { return multiplierSum(w) }
func (a *relaxedAgent) Expose() map[string]float64   { return multiplierSum(a) }
func (a *localTrainer) Expose() map[string]float64   { return multiplierSum(a) }
func (a *edgeAgent) Expose() map[string]float64      { return multiplierSum(a) }
func (a *autoAgent) Expose() map[string]float64      { return multiplierSum(a) }
