package report

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/work"
)

// errorHistory is the report's figure of the error of some points.
func (s *study) errorHistory(points []setting, at string) Figure {
	x := s.measure(s.progressName()).course
	f := s.history(points, x, s.measure("error").course)
	f.Title = joined(", at ", "Error against "+strings.TrimSuffix(x.label, " (s)"), at)
	f.levels = s.tolerance()
	return f
}

// history draws one column against another, for some points.
func (s *study) history(points []setting, x, y column) Figure {
	f := Figure{Name: "history", XLabel: x.label, YLabel: y.label, LogY: y.log, Note: s.spreadNote()}
	if s.Study.Seeds > 1 {
		f.Note += " A curve stops when half of its runs have ended; until then one that has ended keeps its last value."
	}
	ends := newAxis(true)
	var rows []work.Row
	for i, point := range points {
		p := &s.Points[point.offset]
		series := medianHistory(p.Rows, x, y)
		series.Name = s.named(withRelaxed(point.name, p.Rows), p.Rows)
		rows = append(rows, p.Rows...)
		series.swatch = s.swatch(p, i)
		series.sparseMarkers = len(points) > 1
		f.Series = append(f.Series, series)
		if len(series.X) > 0 {
			ends.cover(slices.Max(series.X))
		}
	}
	f.Note += relaxedNote(rows)
	// On a linear axis a curve that is a thirtieth of the longest would lie on the edge.
	f.LogX = ends.high-ends.low > math.Log10(30)
	return f
}

// trajectory draws one column against another that need not grow: it joins their medians after each round, or at each time.
func (s *study) trajectory(points []setting, x, y column) Figure {
	progress := s.measure(s.progressName()).course
	f, across := s.history(points, progress, y), s.history(points, progress, x)
	for i := range f.Series {
		series, xs := &f.Series[i], across.Series[i].Y
		count := min(len(xs), len(series.Y)) // either may lack round 0
		series.X, series.Y = xs[len(xs)-count:], series.Y[len(series.Y)-count:]
		series.low, series.high = nil, nil
	}
	f.Name, f.XLabel, f.LogX = "trajectory", x.label, x.log
	f.Note = strings.Replace(f.Note, "Median and quartiles", "Medians, at equal "+strings.TrimSuffix(progress.label, " (s)")+",", 1)
	return f
}

// scatter has a marker for each point, at the medians of two measures at the end of its runs.
func (s *study) scatter(points []setting, x, y measure) Figure {
	f := Figure{XLabel: x.label, YLabel: y.label, LogX: x.log, LogY: y.log, Note: s.spreadNote() + relaxedNote(s.all.Rows)}
	for i, point := range points {
		p := &s.Points[point.offset]
		series := Series{Name: withRelaxed(point.name, p.Rows), Markers: true, swatch: s.swatch(p, i)}
		if q := y.of(p); p.Runs > 0 {
			AddQuartiles(&series, x.of(p).Median/x.unit, work.Quartiles{Low: q.Low / y.unit, Median: q.Median / y.unit, High: q.High / y.unit})
			series.hollow = []bool{p.Converged < p.Runs}
		}
		f.Series = append(f.Series, series)
	}
	if s.all.Converged < s.all.Runs {
		f.Note += " Hollow: some or all of the runs did not converge. A point whose x is not finite is left out."
	}
	return f
}

// medianHistory gives the quartiles of the runs at each place where the run of median length has a point.
func medianHistory(rows []work.Row, x, y column) (series Series) {
	rows = slices.DeleteFunc(slices.Clone(rows), func(row work.Row) bool {
		return len(row.Trace) == 0 || x.lackedBy(row) || y.lackedBy(row)
	})
	if len(rows) == 0 {
		return series
	}
	end := func(row work.Row) float64 { return x.of(row.Trace[len(row.Trace)-1]) }
	slices.SortStableFunc(rows, func(a, b work.Row) int { return cmp.Compare(end(a), end(b)) })
	middle := (len(rows) - 1) / 2
	values := make([]float64, len(rows))
	for _, p := range rows[middle].Trace {
		for i, row := range rows {
			values[i] = valueAt(row.Trace, x, y, x.of(p))
		}
		values[middle] = y.of(p) // it may have several points at one place
		q := work.QuartilesOf(values)
		if y.log && q.Median == 0 && p.Round == 0 {
			continue // agents may start in agreement, which a log axis has no place for
		}
		series.X, series.Y = append(series.X, x.of(p)), append(series.Y, q.Median)
		if len(rows) > 1 {
			series.low, series.high = append(series.low, q.Low), append(series.high, q.High)
		}
	}
	return series
}

// lackedBy reports whether a run has no such column, as one with no radio has no energy.
func (c column) lackedBy(row work.Row) bool {
	return !slices.ContainsFunc(row.Trace, func(p bench.Point) bool { return !math.IsNaN(c.of(p)) })
}

// valueAt reads a trace between its points, as the column's own axis would join them.
func valueAt(trace []bench.Point, x, y column, place float64) float64 {
	k := sort.Search(len(trace), func(k int) bool { return x.of(trace[k]) > place })
	before := trace[max(k-1, 0)]
	if k == 0 || k == len(trace) {
		return y.of(before)
	}
	part := (place - x.of(before)) / (x.of(trace[k]) - x.of(before))
	if y.log {
		return math.Pow(y.of(before), 1-part) * math.Pow(y.of(trace[k]), part)
	}
	return (1-part)*y.of(before) + part*y.of(trace[k])
}
