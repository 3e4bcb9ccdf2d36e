package consensus

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/trait"
)

var selfHealingEntry = method.Entry{
	Name: "self-healing", Help: "a first-order method that forgets its errors, and extrapolates what is lost", Credit: "after Donato Ridgley, Freeman and Lynch (2023)",
	New:   func() method.Method { return &selfHealing{} },
	Needs: onlySmooth, Schedulers: allButColor, Refusal: noTurns,
	OnLoss: "extrapolates the last value, which is exact only while all step together, and can diverge under heavy or bursty loss", Exact: true, Penalty: "step",
	// Under async, giving up leaves the agents in different rounds. Over a long run of losses the guesses feed on themselves.
	Fragile: trait.Lateness | trait.GivingUp | trait.Persistence,
}

type selfHealing struct {
	Step float64 `param:"step" is:"positive" auto:"from the curvature and the graph's spectrum" help:"step"`
}

func (m *selfHealing) Plan(s method.Setting) (method.Plan, error) {
	p := s.Consensus()
	warnIfOutOfStep(s, "self-healing")
	return planWithStep(s, &m.Step, primalDualStep, func(i int) actor.Agent {
		return &selfHealingAgent{
			cost: s.Sampled(i), row: neighbor.MetropolisRow(s.Graph, i), step: m.Step, e: neighbor.PerLink(s.Graph.Degree(i), p.Dim),
			x: make([]float64, p.Dim), psi: make([]float64, p.Dim), total: make([]float64, p.Dim), y: make([]float64, p.Dim),
		}
	}), nil
}

// selfHealingAgent keeps an estimate eⱼ of each neighbour's y. With γ the step it takes
//
//	eⱼ ← yⱼ if that came, else eⱼ + x/2
//	x  ← ψ − Σwⱼ(y − eⱼ)
//	ψ  ← x − γ∇f(x),  T ← T + x,  y ← (ψ + T)/2
//
// and sends y. At the optimum every y grows by x/2 a round, so the guess at a lost one becomes exact.
type selfHealingAgent struct {
	cost             problem.Cost
	row              neighbor.MixingRow
	step             float64
	e                [][]float64
	x, psi, total, y []float64
}

func (a *selfHealingAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	for link, e := range a.e {
		if in.Fresh(link) {
			copy(e, in.Latest(link, len(e)))
		} else {
			floats.AddScaled(e, 0.5, a.x)
		}
	}
	copy(a.x, a.psi)
	for link, e := range a.e {
		if in.Silent(link) {
			continue
		}
		for k := range e {
			a.x[k] -= a.row[link] * (a.y[k] - e[k])
		}
	}
	a.cost.Gradient(a.psi, a.x)
	for k, x := range a.x {
		a.psi[k] = x - a.step*a.psi[k]
		a.total[k] += x
		a.y[k] = (a.psi[k] + a.total[k]) / 2
	}
	out.Broadcast(a.y)
}

func (a *selfHealingAgent) Estimate() []float64 { return a.x }
