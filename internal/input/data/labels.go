package data

import (
	"cmp"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// This file reads a target that names classes.

// A label is a class, however it is spelled: 1 and 1.0 are one, and so are Yes and yes.
type label struct {
	number float64
	word   string
}

func (l *layout) labelOf(cell string) label {
	if x, err := l.Number(cell); err == nil {
		return label{number: x}
	}
	return label{word: strings.ToLower(text.Name(cell))}
}

func (r Request) classifies() bool { return r.Kind == TargetLabel || r.Kind == TargetClass }

// findClasses returns the classes' names, and keeps the target that stands for each label. Numbers
// come first and rise, and words follow in their order. Of two labels, the later is +1.
func (l *layout) findClasses() (names []string) {
	var labels []label
	spelled := map[label]string{}
	for _, row := range l.Rows {
		cell := row.Cells[l.target]
		this := l.labelOf(cell)
		if _, seen := spelled[this]; seen {
			continue
		}
		if len(labels) == 2 && l.asked.Kind == TargetLabel && l.asked.Positive == "" {
			l.Failf(row.Line, "logistic takes two labels, but %s has %s after %s; use --problem softmax, or logistic:positive=LABEL for one against the rest, or choose another with --target",
				l.describe(l.target), phrase.Quote(cell), table.ListFirst(names, 2, phrase.Quote))
			return nil
		}
		labels, names, spelled[this] = append(labels, this), append(names, cell), cell
	}
	l.RequireUTF8(0, names...)
	if len(labels) < 2 {
		l.Failf(0, "a classifier needs two labels, but %s has only %s; choose another with --target", l.describe(l.target), phrase.Quote(names[0]))
		return nil
	}
	slices.SortFunc(labels, func(a, b label) int { return cmp.Or(cmp.Compare(a.word, b.word), cmp.Compare(a.number, b.number)) })
	l.targets = map[label]float64{}
	for class, this := range labels {
		names[class], l.targets[this] = spelled[this], float64(class)
	}
	if l.asked.Kind == TargetLabel {
		return l.takeSides(labels, names)
	}
	if len(labels) > max(len(l.Rows)/3, 10) {
		l.Notef(0, "%s has %d classes in %d rows; if it is a quantity, use --problem ridge", l.describe(l.target), len(labels), len(l.Rows))
	}
	return names
}

// takeSides makes one label +1 and the rest −1, and returns the names of the two sides.
func (l *layout) takeSides(labels []label, names []string) []string {
	positive := len(labels) - 1
	if asked := l.asked.Positive; asked != "" {
		if positive = slices.Index(labels, l.labelOf(asked)); positive < 0 {
			l.Failf(0, "positive=%s: %s has no such label, but %s", asked, l.describe(l.target), table.ListFirst(names, 10, phrase.Quote))
			return nil
		}
	}
	for _, this := range labels {
		l.targets[this] = -1
	}
	l.targets[labels[positive]] = 1
	if len(labels) > 2 {
		return []string{"the rest", names[positive]}
	}
	if l.asked.Positive == "" && text.Name(strings.TrimPrefix(names[1], "+")) != "1" {
		l.Notef(0, "the model gives the log-odds of %s against %s", phrase.Quote(names[1]), phrase.Quote(names[0]))
	}
	return []string{names[1-positive], names[positive]}
}

// targetOf is the number that stands for a row's label.
func (l *layout) targetOf(row table.Row) float64 {
	target, known := l.targets[l.labelOf(row.Cells[l.target])]
	switch {
	case known:
		return target
	case l.asked.Positive == "":
		l.Failf(row.Line, "no training row has the label %s, so the model cannot give it; correct it, or leave the row out", phrase.Quote(row.Cells[l.target]))
	}
	return -1
}
