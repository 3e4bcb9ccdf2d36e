package constrained

import (
	"math"

	"github.com/admmsim/admmsim/algorithms/internal/method"
)

var correctedJacobianADMMEntry = atOnce(method.Entry{
	Name: "corrected-jacobian-admm", Help: "all blocks at once, then a short step towards the answer", Credit: "He, Hou and Yuan (2015)",
	New: func() method.Method { return &correctedJacobianADMM{Gamma: 1.9} }, Problem: "dispatch", Needs: separableOnly, Exact: true,
})

// correctedJacobianADMM takes, with w = (x, λ),
//
//	x̃ᵢ = argmin L, all at once,  λ̃ = λ + ρ(Ax̃ − b)
//	w ← w + α(w̃ − w)
type correctedJacobianADMM struct {
	hubParams
	Gamma float64 `param:"gamma" is:"positive" help:"the correction's step is gamma·(1 − √(n/(n + 1)))"`
}

func (m *correctedJacobianADMM) Plan(s method.Setting) (method.Plan, error) {
	n := blockCount(s)
	p := m.prepare(s, 1)
	warnUnlessBelow(s, "gamma", m.Gamma, 2)
	alpha := m.Gamma * (1 - math.Sqrt(n/(n+1)))
	return m.planScheme(s, scheme{rho: m.Rho, groups: allAtOnce(p, 0), finish: func(h *schemeHub) {
		h.ascend(alpha, h.reports)
		h.accept(alpha)
	}})
}
