package bench

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/named"
	"github.com/admmsim/admmsim/internal/origin"
)

// This file has the measures of the agents' estimates: the problem's on its test rows, and the
// user's own. One may cost more than a round does, so they are taken only when they are asked for.

type ownMeasure struct {
	name string
	of   func(estimates [][]float64) (float64, error)
}

var ownMeasures []ownMeasure

// RegisterMeasure adds a measure to every run of this program. It gets a row for each agent
// that holds data, in the data's own units, and may be called for several runs at once. An error
// from it ends the run. Call RegisterMeasure from an init function. It panics if the name is taken, or
// is not made of small letters, digits and _.
func RegisterMeasure(name string, of func(estimates [][]float64) (float64, error)) {
	switch {
	case !named.Valid(name):
		panic(fmt.Sprintf("bench: the measure %q needs a name of small letters, digits and _ that starts with a letter", name))
	case named.Taken(name) || slices.ContainsFunc(ownMeasures, func(m ownMeasure) bool { return m.name == name }):
		panic(fmt.Sprintf("bench: the tables already have a column %q; give the measure another name", name))
	}
	ownMeasures = append(ownMeasures, ownMeasure{name, of})
	origin.NoteRegistered(origin.Measure, name)
}

// A testGauge is a gauge that may have rows which no agent holds. Without such rows it gives nothing.
type testGauge interface {
	TestNames() []string
	// Test gives the measures' means over the agents, and TestOptimum those of the optimum, if there is one.
	Test(estimates [][]float64) named.Values
	TestOptimum() named.Values
}

// untakenMeasures lists the measures of the estimates as NaN, which holds their places in a round.
func untakenMeasures(g problem.Gauge) []named.Number {
	values := named.Values{}
	if gauge, ok := g.(testGauge); ok {
		for _, name := range gauge.TestNames() {
			values[name] = math.NaN()
		}
	}
	for _, m := range ownMeasures {
		values[m.name] = math.NaN()
	}
	return values.Append(nil)
}

// TakeMeasures fills in the measures of the estimates, such as accuracy, in [Point.Measures].
// In a round in which no observer calls it they are NaN, but for the last.
func (p *Progress) TakeMeasures() {
	if r := p.unmeasured; r != nil && r.err == nil && len(r.untaken) > 0 {
		p.unmeasured = nil
		r.err = r.takeMeasures(p)
	}
}

func (r *run) takeMeasures(p *Progress) error {
	values := named.Values{}
	if gauge, ok := p.Gauge.(testGauge); ok {
		maps.Copy(values, gauge.Test(p.Estimates))
	}
	for _, m := range ownMeasures {
		estimates := make([][]float64, len(p.Estimates))
		for agent, estimate := range p.Estimates {
			estimates[agent] = p.Gauge.InUnits(agent, estimate)
		}
		err := contain.Call("its function", func() (err error) {
			values[m.name], err = m.of(estimates)
			return err
		})
		if err != nil {
			return fmt.Errorf("the measure %s, in round %d: %w", m.name, p.Round, err)
		}
	}
	list := slices.Collect(p.Measures.All())
	p.Measures = r.packer.Pack(values.Append(list[:len(list)-len(r.untaken)]))
	return nil
}

// addMeasures gives a result those of its last round, and of the optimum.
func (r *run) addMeasures(result *Result) {
	if len(r.untaken) == 0 {
		return
	}
	p := &r.progress
	p.TakeMeasures()
	if last := len(result.Trace) - 1; last >= 0 {
		result.Trace[last].Measures = p.Measures
	}
	result.Measures = named.Values{}
	for _, m := range r.untaken {
		result.Measures[m.Name], _ = p.Measures.Get(m.Name)
	}
	if gauge, ok := p.Gauge.(testGauge); ok {
		result.OptimumMeasures = gauge.TestOptimum()
	}
}
