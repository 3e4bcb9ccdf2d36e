package theory

import (
	"slices"

	"github.com/admmsim/admmsim/channel/topology"
)

// facts describe a graph, connected or not.
type facts struct {
	Agents           int `json:"agents"`
	Edges            int `json:"edges"`
	Components       int `json:"components"`
	LargestComponent int `json:"largest_component"` // its number of agents

	MinDegree  int     `json:"min_degree"`
	MeanDegree float64 `json:"mean_degree"`
	MaxDegree  int     `json:"max_degree"`
	Colors     int     `json:"colors"` // that the color scheduler finds; fewer may be possible

	// These four are those of a [topology.Spectrum].
	Connectivity  float64 `json:"algebraic_connectivity"`
	SignlessMax   float64 `json:"signless_laplacian_max"`
	NormalizedMax float64 `json:"normalized_laplacian_max"`
	SpectrumExact bool    `json:"spectrum_exact"`
}

// factsOf takes time linear in the size of a large graph.
func factsOf(g *topology.Graph) facts {
	if g.Len() == 0 {
		return facts{}
	}
	parts, spectrum := g.Components(), g.Spectrum()
	f := facts{
		Agents: g.Len(), Edges: g.EdgeCount(), Components: len(parts), LargestComponent: len(parts[0]),
		MinDegree: g.Degree(0), MeanDegree: 2 * float64(g.EdgeCount()) / float64(g.Len()), Colors: slices.Max(g.Colors()) + 1,
		Connectivity: spectrum.Connectivity, SignlessMax: spectrum.SignlessMax, NormalizedMax: spectrum.NormalizedMax,
		SpectrumExact: spectrum.Exact,
	}
	for i := range g.Len() {
		f.MinDegree, f.MaxDegree = min(f.MinDegree, g.Degree(i)), max(f.MaxDegree, g.Degree(i))
	}
	return f
}
