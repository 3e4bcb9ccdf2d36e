package problem

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// consensusGauge measures by ‖X − 1x*‖²/n = Σ‖xᵢ − x̄‖²/n + ‖x̄ − x*‖², a sum in which nothing cancels.
type consensusGauge struct {
	problem      *Consensus
	best         cost.Optimum
	agents       []int   // those that are measured
	costs        []Cost  // those that the objective counts
	unit         float64 // 1/max(‖x*‖, leastSize·scale), or 1 where both are 0
	offset, bias []float64
	gap          []float64 // scratch

	scores map[float64]score // of the models that were last tested, by their squared length
}

// longEstimate is the length from which several passes of vector code beat one plain loop.
const longEstimate = 32

func newConsensusGauge(c *Consensus, best cost.Optimum, unmeasured, uncounted []bool) *consensusGauge {
	g := &consensusGauge{
		problem: c, best: best, unit: 1,
		agents: remaining(dense.Indices(len(c.Costs)), unmeasured), costs: remaining(c.Costs, uncounted),
		offset: make([]float64, c.Dim), bias: make([]float64, c.Dim), gap: make([]float64, c.Dim),
	}
	size := floats.Norm(best.X, 2)
	switch {
	case c.scaleOf == nil:
	case uncounted == nil:
		size = max(size, leastSize*c.scale)
	default:
		size = max(size, leastSize*c.scaleOf(uncounted))
	}
	if size > dense.SmallestNormal {
		g.unit = 1 / size
	}
	return g
}

// center returns the first agent's estimate, and leaves x̄ less that in g.offset.
// Summing differences keeps the rounding error as small as the disagreement itself.
func (g *consensusGauge) center(estimates [][]float64) (first []float64) {
	offset := g.offset
	first = estimates[g.agents[0]][:len(offset)]
	clear(offset)
	for _, i := range g.agents {
		if len(offset) >= longEstimate {
			floats.Add(offset, floats.SubTo(g.gap, estimates[i][:len(offset)], first))
			continue
		}
		for k, x := range estimates[i][:len(offset)] {
			offset[k] += x - first[k]
		}
	}
	floats.Scale(1/float64(len(g.agents)), offset)
	return first
}

func (g *consensusGauge) Measure(estimates [][]float64) Measures {
	offset, unit := g.offset, g.unit
	first := g.center(estimates)[:len(offset)]
	var spread float64
	for _, i := range g.agents {
		if len(offset) >= longEstimate {
			floats.Sub(floats.SubTo(g.gap, estimates[i][:len(offset)], first), offset)
			floats.Scale(unit, g.gap)
			spread += floats.Dot(g.gap, g.gap)
			continue
		}
		var sum float64
		for k, x := range estimates[i][:len(offset)] {
			d := (x - first[k] - offset[k]) * unit
			sum += d * d
		}
		spread += sum
	}
	spread /= float64(len(g.agents))

	var outside float64
	for k, x := range first {
		g.bias[k] = (x - g.best.X[k] + offset[k]) * unit
		if box := g.problem.box; box != nil {
			d := (x + offset[k] - box.Clamp(k, x+offset[k])) * unit
			outside += d * d
		}
	}
	dense.ProjectOut(g.bias, g.best.Flat)
	return Measures{
		Error:        math.Sqrt(spread + floats.Dot(g.bias, g.bias)),
		Disagreement: math.Sqrt(spread),
		Violation:    math.Sqrt(outside),
		Scale:        g.problem.scale * unit,
	}
}

func (g *consensusGauge) AgentError(_ int, estimate []float64) float64 {
	for k, best := range g.best.X {
		g.bias[k] = (estimate[k] - best) * g.unit
	}
	dense.ProjectOut(g.bias, g.best.Flat)
	return math.Sqrt(floats.Dot(g.bias, g.bias))
}

func (g *consensusGauge) mean(estimates [][]float64) []float64 {
	mean := slices.Clone(g.center(estimates))
	floats.Add(mean, g.offset)
	return mean
}

func (g *consensusGauge) Solution(estimates [][]float64) []float64 {
	return g.problem.units.Convert(g.mean(estimates))
}

func (g *consensusGauge) Optimum() []float64 { return g.problem.units.Convert(g.best.X) }

func (g *consensusGauge) InUnits(_ int, estimate []float64) []float64 {
	return g.problem.units.Convert(estimate)
}

func (g *consensusGauge) Objective(estimates [][]float64) float64 {
	x := g.mean(estimates)
	var sum float64
	for _, cost := range g.costs {
		sum += cost.Value(x)
	}
	return sum
}
