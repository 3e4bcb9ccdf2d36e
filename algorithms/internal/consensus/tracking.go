package consensus

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

var gradientTrackingEntry = method.Entry{
	Name: "gradient-tracking", Help: "gradient descent along a running estimate of the mean gradient (DIGing)", Credit: "Nedić, Olshevsky and Shi (2017)",
	New:   func() method.Method { return &gradientTracking{MixingRule: holdOnLoss} },
	Needs: onlySmooth, Schedulers: allButColor, Refusal: noTurns,
	OnLoss: reusesAndIsBiased, Penalty: "step",
}

type gradientTracking struct {
	Step float64 `param:"step" is:"positive" auto:"from the curvature and the graph's spectrum" help:"step"`
	neighbor.MixingRule
}

func (m *gradientTracking) Plan(s method.Setting) (method.Plan, error) {
	p := s.Consensus()
	warnIfOutOfStep(s, "gradient-tracking")
	// Quadratic costs are stable below (1 + λmin)²/(2L). The second term balances
	// the speed of descent against that of mixing.
	usual := func(s method.Setting) float64 {
		lowest, second := s.Graph.MetropolisRange()
		return min(0.45*(1+lowest)*(1+lowest)/largestCurvature(p), (1-second)/(2*meanCurvature(p)))
	}
	return planWithStep(s, &m.Step, usual, func(i int) actor.Agent {
		a := &tracker{gradientState: newGradientState(s, i, m.Step, m.Mixer(s.Graph, i)), both: make([]float64, 2*p.Dim)}
		a.x = a.both[:p.Dim]
		a.mixed = make([]float64, 2*p.Dim)
		return a
	}), nil
}

// tracker takes
//
//	x⁺ ← Wx − a·y
//	y  ← Wy + ∇f(x⁺) − ∇f(x)
//
// and sends both. The first step, from zeros, only sets y to ∇f(0).
type tracker struct {
	gradientState
	both []float64 // x, then y
}

func (a *tracker) Step(in *actor.Inbox, out *actor.Outbox) {
	a.mixer.Mix(a.mixed, a.both, in)
	y, mixedY := a.both[len(a.x):], a.mixed[len(a.x):]
	for k := range a.x {
		a.x[k] = a.mixed[k] - a.step*y[k]
		y[k] = mixedY[k] - a.gradient[k]
	}
	a.cost.Gradient(a.gradient, a.x)
	floats.Add(y, a.gradient)
	out.Broadcast(a.both)
}
