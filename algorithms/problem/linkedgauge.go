package problem

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// linkedGauge measures the larger of the relative gap in cost and the shared rows' mismatch, relative to their size
// at the optimum. The optimum need not be unique, so the distance to it plays no part. Any breach of an agent's own
// constraints counts too, so that an estimate of zeros cannot pass for an answer.
type linkedGauge struct {
	*Linked
	costSize, rowSize float64
	sizes             [][]float64 // typical ones, of each part's unknowns
}

func newLinkedGauge(l *Linked) *linkedGauge {
	const rounding = 1e-12 // the share of its typical size below which a number counts as zero
	g := &linkedGauge{Linked: l}
	var scale, terms, typicalTerms, typicalRows float64
	for i, p := range l.Parts {
		for k, unit := range p.Units() {
			scale = max(scale, math.Abs(l.optimum[i][k])/unit)
		}
	}
	if scale < rounding {
		scale = 1
	}
	for i, p := range l.Parts {
		size := floats.ScaleTo(make([]float64, p.Dim()), scale, p.Units())
		g.sizes = append(g.sizes, size)
		terms += math.Abs(p.Constant) + p.Terms(l.optimum[i])
		typicalTerms += p.Terms(size)
	}
	if terms < rounding*typicalTerms {
		terms = typicalTerms
	}
	for _, tie := range l.Ties {
		g.rowSize = math.Hypot(g.rowSize, tie.Sides[0].At(l.optimum[tie.Ends[0]]))
		typicalRows = math.Hypot(typicalRows, tie.Sides[0].Row.AbsDot(g.sizes[tie.Ends[0]]))
	}
	g.costSize = cmp.Or(max(math.Abs(l.value), leastSize*terms), 1)
	g.rowSize = cmp.Or(max(g.rowSize, leastSize*typicalRows), 1)
	return g
}

func (g *linkedGauge) Measure(estimates [][]float64) Measures {
	var squares, breach float64
	for t := range g.Ties {
		d := g.mismatch(t, estimates) / g.rowSize
		squares += d * d
	}
	for i, p := range g.Parts {
		breach = max(breach, p.Violation(estimates[i], g.sizes[i]))
	}
	mismatch := math.Sqrt(squares)
	return Measures{Error: max(g.gap(estimates), mismatch, breach), Disagreement: mismatch, Violation: mismatch * g.rowSize}
}

func (g *linkedGauge) mismatch(t int, estimates [][]float64) float64 {
	tie := &g.Ties[t]
	return tie.Sides[0].At(estimates[tie.Ends[0]]) - tie.Sides[1].At(estimates[tie.Ends[1]])
}

func (g *linkedGauge) gap(estimates [][]float64) float64 {
	return math.Abs(g.Objective(estimates)-g.value) / g.costSize
}

func (g *linkedGauge) Objective(estimates [][]float64) (sum float64) {
	for i, p := range g.Parts {
		sum += p.Constant + p.Value(estimates[i])
	}
	return sum
}

func (g *linkedGauge) Solution(estimates [][]float64) (x []float64) {
	for i, p := range g.Parts {
		x = append(x, estimates[i][:p.Dim()]...)
	}
	return x
}

func (g *linkedGauge) Optimum() []float64 {
	if !g.unique {
		return nil
	}
	return g.Solution(g.optimum)
}

// InUnits gives x, and then the multipliers themselves.
func (g *linkedGauge) InUnits(agent int, estimate []float64) []float64 {
	p, converted := g.Parts[agent], slices.Clone(estimate)
	for r := range min(len(p.Shared), len(estimate)-p.Dim()) {
		converted[p.Dim()+r] *= p.Shared[r].Penalty
	}
	return converted
}
