package problem

import (
	"cmp"
	"math"

	"github.com/admmsim/admmsim/algorithms/internal/grid"
)

// gridGauge measures the largest of the relative gap in cost, Σ|mismatch of the tie flows|/Σ|load|, and
// the worst relative overload of a line in the true flows of the dispatch. Its solution is the outputs in MW,
// and its violation the mismatch in MW. The disagreement has the angles too: while they differ, multipliers still move.
type gridGauge struct {
	*linkedGauge
	flow          *grid.Flow
	demand, loads float64   // Σ load and Σ|load|
	outputs       []float64 // scratch
}

func newGridGauge(l *linkedGauge) *gridGauge {
	g := &gridGauge{linkedGauge: l, flow: l.grid.NewFlow(), outputs: make([]float64, len(l.grid.Generators))}
	g.demand, g.loads = l.grid.Demand()
	g.loads = cmp.Or(g.loads, 1)
	return g
}

// dispatch gathers the generators' outputs from the areas' estimates.
func (g *gridGauge) dispatch(estimates [][]float64) []float64 {
	for i, area := range g.grid.Areas {
		for place, k := range area.Generators {
			g.outputs[k] = estimates[i][place]
		}
	}
	return g.outputs
}

func (g *gridGauge) Measure(estimates [][]float64) Measures {
	var mismatch, angles, overload, supply float64
	for k := range g.grid.TieLines {
		mismatch += math.Abs(g.mismatch(2*k, estimates))
		angles += math.Abs(g.mismatch(2*k+1, estimates)) * math.Sqrt(g.Ties[2*k+1].Penalty/g.Ties[2*k].Penalty) // as a flow
	}
	outputs := g.dispatch(estimates)
	for k, flow := range g.flow.Of(outputs) {
		overload = max(overload, g.grid.Lines[k].Overload(flow))
	}
	for _, p := range outputs {
		supply += p
	}
	// Once each area meets its own balances, the whole grid's is off by no more than the ties are.
	mismatch = max(mismatch, math.Abs(supply-g.demand))
	return Measures{
		Error:        max(g.gap(estimates), mismatch/g.loads, overload),
		Disagreement: (mismatch + angles) / g.loads, Violation: mismatch * g.grid.Base,
	}
}

func (g *gridGauge) Solution(estimates [][]float64) (megawatts []float64) {
	for _, p := range g.dispatch(estimates) {
		megawatts = append(megawatts, p*g.grid.Base)
	}
	return megawatts
}

func (g *gridGauge) Optimum() []float64 {
	if !g.unique {
		return nil
	}
	return g.Solution(g.optimum)
}

// InUnits gives the area's outputs in MW and then, by neighbour and line, the prices at its ties in $/MWh.
func (g *gridGauge) InUnits(agent int, estimate []float64) (converted []float64) {
	p := g.Parts[agent]
	for _, output := range estimate[:len(g.grid.Areas[agent].Generators)] {
		converted = append(converted, output*g.grid.Base)
	}
	for r, multiplier := range g.linkedGauge.InUnits(agent, estimate)[p.Dim():] {
		if t := p.Shared[r].Tie; t%2 == 0 {
			if g.Ties[t].Ends[1] == agent { // it receives the flow, and pays
				multiplier = -multiplier
			}
			converted = append(converted, multiplier/g.grid.Base)
		}
	}
	return converted
}

func generatorNames(d *grid.Division) (names []string) {
	for _, generator := range d.Generators {
		names = append(names, generator.Name)
	}
	return names
}
