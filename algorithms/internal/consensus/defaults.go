package consensus

import (
	"math"

	"github.com/admmsim/admmsim/algorithms/internal/method"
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
