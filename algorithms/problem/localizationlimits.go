package problem

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/admmsim/admmsim/algorithms/problem/internal/dense"
	"github.com/admmsim/admmsim/internal/capacity"
)

// This file has the inequalities of a Localization: least ≤ ‖pᵢ − pⱼ‖ ≤ most on each edge.

// interval holds the distances that are allowed. The zero value allows all.
type interval struct{ least, most float64 }

func (v interval) limits() bool { return v != interval{} }

func (v interval) clamp(distance float64) float64 { return min(max(distance, v.least), v.most) }

// HasInequalities reports whether the distances between neighbours are limited.
func (l *Localization) HasInequalities() bool {
	return len(l.Sensors) > 0 && l.Sensors[0].allowed.limits()
}

func (m *localizationModel) allowed(side float64) (interval, error) {
	if m.Least == 0 && m.Most == nil {
		return interval{}, nil
	}
	most := *cmp.Or(m.Most, new(math.Inf(1)))
	if m.Least > most {
		return interval{}, fmt.Errorf("least=%g is above most=%g, so no distance fits; swap them", m.Least, most)
	}
	return interval{m.Least * side, most * side}, capacity.CheckMagnitude("least", m.Least)
}

// solveWithin is Solve under the inequalities. The copies follow from the sensor's position in closed form, and that
// takes gradient steps. An edge adds w to their weight while an inequality holds its copy back, and less otherwise.
// If a step fails to shrink, every edge adds w from then on, which is majorisation and cannot climb.
func (s *Sensor) solveWithin(block, target []float64, w float64) {
	copyAt := func(p complex128, k int) (at complex128, held bool) {
		t := pointAt(target, k+1)
		wanted := (half*s.ranges[k] + w*math.Sqrt(squared(t-p))) / (half + w)
		distance := s.allowed.clamp(wanted)
		return nearest(t, p, distance), distance != wanted
	}
	p, last, cautious := pointAt(block, 0), math.Inf(1), false
	for range 200 * len(s.Holds) {
		pull, weight := scaled(w, pointAt(target, 0)-p), w+float64(len(s.anchors))
		for k := range s.ranges {
			at, held := copyAt(p, k)
			pull += scaled(w, pointAt(target, k+1)-at)
			if held || cautious {
				weight += w
			} else {
				weight += half * w / (half + w)
			}
		}
		for _, a := range s.anchors {
			pull += nearest(p, a.at, a.measured) - p
		}
		step := scaled(1/weight, pull)
		p += step
		length := cmplx.Abs(step)
		if !(length > 16*dense.Epsilon*cmplx.Abs(p)) {
			break
		}
		cautious = cautious || length >= last
		last = length
	}
	setPoint(block, 0, p)
	for k := range s.ranges {
		at, _ := copyAt(p, k)
		setPoint(block, k+1, at)
	}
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
	n := len(plain.Sensors)
	g := &limitedGauge{localizationGauge: plain, gradient: make([]complex128, n), counted: make([]bool, n)}
	for _, i := range g.measured {
		g.counted[i] = true
	}
	for i, s := range g.Sensors {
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
	allowed, violation := g.Sensors[0].allowed, mismatch
	for k := range g.edges {
		e := &g.edges[k]
		offset := pointAt(estimates[e.i], 0) - pointAt(estimates[e.j], 0)
		e.along, e.distance = nearest(offset, 0, 1), cmplx.Abs(offset)
		g.addTerm(e, e.multiplier)
		excess := e.distance - allowed.clamp(e.distance)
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
func (g *limitedGauge) improveMultipliers(allowed interval) (changes float64) {
	for k := range g.edges {
		e := &g.edges[k]
		// The distance after a step against the Lagrangian's gradient, without this edge's term.
		free := e.distance - real((g.gradient[e.i]-g.gradient[e.j])*cmplx.Conj(e.along)) + 2*e.multiplier
		change := (free-allowed.clamp(free))/2 - e.multiplier
		e.multiplier += change
		g.addTerm(e, change)
		changes += change * change
	}
	return changes
}

// addTerm adds a multiple of the gradient of an edge's distance to the Lagrangian's.
func (g *limitedGauge) addTerm(e *limitedEdge, multiple float64) {
	if g.counted[e.i] {
		g.gradient[e.i] += scaled(multiple, e.along)
	}
	if g.counted[e.j] {
		g.gradient[e.j] -= scaled(multiple, e.along)
	}
}

// residual is the squared residual of the optimality conditions at the present multipliers.
func (g *limitedGauge) residual(allowed interval) (sum float64) {
	for _, gradient := range g.gradient {
		sum += squared(gradient)
	}
	for _, e := range g.edges {
		gap := e.distance - allowed.clamp(e.distance+e.multiplier)
		sum += gap * gap
	}
	return sum
}
