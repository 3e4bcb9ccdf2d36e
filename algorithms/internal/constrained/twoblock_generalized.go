package constrained

import (
	"cmp"
	"fmt"

	"github.com/admmsim/admmsim/algorithms/internal/method"
)

var generalizedADMMEntry = twoBlockEntry(method.Entry{
	Name: "generalized-admm", Help: "classic ADMM with a proximal term on each block", Credit: "Deng and Yin (2016)",
	New: func() method.Method { return &generalizedADMM{dualStep: dualStep{1}} }, Exact: true, Nonconvex: true,
})

// generalizedADMM takes
//
//	x ← argmin L(·, y, λ) + ½‖· − x‖²_P
//	y ← argmin L(x, ·, λ) + ½‖· − y‖²_Q
//	λ ← λ + step·ρ(Ax + By − b)
type generalizedADMM struct {
	hubParams
	dualStep
	P         *float64 `param:"p" is:"nonnegative" auto:"just over rho·‖A‖²" help:"the first block's proximal matrix is p·I"`
	Q         *float64 `param:"q" is:"nonnegative" auto:"just over rho·‖B‖²" help:"the second block's is q·I"`
	Linearize bool     `param:"linearize" help:"take rho·AᵀA and rho·BᵀB off them, which leaves each block a plain prox"`
}

func (m *generalizedADMM) Plan(s method.Setting) (method.Plan, error) {
	p := m.prepare(s, 1)
	warnUnlessBelow(s, "step", m.Step, goldenRatio)
	var proximal [2]proximalTerm
	for i, weight := range []**float64{&m.P, &m.Q} {
		name := []string{"p", "q"}[i]
		least := m.Rho * p.Blocks[i].Gain()
		*weight = cmp.Or(*weight, new(margin*least))
		proximal[i].weight = **weight
		if m.Linearize {
			if curvature, _ := p.Blocks[i].Curvature(); curvature+**weight == 0 {
				return method.Plan{}, fmt.Errorf("with linearize, %s=0 leaves a subproblem with no minimum; raise it", name)
			}
			proximal[i] = proximalTerm{weight: defaultAbove(s, name, weight, least), linearizes: penaltyTerm}
		}
	}
	return m.planScheme(s, scheme{rho: m.Rho, groups: oneByOne(p), proximal: proximal[:], finish: plainStep(m.Step)})
}
