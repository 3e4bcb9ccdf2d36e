package data

import (
	"slices"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/text"
)

// This file turns a data file into a table of cells.

const formatsRead = "give a table as CSV, or an ARFF or LIBSVM file"

// parseTable tells the format by the content, and takes off the rows that are no data.
func parseTable(f *text.File, header *bool) (*table.Table, error) {
	switch format := text.FormatOf(f.Text); format {
	case "", text.K7: // which is a table too
	case text.ARFF:
		return parseARFF(f)
	case text.MATPOWER:
		return nil, f.NotRead(format, "use it with --algorithm parallel-admm --problem dispatch")
	default:
		return nil, f.NotRead(format, formatsRead)
	}
	if isLIBSVM(f.Text) {
		if hasSeveralLabels(f.Text) {
			return nil, f.NotRead("a multi-label LIBSVM file", "keep one label on each line")
		}
		return parseLIBSVM(f)
	}
	t := table.Split(f, table.Options{Header: header})
	t.DropLastTotal()
	if header == nil && t.Header == nil && len(t.Rows) > 1 {
		t.FindNumericHeader()
	}
	if len(t.Rows) > 0 && slices.ContainsFunc(t.Rows[0].Cells, text.Word) {
		t.SkipUnits(func(cell string) bool { return !text.Missing(cell) || cell == "-" })
	}
	t.NoteThousands()
	return t, f.Err
}

// readTruthValues writes True and False as 1 and 0, in the columns that hold nothing else.
func (l *layout) readTruthValues(columns []int) {
	var changed []int
	for _, k := range columns {
		other := func(row table.Row) bool {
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
		l.Notef(0, "took true and false as 1 and 0 in %s", table.ListFirst(changed, 3, l.describe))
	}
}
