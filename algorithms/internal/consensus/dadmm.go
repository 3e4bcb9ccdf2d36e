package consensus

import (
	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

var dADMMEntry = method.Entry{
	Name: "d-admm", Help: "ADMM by colour classes, each seeing this round's values of those before", Credit: "Mota et al. (2012)",
	New:        func() method.Method { return &dADMM{WaveRule: neighbor.WaveRule{OnLoss: neighbor.Wave}} },
	Schedulers: []method.Scheduler{method.Color},
	Refusal:    "neighbours must take turns, and it diverges when they step together",
	OnLoss:     neighbor.WavesOnLoss, Exact: true, Penalty: "rho",
}

type dADMM struct {
	Rho float64 `param:"rho" is:"positive" auto:"from the curvature and the graph's spectrum" help:"penalty"`
	neighbor.WaveRule
}

func (m *dADMM) Plan(s method.Setting) (method.Plan, error) {
	p := s.Consensus()
	method.Derive(&m.Rho, func() float64 { return 2 * defaultPenalty(s) })
	neighbor.WarnOfHeal(s, m.OnLoss, neighbor.Wave)
	return method.Plan{Traits: method.RuleTraits(m.OnLoss), NewAgent: func(i int) actor.Agent {
		degree := s.Graph.Degree(i)
		own := newLocal(p, i, m.Rho*neighbor.DegreeWeight(degree))
		precedes := make([]bool, degree)
		for link, j := range s.Graph.Neighbors(i) {
			precedes[link] = s.Colors[j] < s.Colors[i]
		}
		if m.OnLoss == neighbor.Wave {
			return newColorWaveAgent(own, m.Rho, precedes)
		}
		return newColorAgent(own, m.OnLoss, m.Rho, precedes)
	}}, nil
}

// colorWaveAgent is one agent of D-ADMM under on-loss=wave. The published method is
// [neighbor.Waves] with P = ρ, taken in the order of the colours, with α = ½ for a
// message from a lower colour and α = 1 for one from a higher.
type colorWaveAgent struct {
	local
	waves neighbor.Waves
}

func newColorWaveAgent(own local, rho float64, precedes []bool) *colorWaveAgent {
	waves := neighbor.NewWaves(rho, 1, len(precedes), len(own.x))
	for link, lower := range precedes {
		if lower {
			waves.SetAlpha(link, 0.5)
		}
	}
	return &colorWaveAgent{own, waves}
}

func (a *colorWaveAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	degree := a.waves.Receive(in, a.v)
	a.solveOver(degree, a.waves.Penalty)
	a.waves.Send(in, out, a.x)
}

// colorAgent is one agent of D-ADMM in its published variables, for hold, skip and
// heal. In its colour's turn it takes
//
//	x ← argmin f(y) + (γ − ρΣxⱼ)ᵀy + ρd/2‖y‖²
//	γ ← γ + ρΣ(x − xⱼ)
//
// where γ pairs values of one round. So a link to a lower colour is updated at
// once, and one to a higher colour at the start of the next step.
type colorAgent struct {
	local
	duals neighbor.Multipliers
	rho   float64
	// These are the dual steps on the links to lower colours and to higher ones: ρ on those, and 0 on the rest.
	toLower, toHigher []float64
}

func newColorAgent(own local, rule string, rho float64, precedes []bool) *colorAgent {
	degree := len(precedes)
	a := &colorAgent{
		local: own, duals: neighbor.NewMultipliers(rule, rho, degree, len(own.x)), rho: rho,
		toLower: make([]float64, degree), toHigher: make([]float64, degree),
	}
	for link, lower := range precedes {
		if lower {
			a.toLower[link] = rho
		} else {
			a.toHigher[link] = rho
		}
	}
	return a
}

func (a *colorAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	a.ascend(in, a.toHigher)
	v, rho, degree := a.v, a.rho, 0
	clear(v)
	for link := range in.Degree() {
		if in.Silent(link) {
			continue
		}
		degree++
		gamma, theirs := a.duals.Of(link)[:len(v)], in.Latest(link, len(v))[:len(v)]
		for k := range v {
			v[k] = v[k] + gamma[k] - rho*theirs[k]
		}
	}
	a.solveOver(degree, a.rho)
	a.duals.Send(out, a.x)
	a.ascend(in, a.toLower)
}

func (a *colorAgent) ascend(in *actor.Inbox, steps []float64) {
	a.duals.Links.Weights = steps
	a.duals.Ascend(in, a.x, a.v) // v is only scratch here
}
