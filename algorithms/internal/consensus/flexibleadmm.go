package consensus

import (
	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/internal/trait"
)

var flexibleADMMEntry = method.Entry{
	Name: "flexible-admm", Help: "ADMM around a coordinator, with workers that wake at random or in turn", Credit: "Hong, Luo and Razaviyayn (2016)",
	New:        func() method.Method { return &flexibleADMM{P: 0.5} },
	Schedulers: []method.Scheduler{method.Color}, Hub: true,
	Refusal: "the coordinator and the workers take turns (async-admm is its asynchronous form)",
	OnLoss:  "a worker without x₀ sleeps; the coordinator keeps its last report", Exact: true, Nonconvex: true, Penalty: "rho",
}

// flexibleADMM has async-ADMM's master and workers. In each round the master
// steps and sends x₀ to all; then each worker steps with probability p, or when its turn has come.
//
// The survey (Yang et al., 2022) updates every multiplier in every round, which
// diverges. Only a worker that is awake updates its own.
type flexibleADMM struct {
	Rho float64 `param:"rho" is:"positive" auto:"from the curvature" help:"penalty"`
	P   float64 `param:"p" is:"probability,positive" help:"chance that a worker wakes in a round"`
	localStepsParam
	method.Activation
	regularizerParam
}

func (m *flexibleADMM) Plan(s method.Setting) (method.Plan, error) {
	deriveMasterPenalty(s, &m.Rho)
	return m.plan(s, false)
}

func (m *flexibleADMM) plan(s method.Setting, linearized bool) (method.Plan, error) {
	random := method.SharedRandom(s.Seed)
	awake, err := m.Awake(m.P, func(round, i int) bool { return random.Uniform(round, i, i) < m.P })
	if err != nil {
		return method.Plan{}, err
	}
	p, h := m.split(s.Consensus())
	if linearized {
		p = withTangentCosts(p, 0, 1)
	} else {
		p = m.workers(p)
	}
	n := s.Graph.Len()
	hubFirst := make([]int, n+1)
	for i := range n {
		hubFirst[i] = 1
	}
	traits := trait.Method{TakesGradients: linearized || m.LocalSteps > 0}
	return method.Plan{Colors: hubFirst, Traits: traits, NewAgent: func(i int) actor.Agent {
		if i == n {
			return &flexibleMaster{*newMaster(p.Dim, m.Rho, 0, h)}
		}
		return &flexibleWorker{
			worker: worker{local: newSampledLocal(s, p, i, m.Rho), lambda: make([]float64, p.Dim)},
			index:  i, awake: awake, fromX0: linearized,
		}
	}}, nil
}

type flexibleMaster struct{ master }

func (m *flexibleMaster) Step(in *actor.Inbox, out *actor.Outbox) {
	m.master.Step(in, out)
	out.Broadcast(m.x0)
}

type flexibleWorker struct {
	worker
	index  int
	awake  method.Awake
	fromX0 bool // the solve starts at x₀, which is where a linearised cost takes its tangent
}

func (w *flexibleWorker) Step(in *actor.Inbox, out *actor.Outbox) {
	if in.Heard(0) && !in.Fresh(0) {
		out.Send(0, w.x, w.lambda) // or periodic loss could take every report
	}
	if !in.Fresh(0) || !w.awake(in.Round(), w.index) {
		return
	}
	if w.fromX0 {
		copy(w.x, in.Latest(0, len(w.x)))
	}
	w.worker.Step(in, out)
}
