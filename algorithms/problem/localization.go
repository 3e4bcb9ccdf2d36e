package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/sensor"
	"github.com/admmsim/admmsim/internal/capacity"
)

// localization places sensors in the plane, given a measured range m along each
// edge of the graph and from each sensor to some anchors at known places:
//
//	min Σ ½(r − m)²  subject to  r² = ‖pᵢ − pⱼ‖² and r ≥ 0, for each range r
//
// and, if asked, to the inequalities least ≤ ‖pᵢ − pⱼ‖ ≤ most on each edge.
// It is not convex, and a run is measured by how far it is from a stationary point.
// A sensor's block is its own position and then a copy of each neighbour's, as
// x, y, x, y and so on. Its ranges follow from these, so the constraints above
// always hold, and what can be violated is that the copies match their owners.
type localization struct {
	sensors []sensor.Sensor

	names []string
	side  float64 // of the area
}

// Sensors implements [sensor.Network].
func (l *localization) Sensors() []sensor.Sensor { return l.sensors }

// Convex is false: runs seek a stationary point.
func (*localization) Convex() bool { return false }

// Variables names each sensor's coordinates.
func (l *localization) Variables() []string { return slices.Clone(l.names) }

// Gauge implements [Problem].
func (l *localization) Gauge(gone []bool, ownOptimum bool) (Gauge, error) {
	measured, err := measuredBlocks(len(l.sensors), gone, ownOptimum)
	if err != nil {
		return nil, err
	}
	if l.sensors[0].Allowed.Limits() {
		return newLimitedGauge(localizationGauge{l, measured}), nil
	}
	return localizationGauge{l, measured}, nil
}

// localizationGauge joins the gradient of the whole objective at the sensors' own
// positions with the copies' distance from those, per sensor and in sides of the area.
type localizationGauge struct {
	*localization
	measured []int
}

// terms returns sensor i's share of the objective, the gradient in its position,
// and its copies' squared distance from their owners.
func (g localizationGauge) terms(estimates [][]float64, i int) (cost float64, gradient complex128, mismatch float64) {
	s, p := &g.sensors[i], sensor.PointAt(estimates[i], 0)
	for k, measured := range s.Ranges {
		owner := sensor.PointAt(estimates[s.Holds[k+1]], 0)
		residual := p - sensor.Nearest(p, owner, measured)
		cost += sensor.Squared(residual) / 4
		gradient += residual
		mismatch += sensor.Squared(sensor.PointAt(estimates[i], k+1) - owner)
	}
	for _, a := range s.Anchors {
		residual := p - sensor.Nearest(p, a.At, a.Range)
		cost += sensor.Squared(residual) / 2
		gradient += residual
	}
	return cost, gradient, mismatch
}

func (g localizationGauge) Measure(estimates [][]float64) Measures {
	var slope, violation float64
	for _, i := range g.measured {
		_, gradient, mismatch := g.terms(estimates, i)
		slope += sensor.Squared(gradient)
		violation += mismatch
	}
	size := g.side * math.Sqrt(float64(len(g.measured)))
	return Measures{Error: math.Sqrt(slope+violation) / size, Disagreement: math.Sqrt(violation) / size, Violation: math.Sqrt(violation)}
}

func (g localizationGauge) Objective(estimates [][]float64) (sum float64) {
	for i := range g.sensors {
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
	l := &localization{sensors: make([]sensor.Sensor, src.Agents), side: side}
	allowed, err := m.allowed(side)
	if err != nil {
		return nil, err
	}
	measure := func(p, q complex128) float64 { return math.Abs(cmplx.Abs(p-q) + m.Noise*side*src.Rand.NormFloat64()) }
	for i, p := range truth {
		s := &l.sensors[i]
		s.Allowed = allowed
		s.Holds = append([]int{i}, src.Neighbors(i)...)
		sensor.SetPoint(s.Truth[:], 0, p)
		sensor.SetPoint(s.Guess[:], 0, p+sensor.Scaled(m.Guess*side, complex(src.Rand.NormFloat64(), src.Rand.NormFloat64())))
		for _, j := range s.Holds[1:] {
			if other := &l.sensors[j]; j < i {
				s.Ranges = append(s.Ranges, other.Ranges[slices.Index(other.Holds[1:], i)])
			} else {
				s.Ranges = append(s.Ranges, measure(p, truth[j]))
			}
		}
		slices.SortStableFunc(corners, func(a, b complex128) int { return cmp.Compare(sensor.Squared(a-p), sensor.Squared(b-p)) })
		for _, corner := range corners[:m.Anchors] {
			s.Anchors = append(s.Anchors, sensor.Anchor{At: corner, Range: measure(p, corner)})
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
		corners = append(corners, (lo+hi)/2+sensor.Scaled(side/2, toward))
	}
	return corners, side
}
