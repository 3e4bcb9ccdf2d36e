package problem_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/problemtest"
	"github.com/admmsim/admmsim/algorithms/internal/sensor"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/floating"
)

func ringOfSensors(t *testing.T) (*problem.Localization, problem.Gauge) {
	t.Helper()
	const n = 5
	src := problemtest.SeededSource(n)
	src.Neighbors = func(i int) []int { return slices.Sorted(slices.Values([]int{(i + 1) % n, (i + n - 1) % n})) }
	p, err := problemtest.ChosenModel(t, "localization").Build(src)
	if err != nil {
		t.Fatal(err)
	}
	g, err := p.Gauge(nil, false)
	if err != nil {
		t.Fatal(err)
	}
	return p.(*problem.Localization), g
}

func blockOf(s sensor.Sensor, positions []float64) (block []float64) {
	for _, j := range s.Holds {
		block = append(block, positions[2*j:][:2]...)
	}
	return block
}

// sensorCost is the sensor's share of the objective, as the type's comment defines it.
func sensorCost(s sensor.Sensor, block []float64) (sum float64) {
	for k, measured := range s.Ranges {
		sum += math.Pow(floats.Distance(block[:2], block[2*k+2:][:2], 2)-measured, 2) / 4
	}
	for _, a := range s.Anchors {
		sum += math.Pow(floats.Distance(block[:2], []float64{real(a.At), imag(a.At)}, 2)-a.Range, 2) / 2
	}
	return sum
}

func guesses(l *problem.Localization) (positions []float64) {
	for _, s := range l.Sensors() {
		positions = append(positions, s.Guess[:]...)
	}
	return positions
}

var centralDifferences = &fd.Settings{Formula: fd.Central}

func TestALocalizationsErrorIsTheGradientOfItsObjective(t *testing.T) {
	l, g := ringOfSensors(t)
	whole := func(positions []float64) (sum float64) {
		for _, s := range l.Sensors() {
			sum += sensorCost(s, blockOf(s, positions))
		}
		return sum
	}
	var blocks [][]float64
	for _, s := range l.Sensors() {
		blocks = append(blocks, blockOf(s, guesses(l)))
	}
	slope := floats.Norm(fd.Gradient(nil, whole, guesses(l), centralDifferences), 2)
	m := g.Measure(blocks)
	problemtest.WantVector(t, "error, violation and objective", []float64{m.Error, m.Violation, g.Objective(blocks)},
		[]float64{slope / l.Side() / math.Sqrt(5), 0, whole(guesses(l))}, 1e-8)
	blocks[0][3] += 0.25
	problemtest.WantVector(t, "violation of a moved copy", []float64{g.Measure(blocks).Violation}, []float64{0.25}, 1e-12)
}

func TestASensorsUpdateEndsDownhillAtAStationaryPoint(t *testing.T) {
	l, _ := ringOfSensors(t)
	for i, s := range l.Sensors() {
		target := blockOf(s, guesses(l))
		subproblem := func(block []float64) float64 {
			return sensorCost(s, block) + 0.35*math.Pow(floats.Distance(block, target, 2), 2)
		}
		block := slices.Clone(target)
		s.Solve(block, target, 0.7)
		slope := floats.Norm(fd.Gradient(nil, subproblem, block, centralDifferences), 2)
		downhill := subproblem(block) < subproblem(target)
		if !floating.Near(slope, 0, 1e-8) || !downhill {
			t.Errorf("sensor %d went from %g to %g, where the slope is %g", i, subproblem(target), subproblem(block), slope)
		}
	}
}
