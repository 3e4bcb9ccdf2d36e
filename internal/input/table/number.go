package table

import (
	"fmt"
	"math"
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// Number reads a finite number, with a decimal point or a decimal comma. 1,234
// is read only if other cells show that the file's commas are decimal, and then
// 1.234 is refused.
func (t *Table) Number(cell string) (float64, error) {
	cell = strings.TrimSpace(cell)
	if mark := ambiguousMark(cell); mark == '.' && t.decimalComma || mark == ',' && (!t.decimalComma || t.decimalPoint) {
		return 0, fmt.Errorf("%s is ambiguous: write %s if the mark separates thousands, or %s0 if it is decimal",
			phrase.Quote(cell), strings.Replace(cell, string(mark), "", 1), cell)
	}
	x, ok := text.ParseNumber(cell)
	switch {
	case !ok && text.Missing(cell):
		return 0, fmt.Errorf("expected a number, found a missing value (%s)", phrase.Quote(cell))
	case !ok:
		return 0, fmt.Errorf("expected a number, found %s", phrase.Quote(cell))
	case math.IsInf(x, 0):
		return 0, fmt.Errorf("expected a finite number, found %s", phrase.Quote(cell))
	}
	return x, nil
}

// ambiguousMark returns the mark in a number shaped like 1,234 or 12.345, or 0.
func ambiguousMark(cell string) byte {
	if at := len(cell) - len(",234"); at < 1 || cell[at] != ',' && cell[at] != '.' {
		return 0
	}
	whole, rest := text.CutDigits(strings.TrimLeft(cell, "+-−"))
	if len(rest) != 4 || whole == "" || len(whole) > 3 || whole[0] == '0' {
		return 0
	}
	if _, after := text.CutDigits(rest[1:]); after != "" {
		return 0
	}
	return rest[0]
}

// findDecimalMarks looks for numbers whose mark can only be a decimal one.
func (t *Table) findDecimalMarks() {
	for _, row := range t.Rows {
		for _, cell := range row.Cells {
			if t.decimalPoint && strings.IndexByte(cell, ',') < 0 {
				continue
			}
			i := max(strings.LastIndexByte(cell, '.'), strings.LastIndexByte(cell, ','))
			if i < 0 {
				continue
			}
			seen := &t.decimalPoint
			if cell[i] == ',' {
				seen = &t.decimalComma
			}
			if !*seen && strings.IndexByte(cell, cell[i]) == i && ambiguousMark(cell) == 0 {
				*seen = text.Numeric(cell)
			}
		}
	}
}

// NoteThousands notes a point that may separate thousands: where commas do not separate
// the cells, and every point in the file stands before exactly three digits.
func (t *Table) NoteThousands() {
	if t.decimalPoint || t.decimalComma || t.Separator != ';' && t.Separator != '\t' {
		return
	}
	for _, row := range t.Rows {
		for _, cell := range row.Cells {
			if ambiguousMark(cell) == '.' {
				t.Notef(row.Line, "took the point in %s and the like as decimal, though three digits follow every point; if it separates thousands, write %s",
					cell, strings.Replace(cell, ".", "", 1))
				return
			}
		}
	}
}
