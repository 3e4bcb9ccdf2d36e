package constrained

import (
	"errors"

	"github.com/admmsim/admmsim/algorithms/internal/method"
)

var linearizedADMMEntry = twoBlockEntry(method.Entry{
	Name: "linearized-admm", Help: "a projected gradient step in place of each subproblem", Credit: "Gao, Jiang and Zhang (2018)",
	New: func() method.Method { return &linearizedADMM{} }, Exact: true, Nonconvex: true,
})

// linearizedADMM takes, with [·] the prox of a block's bounds and l1 term,
//
//	x ← [x − α∇ₓL(x, y, λ)]
//	y ← [y − β∇ᵧL(x, y, λ)]
//	λ ← λ + ρ(Ax + By − b)
type linearizedADMM struct {
	hubParams
	Alpha float64 `param:"alpha" is:"positive" auto:"just under 1/(L + rho·‖A‖²), L being the block's largest curvature" help:"the first block's step"`
	Beta  float64 `param:"beta" is:"positive" auto:"likewise" help:"the second block's step"`
}

func (m *linearizedADMM) Plan(s method.Setting) (method.Plan, error) { return m.plan(s, 0, 0) }

func (m *linearizedADMM) plan(s method.Setting, noise, decay float64) (method.Plan, error) {
	p := m.prepare(s, 1)
	var proximal [2]proximalTerm
	for i, step := range []*float64{&m.Alpha, &m.Beta} {
		if decay != 0 && len(p.Blocks[i].G) > 0 {
			return method.Plan{}, errors.New("its shrinking step takes bounds, but no local inequalities; use linearized-admm")
		}
		longest := 1 / curvatureBound(&p.Blocks[i], m.Rho)
		method.Derive(step, func() float64 { return longest / margin })
		warnUnlessBelow(s, []string{"alpha", "beta"}[i], *step, longest)
		proximal[i] = proximalTerm{weight: 1 / *step, linearizes: everyTerm, noise: noise, decay: decay}
	}
	return m.planScheme(s, scheme{rho: m.Rho, groups: oneByOne(p), proximal: proximal[:], finish: plainStep(1)})
}
