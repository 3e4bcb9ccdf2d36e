package constrained

import "github.com/admmsim/admmsim/algorithms/internal/method"

var proximalJacobianADMMEntry = atOnce(method.Entry{
	Name: "proximal-jacobian-admm", Help: "all blocks at once, each held near its last value", Credit: "Deng et al. (2017)",
	New: func() method.Method { return &proximalJacobianADMM{dualStep: dualStep{1}} }, Problem: "dispatch", Needs: separableOnly, Exact: true,
})

// proximalJacobianADMM takes
//
//	xᵢ ← argmin L + prox/2‖Aᵢ(· − xᵢ)‖², all at once
//	λ ← λ + step·ρ(Ax − b)
type proximalJacobianADMM struct {
	jacobianParams
	dualStep
}

func (m *proximalJacobianADMM) Plan(s method.Setting) (method.Plan, error) {
	m.prepare(s, blockCount(s))
	warnUnlessBelow(s, "step", m.Step, 2)
	return m.planScheme(s, scheme{rho: m.Rho, groups: m.group(s, m.Step), finish: plainStep(m.Step)})
}
