package constrained

import (
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

var gaussSeidelADMMEntry = inTurns(method.Entry{
	Name: "gauss-seidel-admm", Help: "classic ADMM on many blocks, one after another; it can diverge", Credit: "Han and Yuan (2012)",
	New: func() method.Method { return &gaussSeidelADMM{} }, Problem: "qp", Needs: separableOnly, Exact: true,
})

// gaussSeidelADMM takes xᵢ ← argmin L for each i in turn, and then λ ← λ + ρ(Ax − b).
type gaussSeidelADMM struct{ hubParams }

func (m *gaussSeidelADMM) Plan(s method.Setting) (method.Plan, error) {
	p := m.prepare(s, blockCount(s))
	flat := 0
	for i := range p.Blocks {
		if curvature, _ := p.Blocks[i].Curvature(); curvature == 0 {
			flat++
		}
	}
	warnUnless(s, len(p.Blocks) < 3 || flat < 2, "%d of the blocks are not strongly convex, where the theory allows one", flat)
	plan, err := m.planScheme(s, scheme{rho: m.Rho, groups: oneByOne(p), finish: plainStep(1)})
	if m.OnLoss != neighbor.Hold && !s.Late {
		plan.Advice = func() string { return "lower rho if the blocks are strongly convex, or use back-substitution-admm" }
	}
	return plan, err
}
