package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/block"
	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/input/data"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// marginal is the derivative of a generator's cost just below the output p.
func marginal(g data.Generator, p float64) float64 {
	slope := 2*g.Quadratic*p + g.Linear
	for _, kink := range g.Kinks {
		if p > kink.At {
			slope += kink.Rise
		}
	}
	return slope
}

// dispatchModel is economic dispatch: min Σ cost(pᵢ) subject to Σ pᵢ = demand.
type dispatchModel struct {
	Demand *float64 `param:"demand" auto:"a MATPOWER case's own; required with a table; else 60% of the way from the least output to the most" help:"the total output to be met"`

	plants *data.Plants // read once, as the file may be a pipe
}

func (m *dispatchModel) Size(src Source) (agents int, fixed bool, err error) {
	if src.Data.File == "" {
		return defaultBlocks, false, nil
	}
	if m.plants == nil {
		plants, err := readData(src, func(f *text.File) (*data.Plants, error) { return data.ReadPlants(f, src.Data) })
		if err != nil {
			return 0, false, err
		}
		m.plants = plants
	}
	return len(m.plants.Generators), true, nil
}

func (m *dispatchModel) Build(src Source) (Problem, error) {
	generators, err := m.agentGenerators(src)
	if err != nil {
		return nil, err
	}
	least, most := outputRange(generators)
	if m.plants != nil && m.plants.Buses != nil {
		drawn := totalOutput(m.plants.Loads)
		m.Demand = cmp.Or(m.Demand, &drawn)
		src.notef("%s: dispatching %s for %.10g MW, where the buses draw %.10g MW; the lines' limits and losses play no part",
			src.Data.File, phrase.Count(len(m.plants.Generators), "generator"), *m.Demand, drawn)
	}
	if m.Demand == nil && src.Data.File != "" {
		return nil, fmt.Errorf("%s: give the demand, from %.10g to %.10g, as in --problem dispatch:demand=%.10g", src.Data.File, least, most, someDemand(least, most))
	}
	if m.Demand == nil {
		m.Demand = new(usualDemand(generators, least, most))
	}
	if slack := 4 * dense.Epsilon * finiteSize(generators); *m.Demand < least-slack || *m.Demand > most+slack {
		return nil, fmt.Errorf("demand=%.10g cannot be met: the generators' total output runs from %.10g to %.10g", *m.Demand, least, most)
	}
	blocks := make([]Block, len(generators))
	for i, g := range generators {
		blocks[i] = Block{
			H: [][]float64{{2 * g.Quadratic}}, Linear: []float64{g.Linear},
			Lower: []float64{g.Least}, Upper: []float64{g.Most}, A: [][]float64{{1}},
		}
	}
	c, err := assemble(blocks, []float64{*m.Demand}, nil)
	if err != nil {
		return nil, err
	}
	for i, g := range generators {
		c.names[i] = g.Name
		c.constant += g.Constant
		for _, kink := range g.Kinks {
			c.Blocks[i].Kinks = append(c.Blocks[i].Kinks, block.Kink(kink))
		}
	}
	if c.saddle, generators, err = solveWithinReach(generators, *m.Demand); err != nil {
		return nil, fmt.Errorf("%s: %w", src.Data.File, err)
	}
	least, most = outputRange(generators)
	size := math.Abs(*m.Demand)
	if slope := supplySlope(generators, entryPrice(generators, *m.Demand-least), max(*m.Demand-least, size), max(most-*m.Demand, size)); slope > 0 {
		c.Penalty = slope
	}
	return c, nil
}

// someDemand is one that can be met, for advice.
func someDemand(least, most float64) float64 {
	if middle := (least + most) / 2; floating.Finite(middle) {
		return middle
	}
	return min(max(100, least), most)
}

// supplySlope is a typical rise in price over the range of a mean agent, or 0. It serves as a curvature for
// linear costs too. The rise is a generator's own or that from one to another, whichever is more, and medians
// keep a dear reserve out of both. A wide limit counts only as far as the demand could take a generator:
// up from its least output, or down from its most. The price must also climb to entry, however cheap most generators are.
func supplySlope(generators []data.Generator, entry, up, down float64) float64 {
	var room float64
	var prices, rises []float64
	for _, g := range generators {
		lo, hi := max(g.Least, g.Most-down), min(g.Most, g.Least+up)
		if lo >= hi {
			continue
		}
		room += hi - lo
		first, last := marginal(g, lo), marginal(g, hi)
		prices = append(prices, first, last)
		// The price starts at 0, and must climb all the way to a generator whose cost is nearly linear.
		if last-first > math.Abs(first)/10 {
			rises = append(rises, last-first)
		} else if first != 0 {
			rises = append(rises, math.Abs(first))
		}
	}
	if len(rises) == 0 {
		return 0
	}
	middle := lowerMedian(prices)
	for k := range prices {
		prices[k] = math.Abs(prices[k] - middle)
	}
	return max(lowerMedian(rises), 2*lowerMedian(prices), entry/10) / (room / float64(len(generators)))
}

// entryPrice is the first marginal cost of the dearest generator that is needed for so much above the least output.
func entryPrice(generators []data.Generator, needed float64) (price float64) {
	first := func(g data.Generator) float64 { return marginal(g, g.Least) }
	for _, g := range slices.SortedFunc(slices.Values(generators), func(a, b data.Generator) int { return cmp.Compare(first(a), first(b)) }) {
		if needed > 0 {
			price, needed = first(g), needed-(g.Most-g.Least)
		}
	}
	return price
}

func lowerMedian(values []float64) float64 {
	return slices.Sorted(slices.Values(values))[(len(values)-1)/2]
}

// usualDemand is a whole number, 60% of the way from the least output to the most. It keeps half
// a unit away from an output at which the price jumps, as it does where every generator is at a
// limit. A dual method crosses that jump at a pace set by the shortfall, which would be next to nothing.
func usualDemand(generators []data.Generator, least, most float64) float64 {
	const jump = 0.1 // more than a drawn generator's price rises for one unit
	demand, prices := math.Round(least+0.6*(most-least)), breakpoints(generators)
	price := func(demand float64) float64 { return -solveDispatch(generators, prices, demand).lambda[0] }
	if price(demand+0.5)-price(demand-0.5) > jump {
		demand++
	}
	return demand
}

// agentGenerators returns each agent's generator.
func (m *dispatchModel) agentGenerators(src Source) ([]data.Generator, error) {
	if src.Data.File == "" {
		return drawGenerators(src)
	}
	n, _, err := m.Size(src)
	if err != nil {
		return nil, err
	}
	if m.isGrid(src) {
		return m.generatorsAtBuses(src)
	}
	if n != src.Agents {
		return nil, fmt.Errorf("%s has %d generators for %d agents; each needs one", src.Data.File, n, src.Agents)
	}
	placed, inOrder := make([]data.Generator, n), true
	for row, g := range m.plants.Generators {
		node, ok := src.index(g.Name)
		if !ok || placed[node].Name != "" {
			return m.plants.Generators, nil
		}
		placed[node] = g
		inOrder = inOrder && node == row
	}
	if !inOrder {
		src.notef("%s: each generator is at the node of its name, not in the order of the rows", src.Data.File)
	}
	return placed, nil
}

func drawGenerators(src Source) ([]data.Generator, error) {
	if err := checkSynthetic(src); err != nil {
		return nil, err
	}
	between := func(lo, hi float64) float64 { return lo + (hi-lo)*src.Rand.Float64() }
	generators := make([]data.Generator, src.Agents)
	for i := range generators {
		generators[i] = data.Generator{
			Name: "p" + src.name(i), Quadratic: between(0.005, 0.04), Linear: between(10, 30),
			Least: between(10, 50), Most: between(100, 300),
		}
	}
	return generators, nil
}
