package constrained

import "github.com/admmsim/admmsim/algorithms/internal/method"

// jacobianParams holds the parameters of a Jacobian method whose Pᵢ is a multiple of AᵢᵀAᵢ.
type jacobianParams struct {
	hubParams
	Prox *float64 `param:"prox" is:"nonnegative" auto:"just over the least that the theory allows: rho·(n − 1) at a dual step of 1" help:"each block adds prox/2·‖A(x − its last x)‖²"`
}

// group applies the bound of Deng et al., P > ρ(n/(2 − step) − 1)AᵀA, which the survey quotes for a step of 1.
func (m *jacobianParams) group(s method.Setting, step float64) []group {
	if step >= 2 {
		step = 1 // no P is enough, and the caller has warned
	}
	return allAtOnce(coupled(s), defaultAbove(s, "prox", &m.Prox, m.Rho*max(blockCount(s)/(2-step)-1, 0)))
}
