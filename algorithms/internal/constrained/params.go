package constrained

import (
	"cmp"

	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/problem"
)

// penaltyParam is the parameter that all the coupled methods have.
type penaltyParam struct {
	Rho float64 `param:"rho" is:"positive" auto:"from the blocks' curvature" help:"penalty"`
}

// prepare returns the problem, and gives ρ its default, which is shared among the blocks that step
// on one constraint at once. Where MCP or SCAD makes a block's cost curve downward by μ, it is at
// least 3μ: with two blocks and A = I, a stationary point can repel the iterates below 2μ.
func (m *penaltyParam) prepare(s method.Setting, blocksAtOnce float64) *problem.Coupled {
	p := coupled(s)
	var downward float64
	for i := range p.Blocks {
		upward, _ := p.Blocks[i].Curvature()
		downward = max(downward, p.Blocks[i].Concavity()-upward)
	}
	method.Derive(&m.Rho, func() float64 { return max(p.Penalty/blocksAtOnce, 3*downward) })
	warnUnless(s, m.Rho >= 2*downward, "rho=%.4g is below %.4g, twice the steepest downward curvature of any block's cost", m.Rho, 2*downward)
	return p
}

// hubParams holds the parameters that most methods with a hub have.
type hubParams struct {
	penaltyParam
	hubRule
}

// dualStep is the parameter of the methods with one dual step of any length.
type dualStep struct {
	Step float64 `param:"step" is:"positive" help:"dual step, as a multiple of rho"`
}

// euclidean gives every block P = prox·I. The default of prox is ρ times the largest ‖Aᵢ‖².
func euclidean(p *problem.Coupled, prox **float64, rho float64) []proximalTerm {
	var gain float64
	for i := range p.Blocks {
		gain = max(gain, p.Blocks[i].Gain())
	}
	*prox = cmp.Or(*prox, new(rho*gain))
	return forEvery(p, proximalTerm{weight: **prox})
}

func blockCount(s method.Setting) float64 { return float64(len(coupled(s).Blocks)) }

func coupled(s method.Setting) *problem.Coupled { return s.Problem.(*problem.Coupled) }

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
