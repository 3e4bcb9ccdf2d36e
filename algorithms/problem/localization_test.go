package problem

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
)

func ringOfSensors(t *testing.T) (*Localization, Gauge) {
	t.Helper()
	const n = 5
	src := seededSource(n)
	src.Neighbors = func(i int) []int { return slices.Sorted(slices.Values([]int{(i + 1) % n, (i + n - 1) % n})) }
	p, err := chosenModel(t, "localization").Build(src)
	if err != nil {
		t.Fatal(err)
	}
	g, err := p.Gauge(nil, false)
	if err != nil {
		t.Fatal(err)
	}
	return p.(*Localization), g
}

func (s *Sensor) blockOf(positions []float64) (block []float64) {
	for _, j := range s.Holds {
		block = append(block, positions[2*j:][:2]...)
	}
	return block
}

// cost is the sensor's share of the objective, as the type's comment defines it.
func (s *Sensor) cost(block []float64) (sum float64) {
	for k, measured := range s.ranges {
		sum += math.Pow(floats.Distance(block[:2], block[2*k+2:][:2], 2)-measured, 2) / 4
	}
	for _, a := range s.anchors {
		sum += math.Pow(floats.Distance(block[:2], []float64{real(a.at), imag(a.at)}, 2)-a.measured, 2) / 2
	}
	return sum
}

func (l *Localization) guesses() (positions []float64) {
	for _, s := range l.Sensors {
		positions = append(positions, s.Guess[:]...)
	}
	return positions
}

var centralDifferences = &fd.Settings{Formula: fd.Central}

func TestALocalizationsErrorIsTheGradientOfItsObjective(t *testing.T) {
	l, g := ringOfSensors(t)
	whole := func(positions []float64) (sum float64) {
		for _, s := range l.Sensors {
			sum += s.cost(s.blockOf(positions))
		}
		return sum
	}
	var blocks [][]float64
	for _, s := range l.Sensors {
		blocks = append(blocks, s.blockOf(l.guesses()))
	}
	slope := floats.Norm(fd.Gradient(nil, whole, l.guesses(), centralDifferences), 2)
	m := g.Measure(blocks)
	wantVector(t, "error, violation and objective", []float64{m.Error, m.Violation, g.Objective(blocks)},
		[]float64{slope / l.side / math.Sqrt(5), 0, whole(l.guesses())}, 1e-8)
	blocks[0][3] += 0.25
	wantVector(t, "violation of a moved copy", []float64{g.Measure(blocks).Violation}, []float64{0.25}, 1e-12)
}

func TestASensorsUpdateEndsDownhillAtAStationaryPoint(t *testing.T) {
	l, _ := ringOfSensors(t)
	for i, s := range l.Sensors {
		target := s.blockOf(l.guesses())
		subproblem := func(block []float64) float64 {
			return s.cost(block) + 0.35*math.Pow(floats.Distance(block, target, 2), 2)
		}
		block := slices.Clone(target)
		s.Solve(block, target, 0.7)
		if slope := floats.Norm(fd.Gradient(nil, subproblem, block, centralDifferences), 2); slope > 1e-8 || subproblem(block) >= subproblem(target) {
			t.Errorf("sensor %d went from %g to %g, where the slope is %g", i, subproblem(target), subproblem(block), slope)
		}
	}
}
