package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/palette"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/work"
)

// A report has at most so many figures of one kind, and curves in one figure.
const maxPanels, panelCurves = 4, 8

// study draws the figures of a sweep.
type study struct {
	source
	every []dimension // as the study has them
	dims  []dimension // those with several values to draw, numbers first
	fixed setting     // of the others
	all   sweep.Summary
	key   palette.Key

	measures      []measure
	mixedProblems string // a warning, or empty

	byTime     bool // rounds do not compare, as agents step at their own pace
	plainNames bool // a curve's name does not say how its runs ended
	cutShort   bool // there were more than maxPanels of some kind
}

func newStudy(r source, dims []dimension) *study {
	s := &study{source: r, every: dims, key: palette.KeyOf(r.Study)}
	if len(dims) > 0 && dims[0].Key == folderKey && s.key.Axis >= 0 && dims[s.key.Axis].Key != "algorithm" {
		s.key.Axis = -1 // not every folder need have a form of the method
	}
	for _, d := range dims {
		if len(d.order) > 1 {
			s.dims = append(s.dims, d)
		} else {
			s.fixed = s.fixed.with(d, d.order[0])
		}
	}
	drawn := sweep.Results{Study: r.Study}
	for _, p := range s.chosen() {
		drawn.Points = append(drawn.Points, *p)
		drawn.Rows = append(drawn.Rows, p.Rows...)
	}
	s.all = sweep.Summarize(drawn.Rows)
	s.byTime = s.somePoint(bench.Experiment.Asynchronous)
	s.mixedProblems = drawn.MixedProblems()
	if s.all.Runs > 0 {
		s.measures = s.allMeasures()
	}
	return s
}

// places returns those of the points to draw, each point once.
func (s *study) places() (places []int) {
	seen := map[*sweep.Summary]bool{nil: true}
	for _, at := range extend([]setting{{offset: s.fixed.offset}}, s.dims...) {
		if point := s.origins[at.offset].point; !seen[point] {
			seen[point], places = true, append(places, at.offset)
		}
	}
	return places
}

// chosen returns the points to draw.
func (s *study) chosen() (points []*sweep.Summary) {
	for _, place := range s.places() {
		points = append(points, &s.Points[place])
	}
	return points
}

// planned is the number of runs that those points have when their sweeps are complete.
func (s *study) planned() (runs int) {
	for _, place := range s.places() {
		runs += s.origins[place].study.Seeds
	}
	return runs
}

// swatch colours a point, which lies on a figure's curve of that number.
func (s *study) swatch(p *sweep.Summary, curve int) *palette.Swatch {
	if s.key.Axis < 0 {
		return new(s.key.Nth(curve))
	}
	return new(s.key.Of(p.Values))
}

// figures are those of the report, whose x axis is the first dimension with numbers.
func (s *study) figures() []Figure {
	if len(s.dims) == 0 {
		return []Figure{s.errorHistory([]setting{{}}, "")}
	}
	withNumbers := slices.DeleteFunc(slices.Clone(s.dims), func(d dimension) bool { return d.numbers == nil })
	withNames := slices.DeleteFunc(s.dims, func(d dimension) bool { return d.numbers != nil })
	s.dims = slices.Concat(withNumbers, withNames)
	var figures []Figure
	for i, m := range s.reportMeasures() {
		for _, curves := range s.panels(s.dims[1:], 0, s.dims[0]) {
			figures = append(figures, s.against(m, s.dims[0], curves))
		}
		if len(s.dims) > 1 && s.dims[1].numbers != nil && m.name != "bytes" {
			for _, rest := range fewEnough(s, settingsOf(s.dims[2:])) {
				figures = append(figures, s.heatMap(m, s.dims[0], s.dims[1], rest))
			}
		}
		if i == 0 {
			figures = append(figures, s.histories()...)
		}
	}
	return figures
}

// histories are of every point if they fit one figure, and else of one value of the
// first dimension that is not the methods', as those are what a reader compares.
func (s *study) histories() []Figure {
	dims, at := s.dims, setting{}
	if len(s.dims) > 1 && len(s.Points) > panelCurves {
		i := slices.IndexFunc(s.dims, func(d dimension) bool { return d.index != s.key.Axis })
		dims = slices.Delete(slices.Clone(s.dims), i, i+1)
		at = at.with(s.dims[i], s.mostTelling(s.dims[i], settingsOf(dims)))
	}
	var histories []Figure
	for _, curves := range s.panels(dims, at.offset) {
		histories = append(histories, s.errorHistory(curves, at.name))
	}
	return histories
}

// mostTelling returns the value of x at which the curves differ most, in
// decades of final error and of rounds or time taken. A tie goes to the later value.
func (s *study) mostTelling(x dimension, curves []setting) (value int) {
	widest := math.Inf(-1)
	for _, i := range x.order {
		errors, costs := newAxis(true), newAxis(true)
		for _, curve := range curves {
			p := &s.Points[curve.offset+i*x.stride]
			errors.cover(p.Error.Median)
			if s.byTime {
				costs.cover(p.SimSeconds.Median)
			} else {
				costs.cover(p.Rounds.Median)
			}
		}
		// Runs that converge end at much the same error, so only whole decades count.
		if spread := math.Floor(max(errors.high-errors.low, 0)) + max(costs.high-costs.low, 0); spread >= widest {
			value, widest = i, spread
		}
	}
	return value
}

func fewEnough[T any](s *study, panels []T) []T {
	s.cutShort = s.cutShort || len(panels) > maxPanels
	return panels[:min(len(panels), maxPanels)]
}

// panels deals curves into figures, so that each can be read. They start from an offset.
func (s *study) panels(dims []dimension, offset int, along ...dimension) [][]setting {
	curves, size := s.distinct(extend([]setting{{offset: offset}}, dims...), along...), panelCurves
	if len(curves) > size {
		last := len(dims[len(dims)-1].Values)
		if parts := (last + size - 1) / size; parts == 1 {
			size -= size % last
		} else {
			size = (last + parts - 1) / parts
		}
	}
	return fewEnough(s, slices.Collect(slices.Chunk(curves, size)))
}

// errorName names both kinds of error if the study has both.
func (s *study) errorName() string {
	name := errorName(s.all.Rows[0].MeasuredAgainst)
	if slices.ContainsFunc(s.all.Rows, func(row work.Row) bool { return errorName(row.MeasuredAgainst) != name }) {
		name = "relative error or residual"
	}
	return ergodic(!s.somePoint(func(e bench.Experiment) bool { return !e.Ergodic })) + name
}

// timeName names both clocks if the points to draw have both.
func (s *study) timeName() string {
	switch {
	case !s.somePoint(onRealClock):
		return "simulated time"
	case s.somePoint(func(e bench.Experiment) bool { return !onRealClock(e) }):
		return "simulated or real time"
	}
	return "real time"
}

// somePoint reports whether the experiment of any point to draw passes a test.
func (s *study) somePoint(passes func(bench.Experiment) bool) bool {
	return slices.ContainsFunc(s.places(), func(place int) bool {
		e, err := s.origins[place].study.At(s.origins[place].point.Values)
		return err == nil && passes(e)
	})
}

// seeds says how many runs a point has.
func (s *study) seeds() string {
	count := phrase.Count(s.Study.Seeds, "seed")
	if s.all.Runs < len(s.chosen())*s.Study.Seeds {
		return "up to " + count
	}
	return count
}

func (s *study) spreadNote() string {
	if s.Study.Seeds == 1 {
		return "One seed."
	}
	return "Median and quartiles of " + s.seeds() + "."
}

// tolerance is a level if every point has the same.
func (s *study) tolerance() []level {
	if varies(&s.Study, "tol") >= 0 || s.somePoint(func(e bench.Experiment) bool { return e.Tolerance() != s.Study.Base.Tolerance() }) {
		return nil
	}
	return toleranceLevel(s.Study.Base.Tolerance())
}

// named adds to a curve's name how its runs ended, if any in the study failed.
func (s *study) named(name string, rows []work.Row) string {
	if s.plainNames || s.all.Converged == s.all.Runs {
		return name
	}
	return joined(": ", name, outcomes(rows))
}

// thenRelaxed follows the name of whatever has runs that went on as relaxed ADMM.
const thenRelaxed = " (then relaxed ADMM)"

// withRelaxed is a curve's name, which says so if some of its runs went on as relaxed ADMM.
// A label of the user's may say that in its own words.
func withRelaxed(name string, rows []work.Row) string {
	i := slices.IndexFunc(rows, func(row work.Row) bool { return row.RelaxedFromRound > 0 })
	if i < 0 || strings.Contains(strings.ToLower(name), "relaxed") {
		return name
	}
	return cmp.Or(name, spec.NameOf(rows[i].Algorithm)) + thenRelaxed
}

// relaxedNote is a sentence to add to a caption, or empty if no run went on as relaxed ADMM.
func relaxedNote(rows []work.Row) string {
	var methods []string
	for _, row := range rows {
		if name := spec.NameOf(row.Algorithm); row.RelaxedFromRound > 0 && !slices.Contains(methods, name) {
			methods = append(methods, name)
		}
	}
	if methods == nil {
		return ""
	}
	return fmt.Sprintf(" In %s, %s %s.", phrase.Count(work.CountRelaxed(rows), "run"), strings.Join(methods, " and "), work.RelaxedNote)
}

// against draws a measure along a dimension.
func (s *study) against(m measure, x dimension, curves []setting) Figure {
	f := Figure{Name: m.name, Title: m.title + " against " + x.Key, XLabel: x.label, YLabel: m.label, LogX: x.geometric(), LogY: m.log}
	if x.numbers == nil {
		f.categories = x.names()
	}
	var hollow, arrows bool
	var drawn []work.Row
	// If the methods lie along x, their names there say which of them relaxed.
	methodsAlongX := x.numbers == nil && x.index == s.key.Axis
	for n, curve := range curves {
		series, counted := Series{Markers: true}, []work.Row(nil)
		first := len(drawn)
		series.swatch = s.swatch(&s.Points[curve.offset+x.order[0]*x.stride], n)
		for k, i := range x.order {
			p := &s.Points[curve.offset+i*x.stride]
			if p.Runs == 0 {
				continue
			}
			if p.Values[x.index] != "" || k == 0 { // a point that lacks the parameter is level, and counts once
				drawn, counted = append(drawn, p.Rows...), append(counted, p.Rows...)
			}
			if methodsAlongX {
				f.categories[k] = withRelaxed(f.categories[k], p.Rows)
			}
			if x.index == s.key.Axis {
				series.pointColors = append(series.pointColors, s.swatch(p, n).Color)
			}
			place, q := float64(k), m.of(p)
			if x.numbers != nil {
				place = x.numbers[i]
			}
			if !floating.Finite(q.Median) || m.log && q.Median == 0 {
				q.Low, arrows = math.NaN(), true
			} else if p.Converged < p.Runs {
				hollow = true
			}
			AddQuartiles(&series, place, work.Quartiles{Low: q.Low / m.unit, Median: q.Median / m.unit, High: q.High / m.unit})
			series.hollow = append(series.hollow, p.Converged < p.Runs)
		}
		if !methodsAlongX {
			curve.name = withRelaxed(curve.name, drawn[first:])
		}
		series.Name = s.named(curve.name, counted)
		f.Series = append(f.Series, series)
	}
	f.Note = s.spreadNote()
	switch m.name {
	case "error":
		f.levels = s.tolerance()
	case "converged":
		f.Note = "Of " + s.seeds() + "."
		f.scaleHolds = []float64{0, 100}
	}
	if hollow {
		f.Note += " Hollow: some or all of the runs did not converge."
	}
	if arrows {
		f.Note += " Arrow: " + m.beyond + "."
	}
	f.Note += relaxedNote(drawn)
	return f
}

// heatMap draws a measure over two dimensions.
func (s *study) heatMap(m measure, x, y dimension, rest setting) Figure {
	heat := &Heat{Columns: x.names(), Rows: y.names(), Label: m.label, Log: m.log}
	var marked, grey bool
	var drawn []work.Row
	for _, j := range y.order {
		for _, i := range x.order {
			p := &s.Points[rest.offset+i*x.stride+j*y.stride]
			drawn = append(drawn, p.Rows...)
			cell := Cell{Value: m.of(p).Median / m.unit, Marked: p.Converged < p.Runs}
			cell.Text = threeDigits(cell.Value)
			if p.Runs == 0 {
				cell.Value, cell.Text = math.NaN(), "not run"
			} else if !floating.Finite(cell.Value) {
				cell.Value, cell.Text = math.NaN(), "–"
				grey = true
			}
			heat.Cells, marked = append(heat.Cells, cell), marked || cell.Marked
		}
	}
	f := Figure{
		Name: m.name + "-map", Title: joined(", ", m.title, rest.name), XLabel: x.Key, YLabel: y.Key, heat: heat,
		Note: "Median of " + s.seeds() + ".",
	}
	for _, p := range s.chosen() { // so that a colour means the same in each of the measure's maps
		f.scaleHolds = append(f.scaleHolds, m.of(p).Median/m.unit)
	}
	if m.name == "converged" {
		f.Note = "Of " + s.seeds() + "."
		f.scaleHolds = []float64{0, 100}
	}
	if marked {
		f.Note += " A marked corner: some or all of the runs did not converge."
	}
	if grey {
		f.Note += " Grey: " + strings.TrimSuffix(m.beyond, ", or zero") + "."
	}
	f.Note += relaxedNote(drawn)
	return f
}
