package consensus

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

var subgradientEntry = method.Entry{
	Name: "subgradient", Help: "distributed (sub)gradient descent with a shrinking step", Credit: "Nedić and Ozdaglar (2009)",
	New:        func() method.Method { return &subgradient{Decay: 0.5, MixingRule: holdOnLoss} },
	Schedulers: allButColor, Refusal: noTurns,
	OnLoss: reusesSlowly, Penalty: "step",
}

type subgradient struct {
	Step  float64 `param:"step" is:"positive" auto:"the largest that is sure to be stable" help:"the first step"`
	Decay float64 `param:"decay" is:"nonnegative" help:"round k's step is step/k^decay; with 0 it stops short of the optimum"`
	neighbor.MixingRule
}

func (m *subgradient) Plan(s method.Setting) (method.Plan, error) {
	warnIfOutOfStep(s, "subgradient")
	return planWithStep(s, &m.Step, stableStep, func(i int) actor.Agent {
		return &subgradientAgent{newGradientState(s, i, m.Step, m.Mixer(s.Graph, i)), m.Decay}
	}), nil
}

// subgradientAgent takes, for a cost with the smooth part g and the rest h,
//
//	x ← prox of aₖh at Wx − aₖ∇g(x)
//
// which projects on a box, and takes the subgradient of an l1 penalty at the new point.
type subgradientAgent struct {
	gradientState
	decay float64
}

func (a *subgradientAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	step := a.step / math.Pow(float64(in.Round()), a.decay)
	a.mixer.Mix(a.mixed, a.x, in)
	a.cost.Gradient(a.gradient, a.x)
	floats.AddScaledTo(a.x, a.mixed, -step, a.gradient)
	a.cost.Shrink(a.x, min(1/step, math.MaxFloat64))
	out.Broadcast(a.x)
}
