package constrained

import "github.com/admmsim/admmsim/algorithms/internal/method"

var parallelADMMEntry = atOnce(method.Entry{
	Name: "parallel-admm", Help: "all blocks at once, each answering for a share of the violation", Credit: "Bertsekas and Tsitsiklis (1989)",
	New: func() method.Method { return &parallelADMM{} }, Problem: "dispatch", Needs: separableOnly, Exact: true,
})

// parallelADMM takes, with d = (Ax − b)/n,
//
//	xᵢ ← argmin fᵢ + λᵀAᵢ· + ρ/2‖Aᵢ(· − xᵢ) + d‖²,  λ ← λ + ρd
//
// which is the proximal Jacobian method with the penalty ρ/n and the least P.
type parallelADMM struct{ hubParams }

func (m *parallelADMM) Plan(s method.Setting) (method.Plan, error) {
	p := m.prepare(s, 1)
	share := m.Rho / blockCount(s)
	return m.planScheme(s, scheme{rho: share, groups: allAtOnce(p, m.Rho-share), finish: plainStep(1)})
}
