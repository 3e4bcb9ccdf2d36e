package consensus

import (
	"fmt"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
	"github.com/admmsim/admmsim/internal/trait"
)

var mbADMEntry = method.Entry{
	Name: "mb-adm", Help: "multi-block ADMM with parallel splitting", Credit: "Ling et al. (2012)",
	New:        func() method.Method { return &mbADM{parallelRule: parallelRule{OnLoss: neighbor.Relax}} },
	Schedulers: everyScheduler,
	OnLoss:     "becomes relaxed ADMM, where the link's variable stays as it is (relax)", Exact: true, Penalty: "mu",
}

type mbADM struct {
	Mu   float64 `param:"mu" is:"positive" auto:"from the curvature and the graph's spectrum" help:"proximal weight"`
	Beta float64 `param:"beta" is:"positive" auto:"a stable share of mu" help:"dual step"`
	parallelRule
}

func (m *mbADM) Plan(s method.Setting) (method.Plan, error) {
	method.Derive(&m.Mu, func() float64 { return defaultPenalty(s) })
	ratio, derivation := m.defaultRatio(s)
	method.Derive(&m.Beta, func() float64 { return m.Mu * ratio })
	if err := m.settle(s, neighbor.Relax, m.Beta/m.Mu); err != nil {
		return method.Plan{}, err
	}
	if m.OnLoss == neighbor.Wave && m.Beta > m.Mu/2 {
		s.Warn(fmt.Sprintf("beta is %.3g times mu: under loss, on-loss=wave is proved up to 0.5 times, and can diverge beyond", m.Beta/m.Mu))
	}
	plan := m.plan(s)
	plan.Traits.FollowsPenalty = "beta"
	if s.Graph.Len() > 1 {
		plan.Traits.Derivations = map[string]string{"beta": derivation}
	}
	plan.Advice = func() string {
		return fmt.Sprintf("lower beta: it is %.3g times mu, and the default here is %.3g times (beta=%.4g)", m.Beta/m.Mu, ratio, m.Mu*ratio)
	}
	return plan, nil
}

// defaultRatio is β/μ. The paper's 0.9 diverges on sparse graphs. Anything above ½
// can when messages are late, or lost under wave; but not as the α of relax.
func (m *mbADM) defaultRatio(s method.Setting) (ratio float64, derivation string) {
	switch {
	case m.OnLoss == neighbor.Wave:
		return 0.5, "mu/2, the most for which on-loss=wave is proved"
	case s.Late && m.OnLoss != neighbor.Relax:
		return 0.5, "mu/2, since more can diverge when messages are late"
	}
	return min(0.9, 1.25/s.Graph.Spectrum().NormalizedMax), "mu·min(0.9, 1.25/ν): the paper's ratio, or as much of it as is safely stable"
}

func (m *mbADM) plan(s method.Setting) method.Plan {
	p := s.Consensus()
	traits := method.RuleTraits(m.OnLoss)
	traits.MultiBlock = &trait.MultiBlockADMM{Mu: m.Mu, Beta: m.Beta}
	if m.OnLoss == neighbor.Relax {
		traits.Relaxed = &trait.RelaxedADMM{Rho: 2 * m.Mu, Alpha: m.Alpha}
	}
	return method.Plan{Traits: traits, NewAgent: func(i int) actor.Agent {
		degree := s.Graph.Degree(i)
		own := newSampledLocal(s, p, i, 2*m.Mu*neighbor.DegreeWeight(degree))
		if m.OnLoss != neighbor.Wave && m.OnLoss != neighbor.Relax {
			return &mbAgent{local: own, duals: neighbor.NewMultipliers(m.OnLoss, m.Beta, degree, p.Dim), mu: m.Mu}
		}
		wave := waveAgent{
			local: own, waves: neighbor.NewWaves(4*m.Beta, 0.5, degree, p.Dim),
			mu: m.Mu, epsilon: 2*m.Mu - 4*m.Beta,
		}
		if m.OnLoss == neighbor.Wave {
			return &wave
		}
		a := &relaxAgent{waveAgent: wave, alpha: m.Alpha, gap: wave.epsilon}
		if s.Scheduler == method.Color {
			a.relax(degree) // the published method has no turns
		}
		return a
	}}
}

// mbAgent is one agent of MB-ADM in its published variables, for hold, skip and
// heal. With d its degree, it takes
//
//	λ ← λ + βΣ(x − xⱼ)
//	q ← λ + βΣ(x − xⱼ)
//	x ← argmin f(y) + 2qᵀy + μd‖y − x‖²
type mbAgent struct {
	local
	duals neighbor.Multipliers
	mu    float64
}

func (a *mbAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	x, q := a.x, a.v[:len(a.x)]
	clear(q)
	degree := a.duals.Ascend(in, x, q)
	weight := 2 * a.mu * neighbor.DegreeWeight(degree)
	for k := range q {
		q[k] = 2*q[k] - weight*x[k] // which makes it the prox's v
	}
	a.solve(weight)
	a.duals.Send(out, a.x)
}
