package report

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/named"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/work"
)

// column is something that a trace has after each round.
type column struct {
	label string
	log   bool
	of    func(bench.Point) float64 // nil for what is known only at the end of a run
}

// measure is something to draw of how a point's runs ended.
type measure struct {
	name, title, label string
	beyond             string // what a median of +Inf means
	log                bool
	unit               float64
	of                 func(*sweep.Summary) work.Quartiles
	course             column // the same thing on the way there
}

// progressNames lists the measures that only grow during a run.
func (s *study) progressNames() []string {
	names := []string{"rounds", "time", "bytes"}
	for _, name := range work.MeasureNames(s.all.Rows) {
		if named.MeaningOf(name).Cost {
			names = append(names, name)
		}
	}
	return names
}

func (s *study) allMeasures() []measure {
	cost := func(name, title, label string, of func(*sweep.Summary) work.Quartiles, at func(bench.Point) float64) measure {
		medians := newAxis(true)
		for _, p := range s.chosen() {
			medians.cover(of(p).Median)
		}
		return measure{name, title, label, "half of the runs or more did not converge", medians.high-medians.low > 1, 1, of, column{label, false, at}}
	}
	final := func(name, label string, log bool, of func(work.Row) float64, at func(bench.Point) float64) measure {
		return measure{name, "Final " + name, label + " at the end", "not finite, or zero", log, 1, overRuns(of), column{label, log, at}}
	}
	rounds := "rounds"
	if s.byTime {
		rounds = "rounds of the fastest agent"
	}
	measures := []measure{
		cost("rounds", "Rounds to converge", rounds,
			func(p *sweep.Summary) work.Quartiles { return p.Rounds }, func(p bench.Point) float64 { return float64(p.Round) }),
		cost("time", "Time to converge", s.timeName()+" (s)",
			func(p *sweep.Summary) work.Quartiles { return p.SimSeconds }, func(p bench.Point) float64 { return p.SimSeconds }),
		cost("bytes", "Bytes sent to converge", "bytes sent",
			func(p *sweep.Summary) work.Quartiles { return p.SentBytes }, func(p bench.Point) float64 { return float64(p.SentBytes) }),
		final("error", s.errorName(), true,
			func(r work.Row) float64 { return r.Error }, func(p bench.Point) float64 { return p.Error }),
		final("disagreement", "disagreement", true,
			func(r work.Row) float64 { return r.Disagreement }, func(p bench.Point) float64 { return p.Disagreement }),
		final("violation", "constraint violation", true,
			func(r work.Row) float64 { return r.Violation }, func(p bench.Point) float64 { return p.Violation }),
		final("objective", "objective", false, func(r work.Row) float64 { return r.Objective }, nil),
		final("sent", "messages sent", false, func(r work.Row) float64 { return float64(r.Sent) }, nil),
		final("delivered", "messages delivered", false, func(r work.Row) float64 { return float64(r.Delivered) }, nil),
		final("dropped", "messages dropped", false, func(r work.Row) float64 { return float64(r.Dropped) }, nil),
		{name: "converged", title: "Runs that converged", label: "runs that converged (%)", unit: 0.01, of: func(p *sweep.Summary) work.Quartiles {
			return work.Quartiles{Low: math.NaN(), Median: p.Share, High: math.NaN()}
		}},
	}
	for _, name := range work.MeasureNames(s.all.Rows) {
		meaning := named.MeaningOf(name)
		of := func(p *sweep.Summary) work.Quartiles { return work.OfMeasure(p.Rows, name) }
		at := func(p bench.Point) float64 {
			if value, ok := p.Measures.Get(name); ok {
				return value
			}
			return math.NaN()
		}
		if what, _, _ := strings.Cut(meaning.Label, " ("); meaning.Cost {
			measures = append(measures, cost(name, phrase.Capitalize(what)+" to converge", meaning.Label, of, at))
		} else {
			measures = append(measures, measure{name, "Final " + name, meaning.Label + " at the end", "not finite", false, 1, of, column{meaning.Label, false, at}})
		}
	}
	return measures
}

func overRuns(of func(work.Row) float64) func(*sweep.Summary) work.Quartiles {
	return func(p *sweep.Summary) work.Quartiles {
		values := make([]float64, len(p.Rows))
		for i, row := range p.Rows {
			values[i] = of(row)
		}
		return work.QuartilesOf(values)
	}
}

// measure takes a name that is known to be one.
func (s *study) measure(name string) measure {
	return s.measures[slices.IndexFunc(s.measures, func(m measure) bool { return m.name == name })]
}

func (s *study) measureNames() (names []string) {
	for _, m := range s.measures {
		names = append(names, m.name)
	}
	return names
}

// checkMeasure refuses a name that is no measure, or none that a trace has if the course of the runs is to be drawn.
func (s *study) checkMeasure(name string, course bool) error {
	var known []string
	for _, m := range s.measures {
		if !course || m.course.of != nil {
			known = append(known, m.name)
		} else if m.name == name {
			return errors.New("this is known only at the end of a run, so give --x a key that a sweep varies, or another measure")
		}
	}
	if !slices.Contains(known, name) {
		return spec.Unknown("measure", name, known)
	}
	return nil
}

// progressName is the measure by which the study's runs compare.
func (s *study) progressName() string {
	if s.byTime {
		return "time"
	}
	return "rounds"
}

// reportMeasures puts first what tells most: the cost of converging if every run did, and else the error.
func (s *study) reportMeasures() []measure {
	first, second := "rounds", "time"
	if s.byTime {
		first, second = second, first
	}
	names := []string{"error", first, "converged", second, "bytes"}
	switch s.all.Converged {
	case s.all.Runs:
		names = []string{first, second, "bytes"}
	case 0:
		names = names[:1]
	}
	if s.all.Converged > 0 && slices.Contains(s.progressNames(), named.Energy) {
		names = append(names, named.Energy)
	}
	measures := make([]measure, len(names))
	for i, name := range names {
		measures[i] = s.measure(name)
		if name == "bytes" {
			size, unit := byteUnit(float64(s.Rows[0].SentBytes))
			measures[i].unit = size
			measures[i].label += " (" + unit + ")"
		}
	}
	return measures
}
