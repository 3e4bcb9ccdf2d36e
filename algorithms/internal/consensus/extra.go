package consensus

import (
	"math"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

var extraEntry = method.Entry{
	Name: "extra", Help: "gradient descent with a correction that makes a fixed step exact (EXTRA, PG-EXTRA)", Credit: "Shi et al. (2015)",
	New:        func() method.Method { return &extra{MixingRule: holdOnLoss} },
	Schedulers: allButColor, Refusal: noTurns,
	OnLoss: reusesAndIsBiased, Penalty: "step",
}

type extra struct {
	Step float64 `param:"step" is:"positive" auto:"from the curvature and the graph's spectrum" help:"step"`
	neighbor.MixingRule
}

func (m *extra) Plan(s method.Setting) (method.Plan, error) {
	warnIfOutOfStep(s, "extra")
	p := s.Consensus()
	// The paper proves convergence below (1 + λmin)/L. The second term balances
	// the speed of descent against that of mixing.
	usual := func(s method.Setting) float64 {
		lowest, second := s.Graph.MetropolisRange()
		return min(0.9*(1+lowest)/largestCurvature(p), math.Sqrt((1-second)/2)/meanCurvature(p))
	}
	return planWithStep(s, &m.Step, usual, func(i int) actor.Agent {
		return &extraAgent{newGradientState(s, i, m.Step, m.Mixer(s.Graph, i)), make([]float64, p.Dim)}
	}), nil
}

// extraAgent takes, for a cost with the smooth part g and the rest h,
//
//	x⁺ ← prox of a·h at Wx − a∇g(x) + u
//	u  ← u + (Wx − x)/2
//
// which is the paper's recursion with W̃ = (I + W)/2, summed over the rounds.
type extraAgent struct {
	gradientState
	u []float64
}

func (a *extraAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	a.mixer.Mix(a.mixed, a.x, in)
	a.cost.Gradient(a.gradient, a.x)
	for k, x := range a.x {
		a.x[k] = a.mixed[k] - a.step*a.gradient[k] + a.u[k]
		a.u[k] += (a.mixed[k] - x) / 2
	}
	a.cost.Shrink(a.x, 1/a.step)
	out.Broadcast(a.x)
}
