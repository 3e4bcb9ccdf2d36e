package matpower

import (
	"fmt"
	"math"
	"slices"

	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A Generator costs Quadratic·p² + Linear·p + Constant for an output p between its limits.
type Generator struct {
	Name                        string
	Quadratic, Linear, Constant float64
	Least, Most                 float64
	Bus                         string // in a power grid
	Line                        int    // of the file
}

// Generators returns the generators in service, with their costs of real power in MW.
func (c *Case) Generators() []Generator {
	const bus, status, pMax, pMin = 1, 8, 9, 10
	c.requirePlain("gen", "gen_bus 1 gen_status 8 pmax 9 pmin 10")
	c.requirePlain("gencost", "model 1 ncost 4 cost 5 6 7")
	var generators []Generator
	var numbers []int // their rows in mpc.gen, from 1
	count := 0
	for r := range c.rows("gen", pMin) {
		count++
		c.Within("generators", count, text.MaxAgents)
		if name, connected := r.bus(bus); r.inService(status) && connected {
			numbers = append(numbers, count)
			generators = append(generators, Generator{
				Name: fmt.Sprintf("gen%d_bus%s", count, name), Bus: name, Line: r.line,
				Most: r.number(pMax, "Pmax"), Least: r.number(pMin, "Pmin"),
			})
		}
	}
	c.noteLeftOut(count-len(generators), "generator out of service", "generators out of service")
	rows := 0
	for r := range c.rows("gencost", columnsBeforeTerms) {
		rows++
		if i, inService := slices.BinarySearch(numbers, rows); inService {
			r.readCost(&generators[i], rows)
		}
	}
	if rows != count && rows != 2*count { // as many more are for reactive power
		c.Failf(0, "mpc.gencost has %s for %s; each needs one", phrase.Count(rows, "row"), phrase.Count(count, "generator"))
	}
	return generators
}

const columnsBeforeTerms = 4 // of a cost: model, startup, shutdown and n

// readCost reads a row of mpc.gencost.
func (r row) readCost(g *Generator, number int) {
	model, n := r.number(1, "the cost's model"), r.number(columnsBeforeTerms, "the cost's n")
	if model == piecewiseLinear {
		n *= 2
	}
	if given := len(r.cells) - columnsBeforeTerms; n < 0 || n != math.Trunc(n) || n > float64(given) {
		r.Failf(r.line, "the cost of generator %d needs %g numbers after its first four, and has %d", number, n, given)
		return
	}
	terms := make([]float64, int(n))
	for k := range terms {
		terms[k] = r.number(columnsBeforeTerms+1+k, "a cost")
	}
	if kind := g.setCost(model, terms); kind != "" {
		r.Failf(r.line, "generator %d has %s, which dispatch does not take; it takes linear and convex quadratic costs", number, kind)
	}
}

// The models of a cost.
const piecewiseLinear, polynomial = 1, 2

// setCost takes a cost, or names the kind that it cannot take.
func (g *Generator) setCost(model float64, terms []float64) (refused string) {
	switch model {
	case piecewiseLinear:
		return g.setLine(terms)
	case polynomial:
	default:
		return fmt.Sprintf("the unknown cost model %g", model)
	}
	for len(terms) > 3 && terms[0] == 0 {
		terms = terms[1:]
	}
	if len(terms) > 3 {
		return fmt.Sprintf("a polynomial cost of degree %d", len(terms)-1)
	}
	terms = slices.Concat(make([]float64, 3-len(terms)), terms)
	g.Quadratic, g.Linear, g.Constant = terms[0], terms[1], terms[2]
	if g.Quadratic < 0 {
		return "a concave cost (a negative quadratic term)"
	}
	return ""
}

// setLine takes points p₁, f₁, p₂, f₂, … that lie on one line.
func (g *Generator) setLine(points []float64) (refused string) {
	const kind = "a piecewise linear cost (model 1)"
	last := len(points) - 2
	if last < 2 || points[last] <= points[0] {
		return kind
	}
	g.Linear = (points[last+1] - points[1]) / (points[last] - points[0])
	g.Constant = points[1] - g.Linear*points[0]
	for point := range slices.Chunk(points, 2) {
		if !floating.Near(g.Constant+g.Linear*point[0], point[1], 1e-12*max(math.Abs(points[1]), math.Abs(points[last+1]))) {
			return kind
		}
	}
	return ""
}
