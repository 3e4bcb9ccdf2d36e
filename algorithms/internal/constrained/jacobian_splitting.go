package constrained

import "github.com/admmsim/admmsim/algorithms/internal/method"

var parallelSplittingADMMEntry = atOnce(method.Entry{
	Name: "parallel-splitting-admm", Help: "the splitting from which MB-ADM is derived", Credit: "Ling et al. (2012)",
	New: func() method.Method { return &parallelSplittingADMM{} }, Problem: "dispatch", Needs: separableOnly, Exact: true, Penalty: "beta",
})

// parallelSplittingADMM takes, with q = λ + β(Ax − b),
//
//	xᵢ ← argmin fᵢ + qᵀAᵢ· + μ/2‖Aᵢ(· − xᵢ)‖²,  λ ← λ + β(Ax − b)
//
// which is the proximal Jacobian method with ρ = β and τ = μ − β.
type parallelSplittingADMM struct {
	Mu   float64 `param:"mu" is:"positive" auto:"just over n·beta" help:"proximal weight"`
	Beta float64 `param:"beta" is:"positive" auto:"just under mu/n, or from the blocks' curvature" help:"dual step"`
	hubRule
}

func (m *parallelSplittingADMM) Plan(s method.Setting) (method.Plan, error) {
	n := blockCount(s)
	method.Derive(&m.Beta, func() float64 { return m.Mu / (margin * n) })
	dual := penaltyParam{m.Beta}
	p := dual.prepare(s, n)
	m.Beta = dual.Rho
	method.Derive(&m.Mu, func() float64 { return margin * n * m.Beta })
	warnUnlessBelow(s, "beta", m.Beta, m.Mu/n)
	return m.planScheme(s, scheme{rho: m.Beta, groups: allAtOnce(p, m.Mu-m.Beta), finish: plainStep(1)})
}
