// Package penalty holds the rules for ADMM's parameters on a graph, which the methods
// derive their defaults from and the analyses quote.
package penalty

import (
	"math"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/channel/topology"
)

// Default balances the costs' typical curvature h against the graph's:
//
//	p = h/√(λ₂(D − A)·λmax(D + A))
//
// λmax counts as at most 5 times the mean degree, since beyond that it speaks of
// one hub and not of the many agents around it.
func Default(g *topology.Graph, p *problem.Consensus) float64 {
	spectrum := g.Spectrum()
	if spectrum.Connectivity <= 0 {
		return p.MinCurvature / 10 // an agent alone has nobody to balance against
	}
	meanDegree := 2 * float64(g.EdgeCount()) / float64(g.Len())
	return p.TypicalCurvature() / math.Sqrt(spectrum.Connectivity*min(spectrum.SignlessMax, 5*meanDegree))
}

// StableRatio is the β/μ below which MB-ADM is stable for every μ when no
// message is late: 4/(3ν), with ν the normalised Laplacian's largest eigenvalue.
func StableRatio(g *topology.Graph) float64 { return 4 / (3 * max(g.Spectrum().NormalizedMax, 1)) }
