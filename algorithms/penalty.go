package algorithms

import (
	"math"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/channel/topology"
)

// DefaultPenalty balances the costs' curvature against the graph's:
//
//	p = √(m·M / (λ₂(D − A)·λmax(D + A)))
//
// with m and M the extreme eigenvalues of the agents' mean Hessian.
func DefaultPenalty(g *topology.Graph, p *problem.Consensus) float64 {
	spectrum := g.Spectrum()
	if spectrum.Connectivity <= 0 {
		return p.MinCurvature / 10 // an agent alone has nobody to balance against
	}
	return meanCurvature(p) / math.Sqrt(spectrum.Connectivity*spectrum.SignlessMax)
}

// meanCurvature is √(m·M).
func meanCurvature(p *problem.Consensus) float64 {
	return math.Sqrt(p.MinCurvature) * math.Sqrt(p.MaxCurvature)
}

// StableRatio is the β/μ below which MB-ADM is stable for every μ when no
// message is late: 4/(3ν), with ν the normalised Laplacian's largest eigenvalue.
func StableRatio(g *topology.Graph) float64 { return 4 / (3 * max(g.Spectrum().NormalizedMax, 1)) }

// derive fills in a positive parameter that the user left out.
func derive(parameter *float64, value func() float64) {
	if *parameter == 0 {
		*parameter = value()
	}
}
