package consensus

import (
	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

var nidsEntry = method.Entry{
	Name: "nids", Help: "diffusion with a correction that makes a fixed step exact (NIDS, exact diffusion)", Credit: "after Li, Shi and Yan (2019)",
	New:        func() method.Method { return &nids{MixingRule: holdOnLoss} },
	Schedulers: allButColor, Refusal: noTurns,
	OnLoss: reusesAndIsBiased, Penalty: "step",
}

type nids struct {
	Step float64 `param:"step" is:"positive" auto:"from the curvature and the graph's spectrum" help:"step"`
	neighbor.MixingRule
}

func (m *nids) Plan(s method.Setting) (method.Plan, error) {
	warnIfOutOfStep(s, "nids")
	dim := s.Consensus().Dim
	return planWithStep(s, &m.Step, primalDualStep, func(i int) actor.Agent {
		a := &nidsAgent{newGradientState(s, i, m.Step, m.Mixer(s.Graph, i)), make([]float64, dim), make([]float64, dim), make([]float64, dim)}
		a.mixer.FromZero = true
		return a
	}), nil
}

// nidsAgent takes, with γ the step and a cost with the smooth part g and the rest h,
//
//	z  ← z − x + (φ + Wφ)/2
//	x  ← prox of γh at z
//	ψ⁺ ← x − γ∇g(x)
//	φ  ← ψ⁺ + x − ψ
//
// and sends φ. For a smooth cost z is x.
type nidsAgent struct {
	gradientState
	z, psi, phi []float64
}

func (a *nidsAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	a.mixer.Mix(a.mixed, a.phi, in)
	for k, x := range a.x {
		a.z[k] = a.z[k] - x + (a.phi[k]+a.mixed[k])/2
	}
	copy(a.x, a.z)
	a.cost.Shrink(a.x, 1/a.step)
	a.cost.Gradient(a.gradient, a.x)
	for k, x := range a.x {
		psi := x - a.step*a.gradient[k]
		a.phi[k] = psi + x - a.psi[k]
		a.psi[k] = psi
	}
	out.Broadcast(a.phi)
}
