package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// generator costs quadratic·p² + linear·p + constant for an output p between its limits.
type generator struct {
	name                        string
	quadratic, linear, constant float64
	least, most                 float64
}

func (g generator) marginal(p float64) float64 { return 2*g.quadratic*p + g.linear }

// offer is the range of outputs that earn most at a price. It is one point,
// unless the cost is linear and the price is its slope.
func (g generator) offer(price float64) (lo, hi float64) {
	first, last := g.marginal(g.least), g.marginal(g.most)
	switch {
	case first == last && price == first:
		return g.least, g.most
	case price <= first:
		return g.least, g.least
	case price >= last:
		return g.most, g.most
	}
	p := min(max((price-g.linear)/(2*g.quadratic), g.least), g.most)
	return p, p
}

// dispatchModel is economic dispatch: min Σ cost(pᵢ) subject to Σ pᵢ = demand.
type dispatchModel struct {
	Demand *float64 `param:"demand" auto:"required with --data; else 60% of the way from the least output to the most" help:"the total output to be met"`

	table []generator // read once, as the file may be a pipe
}

func (m *dispatchModel) Size(src Source) (agents int, fixed bool, err error) {
	if src.Data.File == "" {
		return handful, false, nil
	}
	if m.table == nil {
		m.table, err = readGenerators(src)
	}
	return len(m.table), true, err
}

func (m *dispatchModel) Build(src Source) (Problem, error) {
	fleet, err := m.fleet(src)
	if err != nil {
		return nil, err
	}
	idle, _ := offers(fleet, math.Inf(-1))
	_, full := offers(fleet, math.Inf(1))
	least, most := totalOutput(idle), totalOutput(full)
	if m.Demand == nil && src.Data.File != "" {
		return nil, fmt.Errorf("%s: give the demand, from %.10g to %.10g, as in --problem dispatch:demand=%.10g", src.Data.File, least, most, (least+most)/2)
	}
	m.Demand = cmp.Or(m.Demand, new(math.Round(least+0.6*(most-least))))
	if slack := 4 * epsilon * max(math.Abs(least), math.Abs(most)); *m.Demand < least-slack || *m.Demand > most+slack {
		return nil, fmt.Errorf("demand=%.10g cannot be met: the generators' total output runs from %.10g to %.10g", *m.Demand, least, most)
	}
	blocks := make([]Block, len(fleet))
	for i, g := range fleet {
		blocks[i] = Block{
			H: [][]float64{{2 * g.quadratic}}, Linear: []float64{g.linear},
			Lower: []float64{g.least}, Upper: []float64{g.most}, A: [][]float64{{1}},
		}
	}
	c, err := assemble(blocks, []float64{*m.Demand}, nil)
	if err != nil {
		return nil, err
	}
	for i, g := range fleet {
		c.names[i], c.constant = g.name, c.constant+g.constant
	}
	prices := breakpoints(fleet)
	c.saddle = clearMarket(fleet, prices, *m.Demand)
	// The slope of the supply curve serves for linear costs too, and the quartiles
	// keep a reserve at a forbidding price out of it.
	if rise := prices[len(prices)*3/4] - prices[len(prices)/4]; rise > 0 && most > least {
		c.Penalty = rise / ((most - least) / float64(len(fleet)))
	}
	return c, nil
}

// fleet returns each agent's generator.
func (m *dispatchModel) fleet(src Source) ([]generator, error) {
	if src.Data.File == "" {
		return drawGenerators(src)
	}
	n, _, err := m.Size(src)
	if err != nil {
		return nil, err
	}
	if n != src.Agents {
		return nil, fmt.Errorf("%s has %d generators for %d agents; each needs one", src.Data.File, n, src.Agents)
	}
	placed, inOrder := make([]generator, n), true
	for row, g := range m.table {
		node, ok := src.index(g.name)
		if !ok || placed[node].name != "" {
			return m.table, nil
		}
		placed[node], inOrder = g, inOrder && node == row
	}
	if !inOrder {
		src.notef("%s: each generator is at the node of its name, not in the order of the rows", src.Data.File)
	}
	return placed, nil
}

func drawGenerators(src Source) ([]generator, error) {
	if err := checkSynthetic(src); err != nil {
		return nil, err
	}
	between := func(lo, hi float64) float64 { return lo + (hi-lo)*src.Rand.Float64() }
	fleet := make([]generator, src.Agents)
	for i := range fleet {
		fleet[i] = generator{
			name: "p" + src.name(i), quadratic: between(0.005, 0.04), linear: between(10, 30),
			least: between(10, 50), most: between(100, 300),
		}
	}
	return fleet, nil
}

func offers(fleet []generator, price float64) (lo, hi []float64) {
	lo, hi = make([]float64, len(fleet)), make([]float64, len(fleet))
	for i, g := range fleet {
		lo[i], hi[i] = g.offer(price)
	}
	return lo, hi
}

// breakpoints lists, rising, the prices at which a generator leaves or meets a limit.
func breakpoints(fleet []generator) []float64 {
	var prices []float64
	for _, g := range fleet {
		prices = append(prices, g.marginal(g.least), g.marginal(g.most))
	}
	slices.Sort(prices)
	return prices
}

// clearMarket solves a feasible dispatch in closed form. Supply is linear between
// breakpoints and may jump at one, so the optimum lies on a line between two offers.
func clearMarket(fleet []generator, prices []float64, demand float64) saddle {
	at, _ := slices.BinarySearchFunc(prices[:len(prices)-1], demand, func(price, demand float64) int {
		_, hi := offers(fleet, price)
		return cmp.Compare(totalOutput(hi), demand)
	})
	below, above := prices[at], prices[at]
	lo, hi := offers(fleet, above)
	if at > 0 && totalOutput(lo) > demand {
		below, hi = prices[at-1], lo
		_, lo = offers(fleet, below)
	}
	var share float64
	if room := totalOutput(hi) - totalOutput(lo); room > 0 {
		share = min(max((demand-totalOutput(lo))/room, 0), 1)
	}
	s, undecided := saddle{lambda: []float64{-(below + share*(above-below))}}, 0
	for i := range fleet {
		s.x = append(s.x, []float64{min(lo[i]+share*(hi[i]-lo[i]), hi[i])})
		if below == above && lo[i] < hi[i] && 0 < share && share < 1 {
			undecided++
		}
	}
	s.unique = undecided < 2
	return s
}

func totalOutput(outputs []float64) float64 { return floats.SumCompensated(outputs) }
