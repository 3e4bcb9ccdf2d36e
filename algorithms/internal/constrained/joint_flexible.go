package constrained

import "github.com/admmsim/admmsim/algorithms/internal/method"

var flexibleCoupledADMMEntry = inTurns(method.Entry{
	Name: "flexible-coupled-admm", Help: "coupled-admm whose blocks are active at random or in turn", Credit: "Hong, Luo and Razaviyayn (2016)",
	New: func() method.Method { return &flexibleCoupledADMM{Active: 0.5} }, Problem: "sharing:joint=0", Exact: true, Nonconvex: true,
	OnLoss: "a block with no new price repeats its report, and the multiplier waits for the last block (damp)",
})

// flexibleCoupledADMM moves λ only when y has moved, which keeps Bᵀλ = −∇h(y) as
// the proof needs. The survey's box moves it in every round.
type flexibleCoupledADMM struct {
	hubParams
	Active float64 `param:"active" is:"probability" help:"chance that a block steps in a round"`
	method.Activation
}

func (m *flexibleCoupledADMM) Plan(s method.Setting) (method.Plan, error) {
	p := m.smoothLast(s)
	warnUnless(s, m.Active > 0, "at active=0 no block ever steps")
	warnUnless(s, len(p.D) == 0, "the theory is for an objective with no coupled term beside the last block's")
	random := method.SharedRandom(s.Seed)
	awake, err := m.Awake(m.Active, func(round, i int) bool { return random.Uniform(round, i, i) >= 1-m.Active })
	if err != nil {
		return method.Plan{}, err
	}
	return m.planScheme(s, scheme{rho: m.Rho, groups: oneByOne(p), awake: awake, finish: func(h *schemeHub) {
		h.accept(1)
		if h.lastIsFresh {
			h.damping = 1 // a block that sits out is no fault here
			h.ascend(1, h.held)
		}
	}})
}
