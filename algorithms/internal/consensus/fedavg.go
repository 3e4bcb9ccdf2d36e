package consensus

import (
	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
)

var fedAvgEntry = method.Entry{
	Name: "fedavg", Help: "federated averaging: workers take gradient steps from the hub's model, and it averages theirs; with prox, FedProx",
	Credit: "McMahan et al. (2017); Li et al. (2020)",
	New:    func() method.Method { return &fedAvg{federation: defaultFederation} },
	Needs:  onlySmooth, Schedulers: []method.Scheduler{method.Sync, method.Async}, Lockstep: []method.Scheduler{method.Sync}, Hub: true,
	Refusal: "a worker trains when the hub's model comes",
	OnLoss:  "waits for a resend; with loss or without, it stops short where the workers' data differ", Penalty: "step",
}

type fedAvg struct {
	federation
	Prox float64 `param:"prox" is:"nonnegative" help:"μ: a worker adds μ/2‖y − x‖² to its mean cost, with x the hub's model"`
}

func (m *fedAvg) Plan(s method.Setting) (method.Plan, error) {
	p, first := s.Consensus(), m.newDraw(s).of(0)
	usual := func(method.Setting) float64 { return 1 / (steepestMeanCost(p) + m.Prox) }
	plan := planWithStep(s, &m.Step, usual, func(i int) actor.Agent {
		if i == s.Graph.Len() {
			return m.newHub(s)
		}
		return &fedWorker{m.newTrainer(s, i, first[i]), m.Prox}
	})
	plan.Traits.AveragesArrivals = true
	if m.drawn(s.Graph.Len()) < s.Graph.Len() {
		plan.Traits.SamplesAgentsBy = "participation"
	}
	return plan, nil
}

// fedWorker starts from the hub's model x, takes so many steps
//
//	y ← y − η(∇F(y) + μ(y − x))
//
// on its mean cost F, and reports y.
type fedWorker struct {
	trainer
	mu float64
}

func (w *fedWorker) Step(in *actor.Inbox, out *actor.Outbox) {
	if w.receive(in, out, len(w.x)) == nil {
		return
	}
	for range w.steps {
		w.meanGradient()
		for k, g := range w.gradient {
			w.y[k] -= w.step * (g + w.mu*(w.y[k]-w.x[k]))
		}
	}
	out.Send(0, w.y)
}
