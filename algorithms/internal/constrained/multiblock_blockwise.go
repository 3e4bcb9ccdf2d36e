package constrained

import (
	"cmp"
	"fmt"

	"github.com/admmsim/admmsim/algorithms/internal/method"
)

var blockWiseADMMEntry = inTurns(method.Entry{
	Name: "block-wise-admm", Help: "two groups in turn, the blocks of each at once", Credit: "He and Yuan (2015)",
	New: func() method.Method { return &blockWiseADMM{dualStep: dualStep{1}} }, Problem: "qp", Needs: separableOnly, Exact: true,
})

// twoGroups is the partition of the block-wise methods.
type twoGroups struct {
	hubParams
	First int      `param:"first" is:"positive" auto:"half, rounded up" help:"blocks in the first group"`
	ProxX *float64 `param:"prox-x" is:"nonnegative" auto:"just over rho times one less than the group's size" help:"each block of the first group adds prox-x/2·‖A(x − its last x)‖²"`
	ProxY *float64 `param:"prox-y" is:"nonnegative" auto:"likewise" help:"the same for the second group"`
}

func (m *twoGroups) groups(s method.Setting) ([]group, error) {
	p := m.prepare(s, blockCount(s))
	n := len(p.Blocks)
	m.First = cmp.Or(m.First, (n+1)/2)
	if m.First > n {
		return nil, fmt.Errorf("first=%d: there are only %d blocks", m.First, n)
	}
	groups := []group{{m.First, defaultAbove(s, "prox-x", &m.ProxX, float64(m.First-1)*m.Rho)}}
	if rest := n - m.First; rest > 0 {
		groups = append(groups, group{rest, defaultAbove(s, "prox-y", &m.ProxY, float64(rest-1)*m.Rho)})
	}
	return groups, nil
}

// blockWiseADMM takes
//
//	xᵢ ← argmin L + τₓ/2‖Aᵢ(· − xᵢ)‖², all of the first group at once
//	yⱼ ← argmin L + τᵧ/2‖Bⱼ(· − yⱼ)‖², all of the second
//	λ ← λ + step·ρ(Ax + By − b)
type blockWiseADMM struct {
	twoGroups
	dualStep
}

func (m *blockWiseADMM) Plan(s method.Setting) (method.Plan, error) {
	groups, err := m.groups(s)
	if err != nil {
		return method.Plan{}, err
	}
	warnUnlessBelow(s, "step", m.Step, goldenRatio)
	return m.planScheme(s, scheme{rho: m.Rho, groups: groups, finish: plainStep(m.Step)})
}
