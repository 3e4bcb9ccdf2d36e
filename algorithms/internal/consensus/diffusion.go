package consensus

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

var diffusionEntry = method.Entry{
	Name: "diffusion", Help: "adapt, then combine: a fixed gradient step, then a mean with the neighbours", Credit: "after Chen and Sayed (2012)",
	New:   func() method.Method { return &diffusion{MixingRule: holdOnLoss} },
	Needs: onlySmooth, Schedulers: allButColor, Refusal: noTurns,
	OnLoss: "reuses the last value; with loss or without, it stops short in proportion to its step", Penalty: "step",
}

type diffusion struct {
	Step float64 `param:"step" is:"positive" auto:"a tenth of 1/L, with L the largest curvature" help:"step; a smaller one ends nearer the optimum, and later"`
	neighbor.MixingRule
}

func (m *diffusion) Plan(s method.Setting) (method.Plan, error) {
	p := s.Consensus()
	warnIfOutOfStep(s, "diffusion")
	usual := func(method.Setting) float64 { return 0.1 / largestCurvature(p) }
	return planWithStep(s, &m.Step, usual, func(i int) actor.Agent {
		a := &diffusionAgent{newGradientState(s, i, m.Step, m.Mixer(s.Graph, i)), make([]float64, p.Dim)}
		a.mixer.FromZero = true
		return a
	}), nil
}

// diffusionAgent takes, with γ the step,
//
//	x ← Wψ
//	ψ ← x − γ∇f(x)
//
// and sends ψ.
type diffusionAgent struct {
	gradientState
	psi []float64
}

func (a *diffusionAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	a.mixer.Mix(a.x, a.psi, in)
	a.cost.Gradient(a.gradient, a.x)
	floats.AddScaledTo(a.psi, a.x, -a.step, a.gradient)
	out.Broadcast(a.psi)
}
