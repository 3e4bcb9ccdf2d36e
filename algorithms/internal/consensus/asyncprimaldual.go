package consensus

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/trait"
)

var asyncPrimalDualEntry = method.Entry{
	Name: "async-primal-dual", Help: "PG-EXTRA with a multiplier that one end of each edge owns", Credit: "after Wu, Yuan, Ling, Yin and Sayed (2018)",
	New:        func() method.Method { return &asyncPrimalDual{} },
	Schedulers: everyScheduler,
	OnLoss:     "reuses the last value and multiplier; under heavy loss or long delay it needs a lower eta", Exact: true, Penalty: "step",
	Fragile: trait.Persistence,
}

type asyncPrimalDual struct {
	Step float64 `param:"step" is:"positive" auto:"from the curvature and the graph's spectrum" help:"step"`
	Eta  float64 `param:"eta" is:"positive" auto:"0.5, or 0.2 under free" help:"relaxation; older values need a smaller one"`
}

func (m *asyncPrimalDual) Plan(s method.Setting) (method.Plan, error) {
	p := s.Consensus()
	method.Derive(&m.Eta, func() float64 {
		if s.Scheduler == method.Free {
			return 0.2 // nothing bounds a value's age, and 0.5 then diverges around a hub
		}
		return 0.5
	})
	usual := func(s method.Setting) float64 { return min(stableStep(s)/2, balancedStep(s)) }
	plan := planWithStep(s, &m.Step, usual, func(i int) actor.Agent {
		firstOwned, _ := slices.BinarySearch(s.Graph.Neighbors(i), i)
		return &primalDualAgent{
			cost: s.Sampled(i), row: neighbor.MetropolisRow(s.Graph, i), step: m.Step, eta: m.Eta,
			firstOwned: firstOwned, u: neighbor.PerLink(s.Graph.Degree(i), p.Dim),
			x: make([]float64, p.Dim), target: make([]float64, p.Dim),
		}
	})
	lowerStep := plan.Advice
	plan.Advice = func() string {
		if m.Step > usual(s) {
			return lowerStep()
		}
		return "lower eta"
	}
	return plan, nil
}

// primalDualAgent owns the multiplier uⱼ of each edge to a higher-numbered agent. With tⱼ = uⱼ on those
// and −ûⱼ on the others, γ the step, and a cost with the smooth part g and the rest h, it takes
//
//	x⁺ ← (1 − η)x + η·(prox of γh at Wx − γ∇g(x) − Σtⱼ)
//	uⱼ ← uⱼ + ηwⱼ(x − x̂ⱼ)/2
//
// and sends x⁺, with uⱼ where it owns one.
type primalDualAgent struct {
	cost       problem.Cost
	row        neighbor.MixingRow
	step, eta  float64
	firstOwned int // of the links, which are in the order of the neighbours
	u          [][]float64
	x, target  []float64
}

func (a *primalDualAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	dim := len(a.x)
	a.cost.Gradient(a.target, a.x)
	floats.AddScaledTo(a.target, a.x, -a.step, a.target)
	for link, u := range a.u {
		if in.Silent(link) {
			continue
		}
		message := in.Latest(link, 2*dim)
		for k, x := range a.x {
			pull := a.row[link] * (x - message[k])
			if link < a.firstOwned {
				a.target[k] -= pull - message[dim+k]
			} else {
				a.target[k] -= pull + u[k]
				u[k] += a.eta * pull / 2
			}
		}
	}
	a.cost.Shrink(a.target, 1/a.step)
	for k, target := range a.target {
		a.x[k] += a.eta * (target - a.x[k])
	}
	for link, u := range a.u {
		if link < a.firstOwned {
			out.Send(link, a.x)
		} else {
			out.Send(link, a.x, u)
		}
	}
}

func (a *primalDualAgent) Estimate() []float64 { return a.x }
