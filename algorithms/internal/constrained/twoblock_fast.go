package constrained

import (
	"cmp"
	"math"

	"github.com/admmsim/admmsim/algorithms/internal/method"
)

var fastADMMEntry = twoBlockEntry(method.Entry{
	Name: "fast-admm", Help: "classic ADMM with Nesterov's extrapolation, for strongly convex blocks", Credit: "Goldstein et al. (2014)",
	New: func() method.Method { return &fastADMM{} }, Problem: "two-block-lasso:l2=20",
	OnLoss: dampsOnLoss + "; the momentum starts again", Exact: true,
})

// fastADMM takes a round of classic ADMM from (ŷ, λ̂), and extrapolates those anew from (y, λ).
type fastADMM struct{ hubParams }

func (m *fastADMM) Plan(s method.Setting) (method.Plan, error) {
	given := m.Rho
	p := m.prepare(s, 1)
	x, y := &p.Blocks[0], &p.Blocks[1]
	f, _ := x.Curvature()
	g, _ := y.Curvature()
	warnUnless(s, f > 0 && g > 0 && y.Smooth(), "both blocks should be strongly convex, and the second quadratic with no bounds")
	// Goldstein et al. prove their rate for ρ³ ≤ σ_f·σ_g²/(‖A‖²‖B‖⁴).
	most := math.Cbrt(f / x.Gain() * (g / y.Gain()) * (g / y.Gain()))
	if most > 0 && !math.IsInf(most, 0) {
		m.Rho = cmp.Or(given, most/margin)
		warnUnlessBelow(s, "rho", m.Rho, most)
	}
	return m.planScheme(s, scheme{rho: m.Rho, groups: oneByOne(p), finish: func(h *schemeHub) {
		h.accept(1)
		h.ascend(1, h.held)
		h.extrapolate()
	}})
}

// extrapolate is Nesterov's step on the whole state v:
//
//	a⁺ = (1 + √(1 + 4a²))/2,  v̂ = v + (a − 1)/a⁺·(v − v⁻)
func (h *schemeHub) extrapolate() {
	if h.damping < 1 {
		h.momentum = 1
	}
	next := (1 + math.Sqrt(1+4*h.momentum*h.momentum)) / 2
	for k, v := range h.state {
		h.state[k] = v + (h.momentum-1)/next*(v-h.past[k])
		h.past[k] = v
	}
	h.momentum = next
}
