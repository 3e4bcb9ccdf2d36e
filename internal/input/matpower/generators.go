package matpower

import (
	"fmt"
	"math"
	"slices"

	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A Generator has an output p between its limits, which may be infinite, at the convex cost
//
//	Quadratic·p² + Linear·p + Constant + Σ Rise·max(p − At, 0)
type Generator struct {
	Name                        string
	Quadratic, Linear, Constant float64
	Least, Most                 float64
	Bus                         string // in a power grid
	Line                        int    // of the file
	Kinks                       []Kink // rising, and strictly between the limits
}

// A Kink is where the slope of a piecewise linear cost rises.
type Kink struct{ At, Rise float64 }

// Generators returns the generators in service, with their costs of real power in MW.
func (c *Case) Generators() []Generator {
	const bus, status, pMax, pMin = 1, 8, 9, 10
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
				Most: r.limit(pMax, "Pmax", math.Inf(1)), Least: r.limit(pMin, "Pmin", math.Inf(-1)),
			})
			if g := generators[len(generators)-1]; g.Least > g.Most {
				c.Failf(r.line, "min %g is above max %g; swap them", g.Least, g.Most)
			}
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
		r.Failf(r.line, "generator %d has %s, which is not taken; give it a convex cost that is linear, quadratic or piecewise linear", number, kind)
	}
}

// The models of a cost.
const piecewiseLinear, polynomial = 1, 2

// setCost takes a cost, or names the kind that it cannot take.
func (g *Generator) setCost(model float64, terms []float64) (refused string) {
	switch model {
	case piecewiseLinear:
		return g.setPieces(slices.Collect(slices.Chunk(terms, 2)))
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

// setPieces takes the points (p, f) of a piecewise linear cost, whose first and last pieces go on for ever.
func (g *Generator) setPieces(points [][]float64) (refused string) {
	const rounding = 1e-6 // of a cost that was written with few digits
	slope := func(a, b []float64) float64 { return (b[1] - a[1]) / (b[0] - a[0]) }
	var hull [][]float64 // the points at which the slope rises
	for i, next := range points {
		if i > 0 && slices.Equal(next, points[i-1]) {
			continue
		}
		if i > 0 && (next[0] <= points[i-1][0] || !floating.Finite(slope(points[i-1], next))) {
			return "a piecewise linear cost whose outputs do not rise"
		}
		for n := len(hull); n > 1 && slope(hull[n-2], hull[n-1]) >= slope(hull[n-1], next); n-- {
			a, b := hull[n-2], hull[n-1]
			if above := b[1] - a[1] - slope(a, next)*(b[0]-a[0]); above > rounding*max(math.Abs(a[1]), math.Abs(next[1])) {
				return fmt.Sprintf("a piecewise linear cost whose slope falls at %g MW", b[0])
			}
			hull = hull[:n-1]
		}
		hull = append(hull, next)
	}
	if len(hull) < 2 {
		return "a piecewise linear cost of fewer than two points"
	}
	for len(hull) > 2 && hull[1][0] <= g.Least {
		hull = hull[1:]
	}
	g.Linear = slope(hull[0], hull[1])
	g.Constant = hull[0][1] - g.Linear*hull[0][0]
	for i := 1; i+1 < len(hull) && hull[i][0] < g.Most; i++ {
		g.Kinks = append(g.Kinks, Kink{hull[i][0], slope(hull[i], hull[i+1]) - slope(hull[i-1], hull[i])})
	}
	return ""
}
