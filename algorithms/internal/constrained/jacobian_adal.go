package constrained

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/problem"
)

var adalEntry = atOnce(method.Entry{
	Name: "adal", Help: "all blocks at once; a short primal step comes before the dual one", Credit: "Chatzipanagiotis, Dentcheva and Zavlanos (2015)",
	New: func() method.Method { return &adal{} }, Problem: "dispatch", Needs: separableOnly, Exact: true,
})

// adal takes
//
//	x̂ᵢ = argmin L, all at once
//	x ← x + step·(x̂ − x)
//	λ ← λ + step·ρ(Ax − b)
type adal struct {
	hubParams
	Step float64 `param:"step" is:"positive" auto:"just under 1/q, where at most q blocks share a constraint" help:"primal and dual step"`
}

func (m *adal) Plan(s method.Setting) (method.Plan, error) {
	p := m.prepare(s, 1)
	longest := 1 / mostBlocksPerConstraint(p)
	method.Derive(&m.Step, func() float64 { return longest / margin })
	warnUnlessBelow(s, "step", m.Step, longest)
	return m.planScheme(s, scheme{rho: m.Rho, groups: allAtOnce(p, 0), finish: func(h *schemeHub) {
		h.accept(m.Step)
		h.ascend(m.Step, h.held)
	}})
}

// mostBlocksPerConstraint is the largest number of blocks that appear in one constraint.
func mostBlocksPerConstraint(p *problem.Coupled) float64 {
	counts := make([]float64, len(p.B))
	for _, b := range p.Blocks {
		for j, row := range b.A {
			if floats.Norm(row, math.Inf(1)) > 0 {
				counts[j]++
			}
		}
	}
	return max(slices.Max(counts), 1)
}
