package algorithms

var tbADMEntry = Entry{
	Name: "tb-adm", Help: "two-block decentralized ADMM, also called consensus ADMM", Credit: "Ling et al. (2012), Shi et al. (2014)",
	New:        func() Method { return &tbADM{lossRule: lossRule{heal}} },
	Schedulers: []Scheduler{Sync, Color, Async},
	OnLoss:     healsOnLoss, Exact: true, Penalty: "c",
}

// tbADM takes
//
//	x ← argmin f(y) + αᵀy + cΣ‖y − (x + xⱼ)/2‖²
//	α ← α + cΣ(x − xⱼ)
//
// which is MB-ADM with μ = c, β = c/2 and α = 2λ.
type tbADM struct {
	C float64 `param:"c" is:"positive" auto:"from the curvature and the graph's spectrum" help:"penalty"`
	lossRule
}

func (m *tbADM) Plan(s Setting) (Plan, error) {
	derive(&m.C, func() float64 { return DefaultPenalty(s.Graph, s.Consensus()) })
	same := mbADM{Mu: m.C, Beta: m.C / 2, lossRule: m.lossRule}
	return same.plan(s)
}
