package bench

import (
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
)

func registerForTest(t *testing.T, name string, of func([][]float64) (float64, error)) {
	t.Helper()
	RegisterMeasure(name, of)
	t.Cleanup(func() { ownMeasures = nil })
}

func TestOwnMeasureIsTakenWhenAskedForAndAtTheEnd(t *testing.T) {
	calls := 0
	registerForTest(t, "last_agent", func(estimates [][]float64) (float64, error) {
		calls++
		return estimates[len(estimates)-1][0], nil
	})
	registerForTest(t, "broken", func([][]float64) (float64, error) { return math.Inf(1), nil })
	var taken []int
	r, err := Run(t.Context(), Experiment{Graph: "ring", Agents: 4, Problem: "average"}, Observer{Round: func(p *Progress) error {
		if p.Round == 2 {
			p.TakeMeasures()
			p.TakeMeasures()
		}
		if value, _ := p.Measures.Get("last_agent"); value == p.Estimates[3][0] {
			taken = append(taken, p.Round)
		}
		return nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	if r.Status != Converged || calls != 2 || !slices.Equal(taken, []int{2}) || r.Measures["last_agent"] != r.Estimates["3"][0] {
		t.Errorf("%s: %d calls, taken in rounds %v, and %v for the estimate %v", r.Status, calls, taken, r.Measures, r.Estimates["3"])
	}
	if last := r.Trace[len(r.Trace)-1].Measures; last != r.AllMeasures() {
		t.Errorf("the trace ends with %v, and the result has %v", last, r.AllMeasures())
	}
	stored, err := json.Marshal(r)
	var back Result
	if err := errors.Join(err, json.Unmarshal(stored, &back)); err != nil {
		t.Fatal(err)
	}
	if back.Measures["last_agent"] != r.Measures["last_agent"] || !math.IsNaN(back.Measures["broken"]) {
		t.Errorf("stored %v, read %v", r.Measures, back.Measures)
	}
}

func TestFailingMeasureEndsTheRunWithItsName(t *testing.T) {
	registerForTest(t, "spread", func([][]float64) (float64, error) { panic("no such row") })
	_, err := Run(t.Context(), Experiment{Graph: "ring", Agents: 4})
	if err == nil || !strings.Contains(err.Error(), "the measure spread") || !strings.Contains(err.Error(), "no such row") {
		t.Errorf("got %v", err)
	}
}
