package consensus

import "github.com/admmsim/admmsim/algorithms/internal/method"

var flexibleLinearizedEntry = method.Entry{
	Name: "flexible-linearized-admm", Help: "flexible-admm with one proximal gradient step in place of each solve", Credit: flexibleADMMEntry.Credit,
	New:        func() method.Method { return &flexibleLinearized{P: 0.5} },
	Schedulers: []method.Scheduler{method.Color}, Hub: true, Refusal: flexibleADMMEntry.Refusal,
	OnLoss: flexibleADMMEntry.OnLoss, Exact: true, Nonconvex: true, Penalty: "rho",
}

// flexibleLinearized is flexible ADMM in which a worker, whose cost has the
// smooth part g and the rest h, takes
//
//	x ← argmin ∇g(x₀)ᵀy + h(y) + λᵀy + ρ/2‖y − x₀‖²
//
// This comes from the Lagrangian. The survey (Yang et al., 2022) prints a
// proximal term about the worker's last x, and leaves the penalty out.
type flexibleLinearized struct {
	Rho float64 `param:"rho" is:"positive" auto:"twice the largest curvature of any agent" help:"penalty, and the inverse of the step"`
	P   float64 `param:"p" is:"probability,positive" help:"chance that a worker wakes in a round"`
	method.Activation
	regularizerParam
}

func (m *flexibleLinearized) Plan(s method.Setting) (method.Plan, error) {
	p := s.Consensus()
	safe := func() float64 { return 2 * largestCurvature(p) }
	method.Derive(&m.Rho, safe)
	same := flexibleADMM{Rho: m.Rho, P: m.P, Activation: m.Activation, regularizerParam: m.regularizerParam}
	plan, err := same.plan(s, true)
	m.Activation, m.regularizerParam = same.Activation, same.regularizerParam // with their defaults
	plan.Advice = func() string { return adviseDefault("raise rho", safe()) }
	return plan, err
}
