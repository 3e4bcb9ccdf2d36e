package consensus

import (
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/problem"
)

// withTangentCosts returns a copy of the problem whose proxes are so many
// gradient steps, with τ the given share of each agent's largest curvature.
func withTangentCosts(p *problem.Consensus, share float64, steps int) *problem.Consensus {
	inexact := *p
	inexact.Costs = make([]problem.Cost, len(p.Costs))
	for i, cost := range p.Costs {
		_, steepest := cost.Curvature()
		inexact.Costs[i] = tangentCost{Cost: cost, tau: share * steepest, steps: steps, dim: p.Dim}
	}
	return &inexact
}

// tangentCost is a cost whose prox replaces the smooth part by its tangent at the starting
// point, plus τ/2 times the squared distance from there; and then does so again from where it got to.
type tangentCost struct {
	problem.Cost
	tau        float64
	steps, dim int
}

// newSampledLocal is newLocal for a problem that may have tangent costs, whose gradients --batch samples.
func newSampledLocal(s method.Setting, p *problem.Consensus, agent int, weight float64) local {
	c, tangent := p.Costs[agent].(tangentCost)
	if !tangent {
		return newLocal(p, agent, weight)
	}
	c.Cost = s.Sample(c.Cost, agent)
	return localOf(c, p.Dim, weight)
}

func (c tangentCost) Prox(w float64) problem.Prox {
	return &tangentProx{tangentCost: c, weight: c.tau + w, gradient: make([]float64, c.dim)}
}

type tangentProx struct {
	tangentCost
	weight   float64
	gradient []float64
}

func (p *tangentProx) Solve(x, v []float64) {
	for range p.steps {
		p.Gradient(p.gradient, x)
		for k := range x {
			x[k] = (p.tau*x[k] - p.gradient[k] - v[k]) / p.weight
		}
		p.Shrink(x, p.weight)
	}
}

// localStepsParam is the parameter of the ADMMs with a hub that makes a worker's solve inexact.
type localStepsParam struct {
	LocalSteps int `param:"local-steps" is:"positive" auto:"none: the prox is exact" help:"so many proximal gradient steps from the worker's last x, in place of the exact prox"`
}

// workers returns the problem with the proxes that the workers take.
func (m localStepsParam) workers(p *problem.Consensus) *problem.Consensus {
	if m.LocalSteps == 0 {
		return p
	}
	return withTangentCosts(p, 1, m.LocalSteps)
}
