package constrained

import "github.com/admmsim/admmsim/algorithms/internal/method"

var semiProximalADMMEntry = inTurns(method.Entry{
	Name: "semi-proximal-admm", Help: "three blocks in turn, each with a proximal term", Credit: "Li, Sun and Toh (2015)",
	New: func() method.Method { return &semiProximalADMM{dualStep: dualStep{1}} }, Problem: "three-block:curvature=1", Needs: separableOnly, Exact: true,
})

// semiProximalADMM takes
//
//	xᵢ ← argmin L + prox/2‖· − xᵢ‖², for each i in turn
//	λ ← λ + step·ρ(Ax − b)
type semiProximalADMM struct {
	hubParams
	dualStep
	Prox *float64 `param:"prox" is:"nonnegative" auto:"rho times the largest ‖Aᵢ‖²" help:"each block adds prox/2·‖x − its last x‖²"`
}

func (m *semiProximalADMM) Plan(s method.Setting) (method.Plan, error) {
	p := m.prepare(s, blockCount(s))
	warnUnlessBelow(s, "step", m.Step, goldenRatio)
	if n := len(p.Blocks); n > 2 {
		curvature, _ := p.Blocks[1].Curvature()
		warnUnless(s, n == 3 && curvature > 0, "the theory is for three blocks, of which the second is strongly convex")
	}
	return m.planScheme(s, scheme{rho: m.Rho, groups: oneByOne(p), proximal: euclidean(p, &m.Prox, m.Rho), finish: plainStep(m.Step)})
}
