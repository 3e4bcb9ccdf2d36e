package constrained

import "github.com/admmsim/admmsim/algorithms/internal/method"

var classicADMMEntry = twoBlockEntry(method.Entry{
	Name: "classic-admm", Help: "two blocks in turn, then the multiplier", Credit: "Gabay and Mercier (1976)",
	New: func() method.Method { return &classicADMM{dualStep: dualStep{1}} }, Exact: true, Nonconvex: true,
})

// classicADMM takes
//
//	x ← argmin L(·, y, λ)
//	y ← argmin L(x, ·, λ)
//	λ ← λ + step·ρ(Ax + By − b)
type classicADMM struct {
	hubParams
	dualStep
}

func (m *classicADMM) Plan(s method.Setting) (method.Plan, error) {
	p := m.prepare(s, 1)
	warnUnlessBelow(s, "step", m.Step, goldenRatio)
	return m.planScheme(s, scheme{rho: m.Rho, groups: oneByOne(p), finish: plainStep(m.Step)})
}
