package table

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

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

// DropSummary passes over the last few rows if each has a label of its own, in any language, and
// holds the sums or means of the rows above. It is for measurements: links can match by chance.
func (t *Table) DropSummary() {
	const mostRows, fewestAbove = 3, 2
	for start := max(len(t.Rows)-mostRows, fewestAbove); start < len(t.Rows); start++ {
		above, last := t.Rows[:start], t.Rows[start:]
		if All(last, func(row Row) bool { return ownLabel(row, above) != "" && t.summarises(row, above) }) {
			for _, row := range last {
				t.Notef(row.Line, "passed over %s as a summary, since it holds the sums or means of the rows above; if it is data, move it up", phrase.Quote(ownLabel(row, above)))
			}
			t.Rows = above
		}
	}
}

// ownLabel returns the first word of a row, unless it is like one above it: the same, or the next of a series such as R1, R2 or A, B.
func ownLabel(row Row, above []Row) string {
	k := slices.IndexFunc(row.Cells, text.Word)
	if k < 0 {
		return ""
	}
	label := row.Cells[k]
	stem := strings.TrimRight(label, "0123456789")
	alike := func(other Row) bool {
		return strings.TrimRight(other.Cell(k), "0123456789") == stem || len(label) == 1 && len(other.Cell(k)) == 1
	}
	if slices.ContainsFunc(above, alike) {
		return ""
	}
	return label
}

// summarises reports whether two cells are their columns' sums or means beyond chance, or else
// all are, to the digits written. The centre point of a design is the mean of its factors, which
// have few levels, so those prove nothing.
func (t *Table) summarises(row Row, above []Row) bool {
	const mostLevels, fine = 5, 1e-3
	var numbers, matching, telling, precise int
	for k, cell := range row.Cells {
		x, err := t.Number(cell)
		var column []float64
		for i := 0; err == nil && i < len(above); i++ {
			if y, err := t.Number(above[i].Cell(k)); err == nil {
				column = append(column, y)
			}
		}
		if len(column) < 2 {
			continue
		}
		numbers++
		slices.Sort(column)
		sum, least, most := floats.SumCompensated(column), column[0], column[len(column)-1]
		mean, exact := sum/float64(len(column)), 1e-9*max(-least, most)
		tolerance, miss := exact, min(math.Abs(x-sum), math.Abs(x-mean))
		if rounding := halfLastDigit(cell); rounding < 0.5 || rounding < fine*(most-least) {
			tolerance += rounding
		}
		if miss > tolerance {
			continue
		}
		matching++
		count, levels := len(column), len(slices.Compact(column))
		centre := levels <= mostLevels && levels < count && math.Abs(x-(least+most)/2) <= exact
		if !centre && x != least && x != most {
			telling++
			if miss <= exact || tolerance < fine*(most-least) {
				precise++
			}
		}
	}
	return precise >= 2 || matching == numbers && matching >= 2 && telling > 0
}

// halfLastDigit is the most that a number has lost by being rounded as it is written.
func halfLastDigit(cell string) float64 {
	mark := strings.LastIndexAny(cell, ".,")
	if mark < 0 || strings.ContainsAny(cell, "eE") {
		return 0.5
	}
	return 0.5 * math.Pow10(mark+1-len(cell))
}
