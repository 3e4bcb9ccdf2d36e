package constrained

import (
	"math"

	"github.com/admmsim/admmsim/algorithms/internal/method"
)

var symmetricADMMEntry = twoBlockEntry(method.Entry{
	Name: "symmetric-admm", Help: "a dual step after each of the two blocks", Credit: "He, Ma and Yuan (2016)",
	New: func() method.Method { return &symmetricADMM{twoSteps: defaultTwoSteps} }, Exact: true, Nonconvex: true,
})

// twoSteps holds the parameters of the methods with a dual step after each of two groups.
type twoSteps struct {
	R float64 `param:"r" help:"dual step after the first group, as a multiple of rho"`
	S float64 `param:"s" help:"dual step after the second"`
}

var defaultTwoSteps = twoSteps{R: 0.5, S: 1}

// symmetric takes a dual step after each group. The second group sees the
// half-updated λ, which the survey's two-block box misprints as the old one.
func (m twoSteps) symmetric(rho float64, groups []group) scheme {
	return scheme{rho: rho, groups: groups, halfStep: m.R, finish: func(h *schemeHub) {
		h.acceptFirst(groups[0].size, 1)
		h.ascend(m.R, h.held)
		h.accept(1)
		h.ascend(m.S, h.held)
	}}
}

// symmetricADMM takes
//
//	x ← argmin L(·, y, λ),  λ ← λ + rρ(Ax + By − b)
//	y ← argmin L(x, ·, λ),  λ ← λ + sρ(Ax + By − b)
type symmetricADMM struct {
	hubParams
	twoSteps
}

func (m *symmetricADMM) Plan(s method.Setting) (method.Plan, error) {
	p := m.prepare(s, 1)
	warnUnless(s, m.S > 0 && m.R+m.S > 0 && math.Abs(m.R) < min(1, 1+m.S-m.S*m.S),
		"r=%g and s=%g do not meet s > 0, r + s > 0 and |r| < min(1, 1 + s − s²)", m.R, m.S)
	return m.planScheme(s, m.symmetric(m.Rho, oneByOne(p)))
}
