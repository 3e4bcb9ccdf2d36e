package constrained

import (
	"cmp"
	"fmt"
	"math"

	"github.com/admmsim/admmsim/algorithms/internal/method"
)

var blockWiseBackADMMEntry = inTurns(method.Entry{
	Name: "block-wise-back-substitution-admm", Help: "several groups in turn, corrected by Gaussian back substitution", Credit: "Fu et al. (2014)",
	New: func() method.Method { return &blockWiseBackADMM{substitution: defaultSubstitution} }, Problem: "qp", Needs: separableOnly, Exact: true,
})

// blockWiseBackADMM departs from the survey's print in two ways. The triangular
// matrix has (ρ + τ)AᵢᵀAᵢ on its diagonal, block by block, as the subproblems do.
// And the first group is relaxed too, since its last values enter the next round.
type blockWiseBackADMM struct {
	substitution
	Groups int      `param:"groups" is:"positive" auto:"the square root of the number of blocks, rounded up" help:"groups, of near-equal size"`
	Prox   *float64 `param:"prox" is:"nonnegative" auto:"just over rho times one less than the largest group's size" help:"each block adds prox/2·‖A(x − its last x)‖²"`
}

func (m *blockWiseBackADMM) Plan(s method.Setting) (method.Plan, error) {
	p := m.prepare(s, blockCount(s))
	n := len(p.Blocks)
	m.Groups = cmp.Or(m.Groups, int(math.Ceil(math.Sqrt(float64(n)))))
	if m.Groups > n {
		return method.Plan{}, fmt.Errorf("groups=%d: there are only %d blocks", m.Groups, n)
	}
	tau := defaultAbove(s, "prox", &m.Prox, float64((n-1)/m.Groups)*m.Rho)
	groups := make([]group, m.Groups)
	for k := range groups {
		groups[k] = group{(n + m.Groups - 1 - k) / m.Groups, tau}
	}
	return m.plan(s, groups)
}
