package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/work"
)

// Plot asks for one figure for a paper. Each field is the flag of that name of the
// command plot, and takes the same text. The zero value draws the error against
// rounds, or time under async, 3.5 inches wide.
type Plot struct {
	// X is rounds, time, bytes or another cost, such as energy_joules, for the course of the runs; or a varied key, for how they ended.
	X string
	// Y is error, disagreement, violation, a cost or a named measure; against a key also converged or objective.
	Y string

	Where []string // "KEY=a,b" keeps the points with those values
	Label []string // "NAME=TEXT" renames a curve, or a value in the names of all

	Title, XLabel, YLabel string
	XScale, YScale        string // log or linear
	XLim, YLim            string // "LO..HI", of which one may be left out
	Width, Height         string // such as 3.5in, 8.8cm, 88mm or 252pt
}

const (
	maxCurves = 200
	// crowdedCurves is the most that a reader can follow.
	crowdedCurves = 16
)

// Draw makes the figure, which has no small print: the notes say what its caption should.
// Any error is in what was asked for.
func (p Plot) Draw(r *sweep.Results) (f Figure, notes []string, err error) {
	dims := dimensionsOf(r.Study)
	for _, filter := range p.Where {
		if err := narrow(dims, filter); err != nil {
			return f, nil, fmt.Errorf("--where %s: %w", filter, err)
		}
	}
	s := newStudy(r, dims)
	s.plainNames = true
	if s.all.Runs == 0 {
		return f, nil, errors.New("no run of these points has finished yet; repeat the sweep's command to carry on")
	}
	x, y := columnName(cmp.Or(p.X, s.progressName())), columnName(cmp.Or(p.Y, "error"))
	var along *dimension // nil for the course of the runs
	if !slices.Contains(s.progressNames(), x) {
		if along, err = findDimension(dims, p.X, s.progressNames()...); err != nil {
			return f, nil, fmt.Errorf("--x %s: %w", p.X, err)
		}
	}
	curves, err := s.labelledCurves(along, p.Label)
	if err != nil {
		return f, nil, err
	}
	if err := s.checkMeasure(y, along == nil); err != nil {
		return f, nil, fmt.Errorf("--y %s: %w", p.Y, err)
	}
	if m := s.measure(y); along == nil {
		f = s.history(curves, s.measure(x).course, m.course)
	} else {
		if slices.Contains(s.progressNames(), y) {
			name, unit, _ := strings.Cut(m.label, " (")
			m.label = joined(" (", name+" to converge", unit)
		}
		f = s.against(m, *along, curves)
	}
	if err := p.layOut(&f, along); err != nil {
		return f, nil, err
	}
	if x == "bytes" && !f.LogX {
		f.XLabel += inByteUnits(f.Series, &f.layout.xLimits, func(s Series) [][]float64 { return [][]float64{s.X} })
	}
	if y == "bytes" && !f.LogY {
		f.YLabel += inByteUnits(f.Series, &f.layout.yLimits, func(s Series) [][]float64 { return [][]float64{s.Y, s.low, s.high} })
	}
	notes = s.plotNotes(f, curves, along)
	f.Title, f.Note = p.Title, ""
	f.XLabel, f.YLabel = cmp.Or(p.XLabel, f.XLabel), cmp.Or(p.YLabel, f.YLabel)
	if lacking := f.lackingCharacters(); lacking != nil {
		notes = append(notes, "the font has no "+strings.Join(lacking, " or ")+", so a PDF or PNG shows a code point; an SVG keeps the character")
	}
	_, err = f.compose()
	return f, notes, err
}

// columnName also takes the headings of the tables.
func columnName(name string) string {
	name = strings.ToLower(strings.TrimSpace(name))
	synonyms := map[string]string{"round": "rounds", "sim_seconds": "time", "sent_bytes": "bytes", "share_converged": "converged"}
	return cmp.Or(synonyms[name], name)
}

// inByteUnits turns some columns of each series, and their limits, from bytes into
// the unit that suits them. It returns the unit as the end of a label.
func inByteUnits(series []Series, l *limits, columns func(Series) [][]float64) string {
	all := newAxis(false)
	for _, s := range series {
		all.cover(columns(s)[0]...)
	}
	if l.high != nil {
		all.high = *l.high
	}
	size, unit := byteUnit(all.high)
	for _, s := range series {
		for _, values := range columns(s) {
			for k := range values {
				values[k] /= size
			}
		}
	}
	for _, end := range []*float64{l.low, l.high} {
		if end != nil {
			*end /= size
		}
	}
	return " (" + unit + ")"
}

// plotNotes says how to read the figure, and what it does not show.
func (s *study) plotNotes(f Figure, curves []setting, along *dimension) []string {
	notes := []string{"for the caption: " + f.Note}
	if s.mixedProblems != "" {
		notes = append(notes, s.mixedProblems)
	}
	var failures []string
	for _, curve := range curves {
		points := []setting{curve}
		if along != nil {
			points = extend(points, *along)
		}
		var rows []work.Row
		for _, point := range points {
			rows = append(rows, s.Points[point.offset].Rows...)
		}
		if all := sweep.Summarize(rows); all.Converged < all.Runs {
			failures = append(failures, joined(": ", curve.name, outcomes(rows)))
		}
	}
	if len(failures) > 0 {
		notes = append(notes, "not every run converged ("+strings.Join(failures, "; ")+")")
	}
	if planned := len(s.chosen()) * s.Study.Seeds; s.all.Runs < planned {
		notes = append(notes, fmt.Sprintf("only %s of %s are done, and those may be the shortest", grouped(s.all.Runs), phrase.Count(planned, "run")))
	}
	for _, series := range f.Series {
		if f.layout.xLimits.excludeAll(series.X) || f.layout.yLimits.excludeAll(series.Y) {
			notes = append(notes, cmp.Or(series.Name, "the curve")+" lies wholly outside --xlim or --ylim")
		}
	}
	if len(curves) > crowdedCurves {
		notes = append(notes, fmt.Sprintf("%d curves are hard to tell apart; --where KEY=VALUE keeps fewer", len(curves)))
	}
	return notes
}
