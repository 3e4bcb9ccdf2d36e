package data

import (
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// readAlike reads a table of test rows, with the columns and the labels of the training table.
func (l *layout) readAlike(f *text.File) ([]float64, error) {
	test := *l
	test.Table, test.agent = parseTable(f, l.asked.Header), -1
	if test.checkWidth(); test.Err == nil {
		test.alignTo(l)
	}
	if test.Err != nil {
		return nil, test.Err
	}
	if err := test.clean(); err != nil {
		return nil, err
	}
	test.noteNewCategories(l)
	return test.readNumbers(), test.Err
}

// noteNewCategories notes, for each column, the first category that no training row has.
func (l *layout) noteNewCategories(training *layout) {
	for i, k := range l.features {
		if !l.categorical[k] || i > 0 && l.features[i-1] == k {
			continue
		}
		known := training.categories[training.features[i]]
		if j := slices.IndexFunc(l.Rows, func(row table.Row) bool { return !slices.Contains(known, text.Name(row.Cells[k])) }); j >= 0 {
			l.Notef(l.Rows[j].Line, "no training row has the category %s in %s, so all its indicators are 0", phrase.Quote(l.Rows[j].Cells[k]), l.describe(k))
		}
	}
}

// alignTo points at the columns that the training table uses: by heading if both
// tables have headings, and else by place.
func (l *layout) alignTo(training *layout) {
	if l.Header == nil || training.Header == nil || slices.Equal(l.Header, training.Header) {
		if l.width != training.width {
			l.Failf(0, "this table has %d columns, and %s has %d; give both the same columns, or headings to match them by", l.width, training.Path, training.width)
		}
		return
	}
	places, repeated := map[string]int{}, map[string]bool{}
	for k, heading := range l.Header {
		heading = strings.ToLower(heading)
		_, repeated[heading] = places[heading]
		places[heading] = k
	}
	zeros := -1 // a LIBSVM file ends its columns at the last that is not all zero
	if isLIBSVM(l.Text) {
		zeros, l.width = l.width, l.width+1
		for j, row := range l.Rows {
			l.Rows[j] = table.Row{Line: row.Line, Cells: append(row.Cells, "0")}
		}
	}
	find := func(k int) int {
		heading := strings.ToLower(training.Heading(k))
		place, found := places[heading]
		switch {
		case repeated[heading]:
			l.Failf(l.HeaderLine, "several columns are headed like %s of %s; give both tables the same header", training.describe(k), training.Path)
		case found:
			return place
		case zeros < 0 || k == training.target:
			l.Failf(l.HeaderLine, "no column is headed like %s of %s; test rows need the same features and target", training.describe(k), training.Path)
		}
		return zeros
	}
	l.target, l.features = find(training.target), make([]int, len(training.features))
	for i, k := range training.features {
		l.features[i] = find(k)
	}
}
