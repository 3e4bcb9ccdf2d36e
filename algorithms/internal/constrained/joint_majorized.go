package constrained

import (
	"cmp"
	"errors"

	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/problem"
)

var majorizedADMMEntry = atOnce(method.Entry{
	Name: "majorized-admm", Help: "all blocks at once, on a separable bound above the coupled objective", Credit: "Lu et al. (2018)",
	New: func() method.Method { return &majorizedADMM{} }, Problem: "sharing", Exact: true,
})

// majorizedADMM replaces the objective by a surrogate that lies above it, and takes
//
//	xᵢ ← argmin L with the surrogate, + prox/2‖Aᵢ(· − xᵢ)‖², all at once
//	λ ← λ + ρ(Ax − b)
//
// Each surrogate adds lipschitz/2‖· − x‖². The proximal one keeps the whole objective, the proximal gradient one
// takes the coupled term's tangent, and the Lipschitz one that of all but the l1 terms and the bounds.
// The survey's box has prox = 0, and blocks that step at once can then diverge.
type majorizedADMM struct {
	jacobianParams
	Lipschitz *float64 `param:"lipschitz" is:"nonnegative" auto:"just over the curvature of what the surrogate leaves out; for the default one, ‖C‖²" help:"the surrogate adds lipschitz/2·‖x − its last x‖²"`
	Surrogate string   `param:"surrogate" is:"proximal-gradient|proximal|lipschitz" auto:"proximal-gradient" help:"what is linearized: the coupled term, nothing, or all that is smooth"`
}

// surrogate returns the terms that are linearized, and the least weight that makes up for it.
func (m *majorizedADMM) surrogate(p *problem.Coupled) (linearizes terms, least float64) {
	m.Surrogate = cmp.Or(m.Surrogate, "proximal-gradient")
	joint := jointLipschitz(p)
	switch m.Surrogate {
	case "proximal":
		// Blocks that step at once miss CᵀC less its diagonal blocks D, and CᵀC ≤ nD.
		return 0, joint * (1 - 1/float64(len(p.Blocks)))
	case "lipschitz":
		for i := range p.Blocks {
			least = max(least, joint+curvatureBound(&p.Blocks[i], 0))
		}
		return costTerm | jointTerm, least
	}
	return jointTerm, joint
}

func (m *majorizedADMM) Plan(s method.Setting) (method.Plan, error) {
	p := m.prepare(s, blockCount(s))
	linearizes, least := m.surrogate(p)
	bound := proximalTerm{weight: defaultAbove(s, "lipschitz", &m.Lipschitz, least), linearizes: linearizes}
	if bound.weight == 0 && least > 0 && linearizes&costTerm != 0 {
		return method.Plan{}, errors.New("with surrogate=lipschitz, lipschitz=0 can leave a subproblem with no minimum; raise it")
	}
	return m.planScheme(s, scheme{rho: m.Rho, groups: m.group(s, 1), proximal: forEvery(p, bound), finish: plainStep(1)})
}
