package consensus

import (
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

var inexactADMMEntry = method.Entry{
	Name: "inexact-admm", Help: "consensus ADMM with one proximal gradient step in place of each solve", Credit: "Chang et al. (2015)",
	New: func() method.Method {
		return &inexactADMM{tbADM: tbADM{parallelRule: parallelRule{OnLoss: neighbor.Wave}}, Proximal: 1}
	},
	Schedulers: everyScheduler,
	OnLoss:     neighbor.WavesOnLoss, Exact: true, Penalty: "c",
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

func (m *inexactADMM) Plan(s method.Setting) (method.Plan, error) {
	method.Derive(&m.C, func() float64 { return defaultPenalty(s) }) // from the costs as they are
	s.Problem = withTangentCosts(s.Consensus(), m.Proximal, 1)
	plan, err := m.tbADM.Plan(s)
	plan.Traits = method.RuleTraits(m.OnLoss) // the theory of exact steps does not hold
	plan.Traits.TakesGradients = true
	plan.Advice = func() string { return "raise proximal to 1 or more" }
	return plan, err
}
