package consensus

import (
	"slices"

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
		// byColor gives each link one value if it leads to a lower colour, and another if to a higher.
		byColor := func(lower, higher float64) []float64 {
			values := slices.Repeat([]float64{higher}, degree)
			for link, j := range s.Graph.Neighbors(i) {
				if s.Colors[j] < s.Colors[i] {
					values[link] = lower
				}
			}
			return values
		}
		if m.OnLoss != neighbor.Wave {
			return &colorAgent{
				local: own, duals: neighbor.NewMultipliers(m.OnLoss, m.Rho, degree, p.Dim), rho: m.Rho,
				toLower: byColor(m.Rho, 0), toHigher: byColor(0, m.Rho),
			}
		}
		// The published method is [neighbor.Waves] with P = ρ, taken in the order of the colours,
		// with α = ½ for a message from a lower colour and α = 1 for one from a higher.
		a := &waveAgent{local: own, waves: neighbor.NewWaves(m.Rho, 1, degree, p.Dim), mu: m.Rho / 2}
		for link, alpha := range byColor(0.5, 1) {
			a.waves.SetAlpha(link, alpha)
		}
		return a
	}}, nil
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
