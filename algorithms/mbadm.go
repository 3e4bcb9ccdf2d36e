package algorithms

import (
	"fmt"

	"github.com/admmsim/admmsim/actor"
)

var mbADMEntry = Entry{
	Name: "mb-adm", Help: "multi-block ADMM with parallel splitting", Credit: "Ling et al. (2012)",
	New:        func() Method { return &mbADM{lossRule: lossRule{heal}} },
	Schedulers: []Scheduler{Sync, Color, Async},
	OnLoss:     healsOnLoss, Exact: true, Penalty: "mu",
}

type mbADM struct {
	Mu   float64 `param:"mu" is:"positive" auto:"from the curvature and the graph's spectrum" help:"proximal weight"`
	Beta float64 `param:"beta" is:"positive" auto:"a stable share of mu" help:"dual step"`
	lossRule
}

func (m *mbADM) Plan(s Setting) (Plan, error) {
	derive(&m.Mu, func() float64 { return DefaultPenalty(s.Graph, s.Consensus()) })
	derive(&m.Beta, func() float64 { return m.Mu * defaultRatio(s) })
	plan, err := m.plan(s)
	plan.Advice = func() string {
		return fmt.Sprintf("lower beta: it is %.3g times mu, and the default here is %.3g times (beta=%.4g)",
			m.Beta/m.Mu, defaultRatio(s), m.Mu*defaultRatio(s))
	}
	return plan, err
}

// defaultRatio is β/μ. The paper's 0.9 diverges on sparse graphs, and anything
// above ½ can when messages are late.
func defaultRatio(s Setting) float64 {
	if s.Late {
		return 0.5
	}
	return min(0.9, 1.25/s.Graph.Spectrum().NormalizedMax)
}

// checkScheduler is for the methods whose neighbours are meant to step together.
func (m lossRule) checkScheduler(s Setting) error {
	if s.Scheduler == Color && m.OnLoss != heal {
		return fmt.Errorf("on-loss=%s diverges under color, where the two ends of a link see different rounds; use on-loss=heal or another scheduler", m.OnLoss)
	}
	return nil
}

func (m *mbADM) plan(s Setting) (Plan, error) {
	if err := m.checkScheduler(s); err != nil {
		return Plan{}, err
	}
	p := s.Consensus()
	return Plan{NewAgent: func(i int) actor.Agent {
		degree := s.Graph.Degree(i)
		return &mbAgent{
			local: newLocal(p, i, 2*m.Mu*anchored(degree)),
			duals: newMultipliers(m.lossRule, m.Beta, degree, p.Dim), mu: m.Mu,
		}
	}}, nil
}

// mbAgent is one agent of MB-ADM. With d its degree, it takes
//
//	λ ← λ + βΣ(x − xⱼ)
//	q ← λ + βΣ(x − xⱼ)
//	x ← argmin f(y) + 2qᵀy + μd‖y − x‖²
type mbAgent struct {
	local
	duals multipliers
	mu    float64
}

func (a *mbAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	q := a.v
	clear(q)
	degree := a.duals.ascend(in, 0, in.Degree(), a.x, q)
	weight := 2 * a.mu * anchored(degree)
	for k := range q {
		a.v[k] = 2*q[k] - weight*a.x[k]
	}
	a.solve(weight)
	a.duals.send(out, in.Degree(), a.x)
}
