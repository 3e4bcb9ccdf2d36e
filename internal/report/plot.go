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
	Folders []string // a name for each of the results, if there are several

	// X is rounds, time, bytes or any other measure, for the course of the runs; or a varied key, for how they ended.
	X string
	// Y is error, disagreement, violation, a cost or a named measure; against a key also converged or objective.
	Y string
	// Z is the measure of a heat map, whose X and Y are keys.
	Z string

	Where []string // "KEY=a,b" keeps the points with those values
	Label []string // "NAME=TEXT" renames a curve, or a value in the names of all
	Color []string // "NAME=COLOUR", with the same names

	Title, XLabel, YLabel, ZLabel string
	XScale, YScale, ZScale        string // log or linear
	XLim, YLim                    string // "LO..HI", of which one may be left out
	Width, Height                 string // such as 3.5in, 8.8cm, 88mm or 252pt
}

const (
	maxCurves = 200
	// crowdedCurves is the most that a reader can follow.
	crowdedCurves = 16
)

// Draw makes the figure, which has no small print: the notes say what its caption should.
// Any error is in what was asked for.
func (p Plot) Draw(results ...*sweep.Results) (f Figure, notes []string, err error) {
	s, err := chooseStudy(p.Folders, results, p.Where)
	if err != nil {
		return f, nil, err
	}
	for flag, text := range map[string]*string{"title": &p.Title, "xlabel": &p.XLabel, "ylabel": &p.YLabel, "zlabel": &p.ZLabel} {
		given := *text
		if *text, err = typeset(given); err != nil {
			return f, nil, fmt.Errorf("--%s %s: %w", flag, given, err)
		}
	}
	if p.Z == "" {
		f, notes, err = p.drawCurves(s)
	} else {
		f, err = p.drawHeatMap(s)
	}
	if err != nil {
		return f, nil, err
	}
	notes = slices.Concat([]string{"for the caption: " + f.Note}, s.warnings(), notes)
	f.Title, f.Note = p.Title, ""
	f.XLabel, f.YLabel = cmp.Or(p.XLabel, f.XLabel), cmp.Or(p.YLabel, f.YLabel)
	if lacking := f.lackingCharacters(); lacking != nil {
		notes = append(notes, "the font has no "+strings.Join(lacking, " or ")+", so a PDF or PNG shows a code point; an SVG keeps the character")
	}
	for i := range notes {
		notes[i] = unmarked(notes[i])
	}
	_, err = f.compose()
	return f, notes, err
}

func (p Plot) drawCurves(s *study) (f Figure, notes []string, err error) {
	x, y := columnName(cmp.Or(p.X, s.progressName())), columnName(cmp.Or(p.Y, "error"))
	var along *dimension // nil if x is a measure
	var alongX []dimension
	if !slices.Contains(s.measureNames(), x) {
		if along, err = findDimension(s.every, p.X, s.measureNames()...); err != nil {
			return f, nil, fmt.Errorf("--x %s: %w", p.X, err)
		}
		alongX = []dimension{*along}
	}
	curves, err := s.labelledCurves(p.Label, typeset, alongX...)
	_, notKey := findDimension(s.every, y)
	switch {
	case err != nil:
		return f, nil, err
	case len(curves) > maxCurves:
		return f, nil, fmt.Errorf("that would be %s curves, and a figure takes %d; keep fewer with --where KEY=VALUE", grouped(len(curves)), maxCurves)
	case p.ZLabel+p.ZScale != "" || notKey == nil && !slices.Contains(s.measureNames(), y):
		return f, nil, errors.New("a heat map needs --z MEASURE, such as --z rounds")
	}
	onlyAtTheEnd := func(name string) bool {
		return slices.Contains(s.measureNames(), name) && s.measure(name).course.of == nil
	}
	course := along == nil && !onlyAtTheEnd(x) && (p.X == "" || !onlyAtTheEnd(y))
	if err := s.checkMeasure(y, course); err != nil {
		return f, nil, fmt.Errorf("--y %s: %w", p.Y, err)
	}
	switch {
	case along != nil:
		f = s.against(s.atTheEnd(y), *along, curves)
	case !course:
		f = s.scatter(curves, s.atTheEnd(x), s.atTheEnd(y))
	case slices.Contains(s.progressNames(), x):
		f = s.history(curves, s.measure(x).course, s.measure(y).course)
	default:
		f = s.trajectory(curves, s.measure(x).course, s.measure(y).course)
	}
	if err := cmp.Or(p.layOut(&f, along), s.recolor(&f, p.Color, curves, along)); err != nil {
		return f, nil, err
	}
	if x == "bytes" && !f.LogX {
		f.XLabel += inByteUnits(f.Series, &f.layout.xLimits, func(s Series) [][]float64 { return [][]float64{s.X} })
	}
	if y == "bytes" && !f.LogY {
		f.YLabel += inByteUnits(f.Series, &f.layout.yLimits, func(s Series) [][]float64 { return [][]float64{s.Y, s.low, s.high} })
	}
	return f, s.curveNotes(f, curves, alongX), nil
}

func (p Plot) drawHeatMap(s *study) (f Figure, err error) {
	if p.XScale+p.YScale+p.XLim+p.YLim != "" || p.Color != nil {
		return f, errors.New("a heat map has a cell for each value, so it takes no --color, and no scale or limits for x and y; choose among the values with --where")
	}
	x, errX := findDimension(s.every, p.X)
	y, errY := findDimension(s.every, p.Y)
	if err := cmp.Or(errX, errY); err != nil {
		return f, fmt.Errorf("--z draws a heat map, whose --x and --y are varied keys: %w", err)
	} else if x == y {
		return f, fmt.Errorf("--x and --y are both %s; a heat map takes two keys", x.Key)
	}
	if err := s.checkMeasure(columnName(p.Z), false); err != nil {
		return f, fmt.Errorf("--z %s: %w", p.Z, err)
	}
	rest, err := s.labelledCurves(p.Label, typeset, *x, *y)
	if err != nil {
		return f, err
	} else if len(rest) > 1 {
		return f, fmt.Errorf("that would be %d heat maps, such as for %s; keep one with --where KEY=VALUE", len(rest), rest[0].plainName)
	}
	m := s.atTheEnd(columnName(p.Z))
	if m.log, _, err = parseAxis("z", p.ZScale, "", m.log, plainNumber); err != nil {
		return f, err
	}
	m.label = cmp.Or(p.ZLabel, m.label)
	f = s.heatMap(m, *x, *y, rest[0])
	return f, p.setSize(&f)
}

// atTheEnd returns a measure, with a label that says if it is the cost of converging.
func (s *study) atTheEnd(name string) measure {
	m := s.measure(name)
	if slices.Contains(s.progressNames(), name) {
		name, unit, _ := strings.Cut(m.label, " (")
		m.label = joined(" (", name+" to converge", unit)
	}
	return m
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

// warnings are for any figure or table of the study.
func (s *study) warnings() (notes []string) {
	if s.mixedProblems != "" {
		notes = append(notes, s.mixedProblems)
	}
	if len(s.every) > 0 && s.every[0].Key == folderKey {
		for _, i := range s.every[0].order {
			if name := s.every[0].Values[i]; !slices.ContainsFunc(s.chosen(), func(p *sweep.Summary) bool { return p.Values[0] == name }) {
				notes = append(notes, name+" has no point with the values of --where, and is left out")
			}
		}
	}
	if planned := s.planned(); s.all.Runs < planned {
		notes = append(notes, fmt.Sprintf("only %s of %s are done, and those may be the shortest", grouped(s.all.Runs), phrase.Count(planned, "run")))
	}
	return notes
}

// curveNotes says what a figure of curves does not show.
func (s *study) curveNotes(f Figure, curves []setting, along []dimension) (notes []string) {
	var failures []string
	for _, curve := range curves {
		var rows []work.Row
		for _, point := range s.distinct(extend([]setting{curve}, along...)) {
			rows = append(rows, s.Points[point.offset].Rows...)
		}
		if all := sweep.Summarize(rows); all.Converged < all.Runs {
			failures = append(failures, joined(": ", curve.name, outcomes(rows)))
		}
	}
	if len(failures) > 0 {
		notes = append(notes, "not every run converged ("+strings.Join(failures, "; ")+")")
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
