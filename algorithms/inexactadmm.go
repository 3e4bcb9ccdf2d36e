package algorithms

import "github.com/admmsim/admmsim/algorithms/problem"

var inexactADMMEntry = Entry{
	Name: "inexact-admm", Help: "consensus ADMM with one proximal gradient step in place of each solve", Credit: "Chang et al. (2015)",
	New:        func() Method { return &inexactADMM{tbADM: tbADM{lossRule: lossRule{heal}}, Proximal: 1} },
	Schedulers: []Scheduler{Sync, Color, Async},
	OnLoss:     healsOnLoss, Exact: true, Penalty: "c",
}

// inexactADMM takes, for a cost with the smooth part g and the rest h,
//
//	x ← argmin ∇g(x)ᵀy + τ/2‖y − x‖² + h(y) + αᵀy + cΣ‖y − (x + xⱼ)/2‖²
//	α ← α + cΣ(x − xⱼ)
//
// The survey (Yang et al., 2022) misprints (x + xⱼ)/2 as (x − xⱼ)/2.
type inexactADMM struct {
	tbADM
	Proximal float64 `param:"proximal" is:"nonnegative" help:"proximal weight, as a multiple of the agent's own largest curvature"`
}

func (m *inexactADMM) Plan(s Setting) (Plan, error) {
	s.Problem = withTangentCosts(s.Consensus(), m.Proximal)
	plan, err := m.tbADM.Plan(s)
	plan.Advice = func() string { return "raise proximal to 1 or more" }
	return plan, err
}

// withTangentCosts returns a copy of the problem whose proxes are single
// gradient steps, with τ the given share of each agent's largest curvature.
func withTangentCosts(p *problem.Consensus, share float64) *problem.Consensus {
	inexact := *p
	inexact.Costs = make([]problem.Cost, len(p.Costs))
	for i, cost := range p.Costs {
		_, steepest := cost.Curvature()
		inexact.Costs[i] = tangentCost{Cost: cost, tau: share * steepest, dim: p.Dim}
	}
	return &inexact
}

// tangentCost is a cost whose prox replaces the smooth part by its tangent at
// the starting point, plus τ/2 times the squared distance from there.
type tangentCost struct {
	problem.Cost
	tau float64
	dim int
}

func (c tangentCost) Prox(w float64) problem.Prox {
	return &tangentProx{tangentCost: c, weight: c.tau + w, gradient: make([]float64, c.dim)}
}

type tangentProx struct {
	tangentCost
	weight   float64
	gradient []float64
}

func (p *tangentProx) Solve(x, v []float64) {
	p.Gradient(p.gradient, x)
	for k := range x {
		x[k] = (p.tau*x[k] - p.gradient[k] - v[k]) / p.weight
	}
	p.Shrink(x, p.weight)
}
