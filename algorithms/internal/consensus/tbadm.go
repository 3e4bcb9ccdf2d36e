package consensus

import (
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
	"github.com/admmsim/admmsim/internal/trait"
)

var tbADMEntry = method.Entry{
	Name: "tb-adm", Help: "two-block decentralized ADMM, also called consensus ADMM", Credit: "Ling et al. (2012), Shi et al. (2014)",
	New:        func() method.Method { return &tbADM{parallelRule: parallelRule{OnLoss: neighbor.Wave}} },
	Schedulers: everyScheduler,
	OnLoss:     neighbor.WavesOnLoss, Exact: true, Penalty: "c",
}

// tbADM takes
//
//	x ← argmin f(y) + αᵀy + cΣ‖y − (x + xⱼ)/2‖²
//	α ← α + cΣ(x − xⱼ)
//
// which is MB-ADM with μ = c, β = c/2 and α = 2λ.
type tbADM struct {
	C float64 `param:"c" is:"positive" auto:"from the curvature and the graph's spectrum" help:"penalty"`
	parallelRule
}

func (m *tbADM) Plan(s method.Setting) (method.Plan, error) {
	if err := m.settle(s, neighbor.Wave, 0.5); err != nil {
		return method.Plan{}, err
	}
	method.Derive(&m.C, func() float64 { return defaultPenalty(s) })
	same := mbADM{Mu: m.C, Beta: m.C / 2, parallelRule: m.parallelRule}
	plan := same.plan(s)
	plan.Traits.TwoBlock = &trait.TwoBlockADMM{C: m.C}
	if m.OnLoss == neighbor.Wave {
		plan.Traits.Relaxed = &trait.RelaxedADMM{Rho: 2 * m.C, Alpha: 0.5}
	}
	return plan, nil
}
