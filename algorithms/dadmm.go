package algorithms

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
)

var dADMMEntry = Entry{
	Name: "d-admm", Help: "ADMM by colour classes, each seeing this round's values of those before", Credit: "Mota et al. (2012)",
	New:        func() Method { return &dADMM{lossRule: lossRule{heal}} },
	Schedulers: []Scheduler{Color},
	Refusal:    "neighbours must take turns, and it diverges when they step together",
	OnLoss:     healsOnLoss, Exact: true, Penalty: "rho",
}

type dADMM struct {
	Rho float64 `param:"rho" is:"positive" auto:"from the curvature and the graph's spectrum" help:"penalty"`
	lossRule
}

func (m *dADMM) Plan(s Setting) (Plan, error) {
	p := s.Consensus()
	derive(&m.Rho, func() float64 { return 2 * DefaultPenalty(s.Graph, p) })
	return Plan{NewAgent: func(i int) actor.Agent {
		degree := s.Graph.Degree(i)
		a := &colorAgent{
			local: newLocal(p, i, m.Rho*anchored(degree)),
			duals: newMultipliers(m.lossRule, m.Rho, degree, p.Dim), rho: m.Rho,
		}
		for _, j := range s.Graph.Neighbors(i) {
			a.precedes = append(a.precedes, s.Colors[j] < s.Colors[i])
		}
		return a
	}}, nil
}

// colorAgent is one agent of D-ADMM. In its colour's turn it takes
//
//	x ← argmin f(y) + (γ − ρΣxⱼ)ᵀy + ρd/2‖y‖²
//	γ ← γ + ρΣ(x − xⱼ)
//
// where γ pairs values of one round. So a link to a lower colour is updated at
// once, and one to a higher colour at the start of the next step.
type colorAgent struct {
	local
	duals    multipliers
	rho      float64
	precedes []bool
}

func (a *colorAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	a.ascend(in, false)
	clear(a.v)
	degree := 0
	for link := range in.Degree() {
		if !in.Silent(link) {
			floats.Add(a.v, a.duals.of(link))
			floats.AddScaled(a.v, -a.rho, in.Latest(link, len(a.x))[:len(a.x)])
			degree++
		}
	}
	a.solveOver(degree, a.rho)
	a.duals.send(out, in.Degree(), a.x)
	a.ascend(in, true)
}

// ascend updates the links to lower colours, or those to higher ones.
func (a *colorAgent) ascend(in *actor.Inbox, lower bool) {
	for link, precedes := range a.precedes {
		if precedes == lower || in.Silent(link) {
			a.duals.ascend(in, link, link+1, a.x, a.v) // v is only scratch here
		}
	}
}
