package constrained

import (
	"errors"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/method"
)

var proximalLinearizedADMMEntry = inTurns(method.Entry{
	Name: "proximal-linearized-admm", Help: "a plain prox for all blocks but the last at once, then a gradient step for the last", Credit: "Liu, Shen and Gu (2019)",
	New: func() method.Method { return &proximalLinearizedADMM{} }, Problem: "sharing", Exact: true, Nonconvex: true,
})

// proximalLinearizedADMM takes, with lᵢ the gradient of L − fᵢ in xᵢ,
//
//	xᵢ ← argmin fᵢ + lᵢᵀ· + τₓ/2‖· − xᵢ‖², all at once
//	y ← y − ∇ᵧL/τᵧ
//	λ ← λ + ρ(Ax + By − b)
type proximalLinearizedADMM struct {
	hubParams
	ProxX *float64 `param:"prox-x" is:"positive" auto:"just over the curvature of what is linearized" help:"each block but the last adds prox-x/2·‖x − its last x‖²"`
	ProxY *float64 `param:"prox-y" is:"positive" auto:"likewise" help:"the last block's step is 1/prox-y"`
}

func (m *proximalLinearizedADMM) Plan(s method.Setting) (method.Plan, error) {
	p := m.smoothLast(s)
	last := len(p.Blocks) - 1
	if last == 0 {
		return method.Plan{}, errors.New("it needs at least two blocks; raise --agents")
	}
	gain, _ := gainAndRank(sideBySide(p.Blocks[:last], constraintRows))
	joint := jointLipschitz(p)
	x := defaultAbove(s, "prox-x", &m.ProxX, joint+m.Rho*gain)
	y := defaultAbove(s, "prox-y", &m.ProxY, joint+curvatureBound(&p.Blocks[last], m.Rho))
	proximal := slices.Repeat([]proximalTerm{{weight: x, linearizes: jointTerm | penaltyTerm}}, last)
	proximal = append(proximal, proximalTerm{weight: y, linearizes: everyTerm})
	return m.planScheme(s, scheme{rho: m.Rho, groups: []group{{size: last}, {size: 1}}, proximal: proximal, finish: plainStep(1)})
}
