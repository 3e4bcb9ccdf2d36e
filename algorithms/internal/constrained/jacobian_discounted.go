package constrained

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/method"
)

var discountedADMMEntry = atOnce(method.Entry{
	Name: "discounted-admm", Help: "proximal ADMM with a discounted multiplier; its error stops in proportion to the discount", Credit: "Yang et al. (2022)",
	New: func() method.Method { return &discountedADMM{Discount: 1e-4} }, Problem: "dispatch", Needs: separableOnly,
	OnLoss: dampsOnLoss + "; it ends as near the optimum as it does without loss",
})

// discountedADMM is proximalJacobianADMM with λ ← (1 − discount)λ + ρ(Ax − b).
// It stops where Ax − b = discount·λ/ρ, and so short of the optimum.
type discountedADMM struct {
	jacobianParams
	Discount float64 `param:"discount" is:"nonnegative" help:"share of the multiplier that is forgotten each round"`
}

func (m *discountedADMM) Plan(s method.Setting) (method.Plan, error) {
	m.prepare(s, blockCount(s))
	warnUnlessBelow(s, "discount", m.Discount, 1)
	plan, err := m.planScheme(s, scheme{rho: m.Rho, groups: m.group(s, 1), finish: func(h *schemeHub) {
		floats.Scale(1-h.damping*m.Discount, h.lambda)
		h.accept(1)
		h.ascend(1, h.held)
	}})
	if m.Discount > 0 {
		plan.Traits.StopsShortBy = "discount"
	}
	return plan, err
}
