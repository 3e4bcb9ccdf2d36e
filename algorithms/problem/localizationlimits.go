package problem

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/admmsim/admmsim/algorithms/internal/sensor"
	"github.com/admmsim/admmsim/internal/capacity"
)

// This file has the inequalities of a localization: least ≤ ‖pᵢ − pⱼ‖ ≤ most on each edge.

func (m *localizationModel) allowed(side float64) (sensor.Interval, error) {
	if m.Least == 0 && m.Most == nil {
		return sensor.Interval{}, nil
	}
	most := *cmp.Or(m.Most, new(math.Inf(1)))
	if m.Least > most {
		return sensor.Interval{}, fmt.Errorf("least=%g is above most=%g, so no distance fits; swap them", m.Least, most)
	}
	return sensor.Interval{Least: m.Least * side, Most: most * side}, capacity.CheckMagnitude("least", m.Least)
}

// limitedGauge is localizationGauge with the gradient of the Lagrangian for that of the objective. It
// adds how far each edge's multiplier and distance are from complementary, which counts any violation.
// The sensors do not report those multipliers, so it finds them, starting from the last ones.
// Wrong ones could only overstate the error.
type limitedGauge struct {
	localizationGauge
	edges    []limitedEdge
	gradient []complex128 // by sensor
	counted  []bool
}

// limitedEdge is an edge with its multiplier, which is positive at most and negative at least.
type limitedEdge struct {
	i, j                 int
	along                complex128 // the unit vector from j to i
	distance, multiplier float64
}

func newLimitedGauge(plain localizationGauge) *limitedGauge {
	n := len(plain.sensors)
	g := &limitedGauge{localizationGauge: plain, gradient: make([]complex128, n), counted: make([]bool, n)}
	for _, i := range g.measured {
		g.counted[i] = true
	}
	for i, s := range g.sensors {
		for _, j := range s.Holds[1:] {
			if i < j && (g.counted[i] || g.counted[j]) {
				g.edges = append(g.edges, limitedEdge{i: i, j: j})
			}
		}
	}
	return g
}

func (g *limitedGauge) Measure(estimates [][]float64) Measures {
	var mismatch float64
	for _, i := range g.measured {
		var own float64
		_, g.gradient[i], own = g.terms(estimates, i)
		mismatch += own
	}
	allowed, violation := g.sensors[0].Allowed, mismatch
	for k := range g.edges {
		e := &g.edges[k]
		offset := sensor.PointAt(estimates[e.i], 0) - sensor.PointAt(estimates[e.j], 0)
		e.along, e.distance = sensor.Nearest(offset, 0, 1), cmplx.Abs(offset)
		g.addTerm(e, e.multiplier)
		excess := e.distance - allowed.Clamp(e.distance)
		violation += excess * excess
	}
	for range 1000 {
		if change := g.improveMultipliers(allowed); !(change > 1e-6*g.residual(allowed)+1e-32*g.side*g.side) {
			break
		}
	}
	size := g.side * math.Sqrt(float64(len(g.measured)))
	return Measures{
		Error:        math.Sqrt(g.residual(allowed)+mismatch) / size,
		Disagreement: math.Sqrt(violation) / size, Violation: math.Sqrt(violation),
	}
}

// improveMultipliers is one pass of Hildreth's method, which projects a gradient step
// onto the linearized inequalities. It returns the sum of the squared changes.
func (g *limitedGauge) improveMultipliers(allowed sensor.Interval) (changes float64) {
	for k := range g.edges {
		e := &g.edges[k]
		// The distance after a step against the Lagrangian's gradient, without this edge's term.
		free := e.distance - real((g.gradient[e.i]-g.gradient[e.j])*cmplx.Conj(e.along)) + 2*e.multiplier
		change := (free-allowed.Clamp(free))/2 - e.multiplier
		e.multiplier += change
		g.addTerm(e, change)
		changes += change * change
	}
	return changes
}

// addTerm adds a multiple of the gradient of an edge's distance to the Lagrangian's.
func (g *limitedGauge) addTerm(e *limitedEdge, multiple float64) {
	if g.counted[e.i] {
		g.gradient[e.i] += sensor.Scaled(multiple, e.along)
	}
	if g.counted[e.j] {
		g.gradient[e.j] -= sensor.Scaled(multiple, e.along)
	}
}

// residual is the squared residual of the optimality conditions at the present multipliers.
func (g *limitedGauge) residual(allowed sensor.Interval) (sum float64) {
	for _, gradient := range g.gradient {
		sum += sensor.Squared(gradient)
	}
	for _, e := range g.edges {
		gap := e.distance - allowed.Clamp(e.distance+e.multiplier)
		sum += gap * gap
	}
	return sum
}
