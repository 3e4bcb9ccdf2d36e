package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/work"
)

// This file shows one run's measures of the estimates, such as accuracy.

// measureRound keeps the rounds on a sweep's grid, with their measures.
func (t *Timeline) measureRound(p *bench.Progress) error {
	if work.Fine.Has(p.Round) {
		p.TakeMeasures()
	}
	t.measured.Add(p.Round, p.Point)
	return nil
}

func measureFacts(r *bench.Result) (facts []Fact) {
	for _, m := range r.Measures.Append(nil) {
		value := fmt.Sprintf("%.4g", m.Value)
		if central, ok := r.OptimumMeasures[m.Name]; ok {
			value += fmt.Sprintf(" (central %.4g)", central)
		}
		facts = append(facts, Fact{m.Name, value})
	}
	return facts
}

// measureFigures draws each measure against time, and against bytes.
func (t *Timeline) measureFigures(r *bench.Result) (figures []Figure) {
	if len(r.Trace) > 0 {
		t.measured.Add(r.Rounds, r.Trace[len(r.Trace)-1])
	}
	for _, name := range slices.Sorted(maps.Keys(r.Measures)) {
		against := func(stem, what, unit string, x func(bench.Point) float64) Figure {
			curve := Series{Method: t.setup.Algorithm.Name}
			for _, p := range t.measured.Points() {
				y, _ := p.Measures.Get(name)
				curve.X, curve.Y = append(curve.X, x(p)), append(curve.Y, y)
			}
			f := Figure{
				Name: "measure-" + name + "-" + stem, Title: phrase.Capitalize(strings.ReplaceAll(name, "_", " ")) + " against " + what,
				XLabel: what + " (" + unit + ")", YLabel: name, Series: []Series{curve},
			}
			if central, ok := r.OptimumMeasures[name]; ok {
				AddLevel(&f, "central optimum", central)
			}
			return f
		}
		size, unit := byteUnit(float64(r.Messages.SentBytes))
		figures = append(figures,
			against("time", timeName(&r.Experiment), "s", func(p bench.Point) float64 { return p.SimSeconds }),
			against("bytes", "bytes sent", unit, func(p bench.Point) float64 { return float64(p.SentBytes) / size }))
	}
	return figures
}
