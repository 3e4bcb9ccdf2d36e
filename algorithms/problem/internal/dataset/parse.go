package dataset

import (
	"errors"
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/internal/text"
)

// This file turns a data file into a table of cells.

const formatsRead = "give a table as CSV, or an ARFF or LIBSVM file"

func (src Source) readText() (string, error) {
	if src.ReadFile == nil {
		return "", errors.New("the Source has a data file but no ReadFile")
	}
	raw, err := src.ReadFile(src.Data.File)
	if err != nil {
		return "", fmt.Errorf("--data: %w", err)
	}
	return text.Decode(src.Data.File, raw)
}

// parseTable tells the format by the content, and takes off the rows that are no data.
func parseTable(src Source, content string) (*text.Table, error) {
	path := src.Data.File
	format := text.FormatOf(content)
	switch {
	case format == "" || format == text.K7: // which is a table too
	case format == text.ARFF:
		return parseARFF(path, content)
	case format == text.MATPOWER:
		return nil, text.NotRead(path, format, "use it with --algorithm parallel-admm --problem dispatch")
	default:
		return nil, text.NotRead(path, format, formatsRead)
	}
	if isLIBSVM(content) {
		if hasSeveralLabels(content) {
			return nil, text.NotRead(path, "a multi-label LIBSVM file", "keep one label on each line")
		}
		return parseLIBSVM(path, content)
	}
	t, err := text.SplitTable(path, content, text.TableOptions{Header: src.Data.Header})
	if err != nil {
		return nil, err
	}
	t.DropTotal()
	if src.Data.Header == nil && t.Header == nil && len(t.Rows) > 1 {
		if !dropColumnNumbers(t) {
			findNumericHeader(t)
			noteCounts(t)
		}
	}
	dropUnitsRow(t)
	t.NoteThousands()
	return t, nil
}

// dropUnitsRow passes over a row below the header that has no number, and words
// above most columns of numbers.
func dropUnitsRow(t *text.Table) {
	if t.Header == nil || len(t.Rows) < 2 || slices.ContainsFunc(t.Rows[0].Cells, text.Numeric) {
		return
	}
	first, below := t.Rows[0], t.Rows[1].Cells
	numbers, units := 0, 0
	for k, cell := range below {
		if !text.Numeric(cell) {
			continue
		}
		numbers++
		if k < len(first.Cells) && (!text.Missing(first.Cells[k]) || first.Cells[k] == "-") {
			units++
		}
	}
	isWord := func(cell string) bool { return !text.Missing(cell) }
	if 2*units >= numbers && units > 0 && slices.ContainsFunc(first.Cells, isWord) {
		t.Notef(first, "passed over %s as a row of units, since it has no number", first.Quoted())
		t.Rows = t.Rows[1:]
	}
}

// readTruthValues writes True and False as 1 and 0, in the columns that hold nothing else.
func (l *layout) readTruthValues(columns []int, src Source) {
	var changed []int
	for _, k := range columns {
		other := func(row text.Row) bool {
			_, ok := text.Truth(row.Cells[k])
			return !ok && !text.Missing(row.Cells[k])
		}
		if slices.ContainsFunc(l.Rows, other) || l.firstWord(k) == nil {
			continue
		}
		for _, row := range l.Rows {
			row.Cells[k], _ = text.Truth(row.Cells[k])
		}
		changed = append(changed, k)
	}
	if changed != nil {
		src.Notef("%s: took true and false as 1 and 0 in %s", l.Path, listFirst(changed, 3, l.describe))
	}
}
