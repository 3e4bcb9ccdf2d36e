package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/work"
)

// SaveSweep writes the report of a sweep to a folder.
func SaveSweep(dir string, r *sweep.Results) error { return sweepPage(r).Save(dir) }

// sweepPage is the report of a sweep, which may be unfinished. The x axis is the
// first key whose values are numbers, or else the first key. The other keys
// make the curves. If two keys are numbers there are heat maps too.
func sweepPage(r *sweep.Results) Document {
	var keys []string
	for _, axis := range r.Study.Vary {
		keys = append(keys, axis.Key)
	}
	all := work.CountOutcomes(r.Rows)
	p := Document{
		Page: Page{Title: "Sweep over " + cmp.Or(strings.Join(keys, ", "), "seeds"), Command: r.Study.Command()},
		Intro: fmt.Sprintf("%s, with %s each. A run that did not converge counts as longer than any that did, so it is never averaged away.",
			phrase.Count(len(r.Points), "point"), phrase.Count(r.Study.Seeds, "seed")),
		Facts:  []Fact{{"runs", grouped(len(r.Rows))}, {"converged", grouped(all[bench.Converged])}},
		Tables: []Table{pointsTable(r, keys).atMost(1000, "summary.csv")},
	}
	for _, status := range statuses[1:] {
		if n := all[status]; n > 0 {
			p.Facts = append(p.Facts, Fact{string(status), grouped(n)})
		}
	}
	if all[bench.Stopped] > 0 {
		p.Intro += " A run whose agents stopped within the tolerance counts as converged, when they had all halted."
	}
	byTime := r.Asynchronous()
	if byTime {
		p.Intro += " Under async and free the rounds are the fastest agent's, so the figures go by " + timeName(&r.Study.Base) + "."
	}
	if r.Study.Tune {
		p.Intro += " Each point was tuned, as the table shows."
	}
	p.Intro += relaxedNote(r.Rows)
	if planned := len(r.Points) * r.Study.Seeds; len(r.Rows) < planned {
		p.Notes = append(p.Notes, fmt.Sprintf("Only %d of the %d runs are done. The same command carries on.", len(r.Rows), planned))
	}
	if slices.ContainsFunc(r.Rows, func(row work.Row) bool { return row.OtherBuild != "" }) {
		p.Notes = append(p.Notes, "Some runs were made by another build, or on another kind of processor, and may not replay; see other_build in runs.csv.")
	}
	if len(r.Rows) > 0 {
		s := newStudy(sourceOf(r), dimensionsOf(r.Study))
		p.Figures = s.figures()
		if s.mixedProblems != "" {
			p.Notes = append(p.Notes, s.mixedProblems)
		}
		if s.cutShort {
			p.Notes = append(p.Notes, "There are too many combinations to draw them all. The figures show the first; summary.csv has every point.")
		}
	}
	return p
}

var statuses = []bench.Status{
	bench.Converged, bench.Stopped, work.StoppedAbove, bench.Biased, bench.Floor, bench.Diverged, bench.Unfinished, bench.Stalled, bench.Interrupted,
}

// outcomes counts the runs by status: "18 converged, 2 biased".
func outcomes(rows []work.Row) string {
	var parts []string
	counts := work.CountOutcomes(rows)
	for _, status := range statuses {
		if n := counts[status]; n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, status))
		}
	}
	return cmp.Or(strings.Join(parts, ", "), "not run yet")
}

func pointsTable(r *sweep.Results, keys []string) Table {
	t := Table{
		Title:  "Every point: medians, with quartiles in brackets",
		Header: append(slices.Clip(keys), "runs", "rounds to converge", timeName(&r.Study.Base)+" (s)", "MB sent", "final error"),
	}
	if r.Study.Tune {
		t.Header = append(t.Header, "tuned to")
	}
	spread := func(q work.Quartiles, unit float64) string {
		if !floating.Finite(q.Median) {
			return "–"
		}
		return strings.ReplaceAll(fmt.Sprintf("%s  [%s, %s]", threeDigits(q.Median/unit), threeDigits(q.Low/unit), threeDigits(q.High/unit)), "not finite", "∞")
	}
	for _, p := range r.Points {
		runs := outcomes(p.Rows)
		if p.Relaxed > 0 {
			runs += fmt.Sprintf("; %d as relaxed ADMM", p.Relaxed)
		}
		row := append(slices.Clip(p.Values), runs, spread(p.Rounds, 1), spread(p.SimSeconds, 1), spread(p.SentBytes, 1e6), spread(p.Error, 1))
		if p.Tuning != nil {
			row = append(row, p.Tuning.Best.Choices())
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}
