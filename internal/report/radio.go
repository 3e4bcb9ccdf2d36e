package report

import (
	"slices"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/named"
	"github.com/admmsim/admmsim/internal/sketch"
)

func radioFacts(r *bench.Radio) []Fact {
	if r == nil {
		return nil
	}
	return []Fact{
		{"frames", grouped(r.Frames)}, {"airtime", threeDigits(r.AirtimeSeconds) + " s"},
		{"energy", threeDigits(r.EnergyJoules) + " J"}, {"worst agent's energy", threeDigits(r.WorstEnergyJoules) + " J"},
	}
}

// energyOf is the x of a run's error against its energy.
func energyOf(p bench.Point) float64 {
	joules, _ := p.Measures.Get(named.Energy) // only a run with a radio is asked
	return joules
}

// energyMap has a scale from zero, which does not make much of agents that all spend about the same.
func energyMap(s *bench.Setup, r *bench.Radio, drawn *sketch.Sketch) Figure {
	joules := make([]float64, len(drawn.Nodes))
	for i, node := range drawn.Nodes {
		joules[i] = r.AgentJoules[node.Agent]
	}
	note := "From " + threeDigits(slices.Min(r.AgentJoules)) + " to " + threeDigits(r.WorstEnergyJoules) + " J. "
	if s.Algorithm.Hub {
		note += "The square is the hub, which used " + threeDigits(r.AgentJoules[s.Graph.Len()]) + " J. "
	}
	scale := newColorScale("energy (J)", false, []float64{0, r.WorstEnergyJoules})
	return Figure{
		Name: "network-energy", Title: "The network, by each agent’s energy", Note: note + drawn.Omitted,
		body: []painter{&networkMap{Sketch: drawn, nodes: joules, scale: scale}, scale},
	}
}
