package dataset

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/algorithms/problem/internal/dense"
	"github.com/admmsim/admmsim/algorithms/problem/internal/limit"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// TargetKind is what a problem wants of a table.
type TargetKind int

// The kinds of target.
const (
	TargetNumber TargetKind = iota // features, and a number to predict
	TargetLabel                    // features, and one of two labels
	TargetOnly                     // one column of numbers
)

// Read reads src.Data into rows, standardised unless it says otherwise.
func Read(src Source, kind TargetKind) (*Dataset, error) {
	content, err := src.readText()
	if err != nil {
		return nil, err
	}
	if err := checkWidthEarly(src, content, kind); err != nil {
		return nil, err
	}
	return readRows(src, content, kind)
}

// checkWidthEarly refuses a large file for its columns before its cells take memory.
func checkWidthEarly(src Source, content string, kind TargetKind) error {
	const large, judgedLines = 1 << 24, 100
	if len(content) < large {
		return nil
	}
	src.Notef = func(string, ...any) {}
	var l *layout
	t, err := parseTable(src, text.FirstLines(content, judgedLines))
	if err == nil {
		l, err = newLayout(t, src, kind)
	}
	if err != nil {
		return nil //nolint:nilerr // the whole file gives the better message
	}
	return l.checkSize(src, kind)
}

func hasIntercept(src Source, kind TargetKind) bool { return !src.Data.Raw && kind != TargetOnly }

func (l *layout) unknowns(src Source, kind TargetKind) int {
	if hasIntercept(src, kind) {
		return len(l.features) + 1
	}
	return len(l.features)
}

func (l *layout) checkSize(src Source, kind TargetKind) error {
	if err := limit.CheckSize(src.Agents, float64(len(l.Rows)), l.unknowns(src, kind)); err != nil {
		return fmt.Errorf("%s: %w", l.Path, err)
	}
	return nil
}

func readRows(src Source, content string, kind TargetKind) (*Dataset, error) {
	t, err := parseTable(src, content)
	if err != nil {
		return nil, err
	}
	for _, note := range t.Notes {
		src.Notef("%s", note)
	}
	l, err := newLayout(t, src, kind)
	if err != nil {
		return nil, err
	}
	if err := l.checkSize(src, kind); err != nil {
		return nil, err
	}
	if kind == TargetLabel {
		l.readTruthValues(l.features, src)
	} else {
		l.readTruthValues(append(slices.Clip(l.features), l.target), src)
	}
	if err := l.dropUnusable(src, kind); err != nil {
		return nil, err
	}

	intercept := hasIntercept(src, kind)
	d := &Dataset{Rows: dense.NewRows(len(l.Rows), l.unknowns(src, kind)), Units: Units{Names: l.featureNames(intercept)}}
	if kind == TargetOnly {
		d.Units.Names = []string{l.name(l.target)}
	}
	if err := l.readNumbers(d.Rows, kind); err != nil {
		return nil, err
	}
	if kind == TargetLabel {
		if err := l.readLabels(d.Rows, src); err != nil {
			return nil, err
		}
	}
	if d.owners, err = l.readOwners(src); err != nil {
		return nil, err
	}
	if intercept {
		d.standardize(src)
	}
	return d, nil
}

// dropUnusable refuses columns of text, and refuses or drops rows with a
// missing value. One message covers both, so that one more try is enough.
func (l *layout) dropUnusable(src Source, kind TargetKind) error {
	var refusals []string
	textColumns := slices.DeleteFunc(slices.Clone(l.features), func(k int) bool { return l.firstWord(k) == nil })
	if row := l.firstWord(l.target); row != nil && kind != TargetLabel {
		refusals = append(refusals, fmt.Sprintf("the target, %s, holds text such as %s on line %d: choose another with --target and add --exclude %s, or use --problem logistic for two labels",
			l.describe(l.target), phrase.Quote(row.Cells[l.target]), row.Line, ordinal(l.target)))
	}
	if len(textColumns) > 0 {
		row := l.firstWord(textColumns[0])
		numbers := make([]string, len(textColumns))
		for i, k := range textColumns {
			numbers[i] = ordinal(k)
		}
		refusals = append(refusals, fmt.Sprintf("there is text in %s, such as %s on line %d: add --exclude %s",
			listFirst(textColumns, 3, l.describe), phrase.Quote(row.Cells[textColumns[0]]), row.Line, strings.Join(numbers, ",")))
	}

	used := append(slices.DeleteFunc(slices.Clone(l.features), func(k int) bool { return slices.Contains(textColumns, k) }), l.target)
	if l.agent >= 0 {
		used = append(used, l.agent)
	}
	var lines, incomplete []int
	l.Rows = slices.DeleteFunc(l.Rows, func(row text.Row) bool {
		complete := true
		for _, k := range used {
			if l.missing(k, row.Cells[k], src, kind) {
				complete = false
				if !slices.Contains(incomplete, k) {
					incomplete = append(incomplete, k)
				}
			}
		}
		if !complete {
			lines = append(lines, row.Line)
		}
		return !complete
	})
	where := fmt.Sprintf("%s (%s) with no value in %s", phrase.Count(len(lines), "line"), listFirst(lines, 8, strconv.Itoa), listFirst(incomplete, 3, l.describe))
	switch {
	case len(lines) > 0 && len(l.Rows) == 0:
		refusals = append(refusals, fmt.Sprintf("every row lacks a value somewhere in %s: leave out the empty columns with --exclude", listFirst(incomplete, 8, l.describe)))
	case len(lines) > 0 && !src.Data.DropMissing:
		refusals = append(refusals, "found "+where+": leave such rows out with --drop-missing")
	}
	if len(refusals) > 0 {
		return fmt.Errorf("%s: %s", l.Path, strings.Join(refusals, "; "))
	}
	if len(lines) > 0 {
		src.Notef("%s: left out %s", l.Path, where)
	}
	return nil
}

// missing reports whether a cell has no value. A mark such as NA is a value if it names a node or a class.
func (l *layout) missing(k int, cell string, src Source, kind TargetKind) bool {
	switch {
	case !text.Missing(cell):
		return false
	case k == l.agent:
		_, isNode := src.Index(text.Name(cell))
		return !isNode
	case k == l.target && kind == TargetLabel:
		return cell != "-" && !strings.EqualFold(cell, "none")
	}
	return true
}

// firstWord returns the first row with a word in column k, if the column is mostly words.
// A few words among numbers are typing errors, which readNumbers reports by line.
func (l *layout) firstWord(k int) *text.Row {
	var first *text.Row
	wordsOverNumbers := 0
	for j := range l.Rows[:min(len(l.Rows), 1000)] {
		switch cell := l.Rows[j].Cells[k]; {
		case text.Missing(cell):
		case text.Numeric(cell):
			wordsOverNumbers--
		default:
			wordsOverNumbers++
			if first == nil {
				first = &l.Rows[j]
			}
		}
	}
	if wordsOverNumbers <= 0 {
		return nil
	}
	return first
}

func (l *layout) readNumbers(dst dense.Rows, kind TargetKind) (err error) {
	for j, row := range l.Rows {
		cells := dst.Row(j)
		for i, k := range l.features {
			if cells[i], err = l.number(row, k); err != nil {
				return err
			}
		}
		if kind != TargetLabel {
			if cells[dst.Dim], err = l.number(row, l.target); err != nil {
				return err
			}
		}
	}
	return nil
}

func (l *layout) number(row text.Row, k int) (float64, error) {
	x, err := l.Number(row.Cells[k])
	if err != nil {
		return 0, l.Errorf(row, "%s: %w; correct it, or leave the column out with --exclude %s", l.describe(k), err, ordinal(k))
	}
	if math.Abs(x) > limit.MaxMagnitude {
		return 0, l.Errorf(row, "%w; rescale the column", limit.CheckMagnitude(l.describe(k), x))
	}
	return x, nil
}

// readLabels sets the targets to ±1. The greater number, or the later word, is +1.
func (l *layout) readLabels(dst dense.Rows, src Source) error {
	type label struct {
		number float64
		word   string
	}
	var labels []label
	var spelled []string
	for j, row := range l.Rows {
		cell := row.Cells[l.target]
		this := label{word: strings.ToLower(cell)}
		if x, err := l.Number(cell); err == nil {
			this = label{number: x}
		}
		class := slices.Index(labels, this)
		if class < 0 {
			if len(labels) == 2 {
				return l.Errorf(row, "logistic takes two labels, but %s has %s after %s; choose another with --target",
					l.describe(l.target), phrase.Quote(cell), listFirst(spelled, 2, phrase.Quote))
			}
			class = len(labels)
			labels = append(labels, this)
			spelled = append(spelled, cell)
		}
		dst.Row(j)[dst.Dim] = float64(2*class - 1)
	}
	if len(labels) < 2 {
		return fmt.Errorf("%s: logistic takes two labels, but %s has only %s; choose another with --target", l.Path, l.describe(l.target), phrase.Quote(spelled[0]))
	}
	if a, b := labels[0], labels[1]; a.word > b.word || a.word == b.word && a.number > b.number {
		slices.Reverse(spelled)
		for j := range dst.Len() {
			dst.Row(j)[dst.Dim] *= -1
		}
	}
	if text.Name(strings.TrimPrefix(spelled[1], "+")) != "1" {
		src.Notef("%s: the model gives the log-odds of %s against %s", l.Path, phrase.Quote(spelled[1]), phrase.Quote(spelled[0]))
	}
	return nil
}

// readOwners returns each row's agent, or nil if no column says.
func (l *layout) readOwners(src Source) ([]int, error) {
	if l.agent < 0 {
		return nil, nil
	}
	owners := make([]int, len(l.Rows))
	for j, row := range l.Rows {
		var ok bool
		owners[j], ok = src.Index(text.Name(row.Cells[l.agent]))
		if !ok {
			return nil, l.Errorf(row, "--agent-column: the graph has no node %s; its names are like %s", phrase.Quote(row.Cells[l.agent]), phrase.Quote(src.Name(0)))
		}
	}
	return owners, nil
}
