package consensus

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
	"github.com/admmsim/admmsim/internal/trait"
)

var robustTrackingEntry = method.Entry{
	Name: "robust-tracking", Help: "gradient tracking with running sums (ASY-SONATA)", Credit: "after Tian, Sun and Scutari (2020)",
	New:   func() method.Method { return &robustTracking{} },
	Needs: onlySmooth, Schedulers: everyScheduler, Directed: true,
	OnLoss: "the next running sum makes up for it; under long delay it needs a lower step", Exact: true, Penalty: "step",
	Fragile: trait.Persistence,
}

type robustTracking struct {
	Step float64 `param:"step" is:"positive" auto:"from the curvature and the graph's spectrum" help:"step"`
}

func (m *robustTracking) Plan(s method.Setting) (method.Plan, error) {
	p := s.Consensus()
	// Under async the agents of a one-way cycle can fall out of step for good, even with tau=1.
	if s.Graph.Directed() && (s.Late || s.Scheduler == method.Async) {
		s.Warn("on one-way links late messages keep errors circling, and robust-tracking may need a step far below its default")
	}
	return planWithStep(s, &m.Step, trackingStep, func(i int) actor.Agent {
		return &robustTracker{newPuller(s, i, m.Step), neighbor.NewRunningSums(neighbor.PushShares(s.Graph, i), p.Dim)}
	}), nil
}

// robustTracker is push-pull with running sums S in place of y. It takes
//
//	x⁺ ← Wv
//	y  ← c₀y + Σcⱼ(Ŝⱼ − rⱼ) + ∇f(x⁺) − ∇f(x),  rⱼ ← Ŝⱼ
//	v  ← x⁺ − γy,  S ← S + y
//
// and sends v and S.
type robustTracker struct {
	puller
	sums neighbor.RunningSums
}

func (a *robustTracker) Step(in *actor.Inbox, out *actor.Outbox) {
	a.sums.Collect(a.y, in, len(a.v))
	a.descend(in)
	a.sums.Add(a.y)
	floats.Scale(1-a.sums.Outflow(in), a.y)
	for link := range in.Degree() {
		out.Send(link, a.v, a.sums.Of(link))
	}
}
