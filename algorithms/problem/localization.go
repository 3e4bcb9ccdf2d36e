package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/admmsim/admmsim/algorithms/problem/internal/dense"
	"github.com/admmsim/admmsim/internal/capacity"
)

// Localization places sensors in the plane, given a measured range m along each
// edge of the graph and from each sensor to some anchors at known places:
//
//	min Σ ½(r − m)²  subject to  r² = ‖pᵢ − pⱼ‖² and r ≥ 0, for each range r
//
// and, if asked, to the inequalities least ≤ ‖pᵢ − pⱼ‖ ≤ most on each edge.
// It is not convex, and a run is measured by how far it is from a stationary point.
// A sensor's block is its own position and then a copy of each neighbour's, as
// x, y, x, y and so on. Its ranges follow from these, so the constraints above
// always hold, and what can be violated is that the copies match their owners.
type Localization struct {
	Sensors []Sensor

	names []string
	side  float64 // of the area
}

// Sensor is one agent's part of a [Localization]. It is read-only.
type Sensor struct {
	// Holds lists the sensors whose positions are in its block, itself first.
	Holds []int
	// Truth is for judging an answer. Guess is where methods start.
	Truth, Guess [2]float64

	ranges  []float64 // to Holds[1:]
	anchors []anchor
	allowed interval // for its distance from each neighbour
}

// anchor is a known place, as a complex number like every point here, and the range to it.
type anchor struct {
	at       complex128
	measured float64
}

func pointAt(block []float64, k int) complex128 { return complex(block[2*k], block[2*k+1]) }

func setPoint(block []float64, k int, p complex128) { block[2*k], block[2*k+1] = real(p), imag(p) }

func scaled(s float64, p complex128) complex128 { return complex(s*real(p), s*imag(p)) }

// nearest is the point nearest to p at a given range from a centre.
func nearest(p, center complex128, radius float64) complex128 {
	d := p - center
	if length := math.Sqrt(real(d)*real(d) + imag(d)*imag(d)); length != 0 {
		return center + scaled(radius/length, d)
	}
	return center + complex(radius, 0)
}

// half is the share of an edge's cost that each of its ends bears.
const half = 0.5

// Solve moves a block downhill to a stationary point of its cost plus
// w/2‖block − target‖².
//
// A copy lies between its target and the circle of the measured range, or as near there as the inequalities
// allow, in closed form. That leaves the sensor's own position, which is found by majorisation.
func (s *Sensor) Solve(block, target []float64, w float64) {
	if s.allowed.limits() {
		s.solveWithin(block, target, w)
		return
	}
	p, copyWeight := pointAt(block, 0), half*w/(half+w)
	weight := w + copyWeight*float64(len(s.ranges)) + float64(len(s.anchors))
	for range 200 {
		sum := scaled(w, pointAt(target, 0))
		for k, measured := range s.ranges {
			sum += scaled(copyWeight, nearest(p, pointAt(target, k+1), measured))
		}
		for _, a := range s.anchors {
			sum += nearest(p, a.at, a.measured)
		}
		before := p
		p = scaled(1/weight, sum)
		if !(cmplx.Abs(p-before) > 4*dense.Epsilon*cmplx.Abs(p)) {
			break
		}
	}
	setPoint(block, 0, p)
	for k, measured := range s.ranges {
		t := pointAt(target, k+1)
		setPoint(block, k+1, t+scaled(half/(half+w), nearest(t, p, measured)-t))
	}
}

// Convex is false: runs seek a stationary point.
func (*Localization) Convex() bool { return false }

// Variables names each sensor's coordinates.
func (l *Localization) Variables() []string { return slices.Clone(l.names) }

// Gauge implements [Problem].
func (l *Localization) Gauge(gone []bool, ownOptimum bool) (Gauge, error) {
	if l.side == 0 {
		return nil, errors.New("this Localization has no ranges; make it with its Model")
	}
	measured, err := measuredBlocks(len(l.Sensors), gone, ownOptimum)
	if err != nil {
		return nil, err
	}
	if l.HasInequalities() {
		return newLimitedGauge(localizationGauge{l, measured}), nil
	}
	return localizationGauge{l, measured}, nil
}

// localizationGauge joins the gradient of the whole objective at the sensors' own
// positions with the copies' distance from those, per sensor and in sides of the area.
type localizationGauge struct {
	*Localization
	measured []int
}

func squared(p complex128) float64 { return real(p)*real(p) + imag(p)*imag(p) }

// terms returns sensor i's share of the objective, the gradient in its position,
// and its copies' squared distance from their owners.
func (g localizationGauge) terms(estimates [][]float64, i int) (cost float64, gradient complex128, mismatch float64) {
	s, p := &g.Sensors[i], pointAt(estimates[i], 0)
	for k, measured := range s.ranges {
		owner := pointAt(estimates[s.Holds[k+1]], 0)
		residual := p - nearest(p, owner, measured)
		cost += squared(residual) / 4
		gradient += residual
		mismatch += squared(pointAt(estimates[i], k+1) - owner)
	}
	for _, a := range s.anchors {
		residual := p - nearest(p, a.at, a.measured)
		cost += squared(residual) / 2
		gradient += residual
	}
	return cost, gradient, mismatch
}

func (g localizationGauge) Measure(estimates [][]float64) Measures {
	var slope, violation float64
	for _, i := range g.measured {
		_, gradient, mismatch := g.terms(estimates, i)
		slope += squared(gradient)
		violation += mismatch
	}
	size := g.side * math.Sqrt(float64(len(g.measured)))
	return Measures{Error: math.Sqrt(slope+violation) / size, Disagreement: math.Sqrt(violation) / size, Violation: math.Sqrt(violation)}
}

func (g localizationGauge) Objective(estimates [][]float64) (sum float64) {
	for i := range g.Sensors {
		cost, _, _ := g.terms(estimates, i)
		sum += cost
	}
	return sum
}

func (localizationGauge) Solution(estimates [][]float64) (positions []float64) {
	for _, block := range estimates {
		positions = append(positions, block[:2]...)
	}
	return positions
}

func (localizationGauge) Optimum() []float64 { return nil }

func (localizationGauge) InUnits(_ int, block []float64) []float64 { return slices.Clone(block[:2]) }

// localizationModel puts the sensors where the graph has its nodes, or else at
// random in the unit square, and an anchor at each corner of the square around them.
type localizationModel struct {
	Anchors int      `param:"anchors" is:"positive" help:"each sensor measures its range to so many of the four anchors, the nearest"`
	Noise   float64  `param:"noise" is:"nonnegative" help:"standard deviation of a measured range, in sides of the area"`
	Guess   float64  `param:"guess" is:"nonnegative" help:"standard deviation of the starting guess about the truth, likewise"`
	Least   float64  `param:"least" is:"nonnegative" help:"neighbours must be placed at least so far apart, likewise"`
	Most    *float64 `param:"most" is:"positive" help:"and at most so far, if this is given"`
}

func (*localizationModel) Size(Source) (int, bool, error) { return 2 * defaultBlocks, false, nil }

func (m *localizationModel) Build(src Source) (Problem, error) {
	if err := cmp.Or(checkSynthetic(src), capacity.CheckMagnitude("noise", m.Noise), capacity.CheckMagnitude("guess", m.Guess)); err != nil {
		return nil, err
	}
	if m.Anchors > 4 {
		return nil, fmt.Errorf("anchors=%d: there are only 4, one at each corner", m.Anchors)
	}
	if src.Neighbors == nil {
		return nil, errors.New("the Source has no Neighbors to measure ranges to")
	}
	truth := placeSensors(src)
	corners, side := enclose(truth)
	l := &Localization{Sensors: make([]Sensor, src.Agents), side: side}
	allowed, err := m.allowed(side)
	if err != nil {
		return nil, err
	}
	measure := func(p, q complex128) float64 { return math.Abs(cmplx.Abs(p-q) + m.Noise*side*src.Rand.NormFloat64()) }
	for i, p := range truth {
		s := &l.Sensors[i]
		s.allowed = allowed
		s.Holds = append([]int{i}, src.Neighbors(i)...)
		setPoint(s.Truth[:], 0, p)
		setPoint(s.Guess[:], 0, p+scaled(m.Guess*side, complex(src.Rand.NormFloat64(), src.Rand.NormFloat64())))
		for _, j := range s.Holds[1:] {
			if other := &l.Sensors[j]; j < i {
				s.ranges = append(s.ranges, other.ranges[slices.Index(other.Holds[1:], i)])
			} else {
				s.ranges = append(s.ranges, measure(p, truth[j]))
			}
		}
		slices.SortStableFunc(corners, func(a, b complex128) int { return cmp.Compare(squared(a-p), squared(b-p)) })
		for _, corner := range corners[:m.Anchors] {
			s.anchors = append(s.anchors, anchor{corner, measure(p, corner)})
		}
		l.names = append(l.names, src.name(i)+".x", src.name(i)+".y")
	}
	return l, nil
}

func placeSensors(src Source) []complex128 {
	var places []complex128
	for i := 0; src.Position != nil && i < src.Agents; i++ {
		if x, y, ok := src.Position(i); ok {
			places = append(places, complex(x, y))
		}
	}
	if len(places) == src.Agents {
		return places
	}
	src.notef("the graph does not place every node, so the sensors lie at random in the unit square")
	places = places[:0]
	for range src.Agents {
		places = append(places, complex(src.Rand.Float64(), src.Rand.Float64()))
	}
	return places
}

// enclose returns a square a fifth wider than the points need, so that none lies on a corner.
func enclose(points []complex128) (corners []complex128, side float64) {
	lo, hi := points[0], points[0]
	for _, p := range points {
		lo = complex(min(real(lo), real(p)), min(imag(lo), imag(p)))
		hi = complex(max(real(hi), real(p)), max(imag(hi), imag(p)))
	}
	side = cmp.Or(1.2*max(real(hi-lo), imag(hi-lo)), 1)
	for _, toward := range []complex128{-1 - 1i, 1 - 1i, 1 + 1i, -1 + 1i} {
		corners = append(corners, (lo+hi)/2+scaled(side/2, toward))
	}
	return corners, side
}
