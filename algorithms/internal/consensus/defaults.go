package consensus

import (
	"fmt"
	"math"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/penalty"
)

func defaultPenalty(s method.Setting) float64 { return penalty.Default(s.Graph, s.Consensus()) }

// meanCurvature is √(m·M), with m and M the extreme eigenvalues of the agents' mean Hessian.
func meanCurvature(p *problem.Consensus) float64 {
	return math.Sqrt(p.MinCurvature) * math.Sqrt(p.MaxCurvature)
}

// largestCurvature is the Lipschitz constant L of the steepest agent's gradient.
func largestCurvature(p *problem.Consensus) float64 {
	largest := p.MaxCurvature
	for _, cost := range p.Costs {
		_, steepest := cost.Curvature()
		largest = max(largest, steepest)
	}
	return largest
}

// stableStep is (1 + λmin(W))/L, below which a mixing and a gradient step
// together are stable.
func stableStep(s method.Setting) float64 {
	lowest, _ := s.Graph.MetropolisRange()
	return (1 + lowest) / largestCurvature(s.Consensus())
}

// The default steps are this project's, found by experiment. In each, the first term keeps the
// steepest agent stable, and the second balances the speed of descent against that of mixing.
// L is the largest curvature of any agent, and h = √(mM) that of the agents' mean.

// trackingStep is 0.75·min(1/L, gap/h).
func trackingStep(s method.Setting) float64 {
	p := s.Consensus()
	return 0.75 * min(1/largestCurvature(p), neighbor.Gap(s.Graph)/meanCurvature(p))
}

// primalDualStep is min(1/L, √gap/h).
func primalDualStep(s method.Setting) float64 {
	return min(1/largestCurvature(s.Consensus()), balancedStep(s))
}

// balancedStep is √gap/h.
func balancedStep(s method.Setting) float64 {
	return math.Sqrt(neighbor.Gap(s.Graph)) / meanCurvature(s.Consensus())
}

// planWithStep fills in a method's step, if the user left it out, and advises a lower one on divergence.
func planWithStep(s method.Setting, step *float64, usual func(method.Setting) float64, newAgent func(int) actor.Agent) method.Plan {
	method.Derive(step, func() float64 { return usual(s) })
	plan := method.Plan{NewAgent: newAgent, Advice: func() string { return adviseDefault("lower step", usual(s)) }}
	plan.Traits.TakesGradients = true
	return plan
}

// adviseDefault words the advice to change a parameter, and quotes its default.
func adviseDefault(what string, value float64) string {
	return fmt.Sprintf("%s: the default here is %.4g", what, value)
}
