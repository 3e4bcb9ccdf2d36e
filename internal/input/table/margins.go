package table

import (
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// This file is about the rows that people add around the data: units above, totals below.

func isTotal(label string) bool {
	word := strings.TrimSuffix(strings.ToLower(strings.Join(strings.Fields(label), "")), ":")
	return slices.Contains([]string{"total", "totals", "subtotal", "grandtotal", "sum"}, word)
}

// DropTotals passes over each row that is labelled as a sum, with a note.
func (t *Table) DropTotals(label func(Row) string) {
	t.Rows = slices.DeleteFunc(t.Rows, func(row Row) bool {
		total := isTotal(label(row))
		if total {
			t.Notef(row.Line, "passed over as a row of totals; if it is data, rename %s", phrase.Quote(label(row)))
		}
		return total
	})
}

// DropLastTotal is DropTotals for the last row alone. Where other rows begin with such a word too, it is data.
func (t *Table) DropLastTotal() {
	labelled := func(row Row) bool { return isTotal(row.Cell(0)) }
	if last := len(t.Rows) - 1; last > 0 && labelled(t.Rows[last]) && !slices.ContainsFunc(t.Rows[:last], labelled) {
		t.DropTotals(func(row Row) string { return row.Cell(0) })
	}
}

// hasUnits reports whether the row below the header has no number, and above the
// numbers of the next row has some units and otherwise nothing.
func (t *Table) hasUnits(isUnit func(cell string) bool) bool {
	if t.Header == nil || len(t.Rows) < 2 || slices.ContainsFunc(t.Rows[0].Cells, text.Numeric) {
		return false
	}
	var above []string
	for k, cell := range t.Rows[1].Cells {
		if text.Numeric(cell) {
			above = append(above, t.Rows[0].Cell(k))
		}
	}
	return slices.ContainsFunc(above, isUnit) && All(above, func(cell string) bool { return isUnit(cell) || text.Missing(cell) })
}

// SkipUnits passes over a row of units, with a note.
func (t *Table) SkipUnits(isUnit func(cell string) bool) {
	if t.hasUnits(isUnit) {
		t.Notef(t.Rows[0].Line, "passed over as a row of units, since it has no number (%s)", t.Rows[0].Quoted())
		t.Rows = t.Rows[1:]
	}
}

// JoinUnits moves a row of units into the headings, for a reader that heeds them.
func (t *Table) JoinUnits(isUnit func(cell string) bool) {
	isGiven := func(cell string) bool { return !text.Missing(cell) && (isUnit(cell) || text.Garbled(cell)) }
	if !t.hasUnits(isGiven) || len(t.Rows[0].Cells) > len(t.Header) {
		return
	}
	for k, cell := range t.Rows[0].Cells {
		if isGiven(cell) {
			t.Header[k] += " (" + strings.Trim(cell, "()[]") + ")"
		}
	}
	t.Rows = t.Rows[1:]
}
