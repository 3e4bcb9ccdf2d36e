// Package table turns text into a table. [Split] finds the separator, the comments, the
// titles and the header. A reader then asks for what its kind of file may have besides: a
// row of units or of totals, headings that are numbers, or the shape of a matrix.
//
// What cannot be told from the file is a failure, which the file keeps, and what is passed over gets a note.
package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A Table is a file of cells. Its rows may differ in length, and there may be none.
type Table struct {
	*text.File
	Header     []string // nil if there is none
	HeaderLine int
	Headless   bool // it is settled that the first row is no header
	Rows       []Row
	Preamble   []string // the titles and comments above the data

	Separator byte

	decimalComma, decimalPoint bool // some number has a mark that can only be decimal
}

// A Row is a line of a table, its cells unquoted and trimmed.
type Row struct {
	Line  int // counted from 1
	Cells []string
}

// Options help where the file alone does not tell. The zero value works.
type Options struct {
	// Known are header words that the caller expects. A leading row with two
	// of them is the header, even over rows of words.
	Known []string
	// IsHeader, unless nil, recognises further headers.
	IsHeader func(cells []string) bool
	// Header is the user's word on whether the first row is the header, or nil.
	Header *bool
	// Separator is 0 to find it.
	Separator byte
}

// Split reads cells separated by commas, semicolons, tabs, bars or spaces.
// After a failure the table is empty.
func Split(f *text.File, opt Options) *Table {
	t := &Table{File: f, Headless: opt.Header != nil && !*opt.Header}
	s, line := f.Text, 1
	first, rest, _ := strings.Cut(s, "\n")
	first = strings.Trim(first, `" `)
	if len(first) > 4 && strings.EqualFold(first[:4], "sep=") {
		t.Separator = first[4]
		s = rest
		line = 2 // Excel's hint
	} else {
		t.Separator = cmp.Or(opt.Separator, FindSeparator(s))
	}
	comments := t.restoreRows(t.readRows(s, line))
	switch {
	case opt.Header == nil:
		t.findHeader(opt)
		t.readComments(comments, opt)
	case *opt.Header && len(t.Rows) > 0:
		t.TakeHeader()
	}
	t.keepPreamble(comments)
	t.trimEmptyColumns()
	t.findDecimalMarks()
	return t
}

// readRows fills t.Rows. It returns the comments, each as a row of one cell.
func (t *Table) readRows(s string, line int) (comments []Row) {
	lines := strings.Count(s, "\n") + 1
	if len(s) > text.MaxCells {
		t.Within("cells", lines+countSeparators(s, t.Separator), text.MaxCells)
	}
	if !t.Within("lines", lines-1, text.MaxRows) {
		return nil
	}
	t.Rows = make([]Row, 0, min(lines, len(s)/2+1))
	var cells, block []string // rows share blocks, to save an allocation each
	for s != "" {
		own, rest, _ := strings.Cut(s, "\n")
		trimmed := strings.TrimSpace(own)
		if isComment(trimmed) {
			comments = append(comments, Row{line, []string{trimmed}})
			s, line = rest, line+1
			continue
		}
		sep := t.Separator
		if sep == '\t' && !strings.Contains(trimmed, "\t") && severalNumbers(trimmed) {
			sep = Spaces // a line typed into a tab-separated file
		}
		var err error
		if cells, rest, err = split(cells[:0], s, sep); err != nil {
			t.Failf(line, "%w", err)
			t.Rows = nil
			return nil
		}
		if len(filled(cells)) > 0 {
			if len(block)+len(cells) > cap(block) {
				block = make([]string, 0, max(len(cells), min(4096, len(s))))
			}
			block = append(block, cells...)
			t.Rows = append(t.Rows, Row{line, slices.Clip(block[len(block)-len(cells):])})
		}
		line += strings.Count(s[:len(s)-len(rest)], "\n")
		s = rest
	}
	return comments
}

// trimEmptyColumns removes what separators at the ends of the lines left. An
// empty last cell stays where the column exists, since it is a missing value.
func (t *Table) trimEmptyColumns() {
	width := len(filled(t.Header))
	if len(t.Rows) > 0 { // a last column may have values and no heading
		width = max(width, min(len(t.Header), len(filled(t.Rows[0].Cells))))
	}
	indent := len(t.Header)
	if t.Header == nil {
		for _, row := range t.Rows {
			width = max(width, len(filled(row.Cells)))
		}
		indent = width
	}
	for i := range t.Header {
		if t.Header[i] != "" {
			indent = min(indent, i)
		}
	}
	for _, row := range t.Rows {
		indent = min(indent, slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" }))
	}
	if t.Header != nil {
		t.Header = t.Header[indent:width]
	}
	for i, row := range t.Rows {
		t.Rows[i].Cells = row.Cells[indent:max(len(filled(row.Cells)), min(len(row.Cells), width))]
	}
}

// Quoted returns the row's cells as a message shows them.
func (r Row) Quoted() string { return phrase.Quote(strings.Join(filled(r.Cells), " ")) }

// Cell returns the cell in column k, or "" if the row ends before it.
func (r Row) Cell(k int) string {
	if k < 0 || k >= len(r.Cells) {
		return ""
	}
	return r.Cells[k]
}

// TakeHeader makes the first row the header.
func (t *Table) TakeHeader() {
	t.Header, t.HeaderLine, t.Rows = t.Rows[0].Cells, t.Rows[0].Line, t.Rows[1:]
}
