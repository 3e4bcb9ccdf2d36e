package problem

import (
	"errors"
	"slices"
)

var linkedEntries = []Entry{
	{"min-cost-flow", "nodes meet their demands from their own plants, or over the graph's edges, which have tolls and capacities", ClassLinked,
		func() Model { return &flowModel{Curvature: 0.2} }},
	{"dc-opf", "DC optimal power flow of a MATPOWER case, or of a generated grid; its areas are the agents", ClassLinked,
		func() Model { return &powerFlowModel{Model: "matpower"} }},
	{"matrices", "a constrained or linked problem of your own, in the data.csv that export writes", ClassOfFile,
		func() Model { return &matricesModel{} }},
}

// flowModel gives each agent a demand, a plant that could meet it, and its own copy of the flow on each of its edges.
// Each end pays half of an edge's toll. Plants differ widely in price, so the cheap ones export until edges are full.
type flowModel struct {
	Curvature float64 `param:"curvature" is:"nonnegative" help:"an output or a flow v also costs curvature·v²/2; 0 makes it a linear programme"`
}

func (m *flowModel) Build(src Source) (Problem, error) {
	if err := checkSynthetic(src); err != nil {
		return nil, err
	}
	if src.Neighbors == nil {
		return nil, errors.New("the Source has no Neighbors for the flow to follow")
	}
	between := func(low, high float64) float64 { return low + (high-low)*src.Rand.Float64() }
	parts := make([]Part, src.Agents)
	for i := range parts {
		// The unknowns are the plant's output, and the flow out along each edge.
		dim, demand := 1+len(src.Neighbors(i)), between(0.5, 2)
		p := Part{
			H:      diagonal(slices.Repeat([]float64{m.Curvature / 2}, dim)),
			Linear: make([]float64, dim), L1: make([]float64, dim), Lower: make([]float64, dim), Upper: make([]float64, dim),
			E: [][]float64{slices.Repeat([]float64{-1}, dim)}, Equal: []float64{demand},
		}
		p.H[0][0], p.Linear[0], p.Upper[0], p.E[0][0] = m.Curvature, between(1, 10), demand*between(1, 4), 1
		parts[i] = p
	}
	var links []Link
	for i := range parts {
		for _, j := range src.Neighbors(i) {
			if j < i {
				continue
			}
			link, toll, capacity := Link{Ends: [2]int{i, j}}, between(0.1, 1), between(0.3, 1.5)
			for end, agent := range link.Ends {
				p, k := &parts[agent], 1+slices.Index(src.Neighbors(agent), link.Ends[1-end])
				p.L1[k], p.Lower[k], p.Upper[k] = toll/2, -capacity, capacity
				link.C[end] = [][]float64{make([]float64, len(p.Linear))}
				link.C[end][0][k] = float64(1 - 2*end) // what leaves one end enters the other
			}
			links = append(links, link)
		}
	}
	return orNil(NewLinked(parts, links))
}

// orNil is for a Build, whose Problem must be nil on failure.
func orNil[P Problem](p P, err error) (Problem, error) {
	if err != nil {
		return nil, err
	}
	return p, nil
}
