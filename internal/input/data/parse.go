package data

import (
	"regexp"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/text"
)

// This file turns a data file into a table of cells.

const formatsRead = "give a table as CSV, or an ARFF or LIBSVM file"

// parseTable tells the format by the content, and takes off the rows that are no data.
func parseTable(f *text.File, header *bool) *table.Table {
	switch format := text.FormatOf(f.Text); {
	case format == text.ARFF:
		return parseARFF(f)
	case format == text.MATPOWER:
		f.NotRead(format, "use it with --algorithm parallel-admm --problem dispatch")
	case format != "" && format != text.K7: // which is a table too
		f.NotRead(format, formatsRead)
	case isLIBSVM(f.Text):
		return parseLIBSVM(f)
	}
	t := table.Split(f, table.Options{Header: header})
	t.DropSummary()
	t.DropLastTotal()
	t.DropSummary() // one that stood above the total
	if header == nil && t.Header == nil && len(t.Rows) > 1 {
		if headsCategories(t) {
			t.TakeHeader()
			t.Notef(t.HeaderLine, "took this line as the header; --header no keeps it as data")
		} else {
			t.FindNumericHeader()
		}
	}
	if len(t.Rows) > 0 && slices.ContainsFunc(t.Rows[0].Cells, text.Word) {
		t.SkipUnits(func(cell string) bool { return !text.Missing(cell) || cell == "-" })
	}
	t.NoteThousands()
	return t
}

// headsCategories reports whether the first row is words of which none comes again in its column.
func headsCategories(t *table.Table) bool {
	first := t.Rows[0].Cells
	return table.All(first, text.Word) && table.All(t.Columns(), func(k int) bool {
		cells := t.Sample(k)
		return !slices.Contains(cells[1:], cells[0])
	})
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

// arffString is text in either kind of quotes, where a backslash escapes the next character.
const arffString = `'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"`

var (
	arffCell    = regexp.MustCompile(`\B(?:` + arffString + `)`)
	arffEscapes = strings.NewReplacer(`\\`, `\`, `\'`, `'`, `\"`, `"`, `\%`, `%`, `\n`, " ", `\r`, " ", `\t`, " ")
)

func unescape(quoted string) string {
	if quoted == "" {
		return ""
	}
	return arffEscapes.Replace(quoted[1 : len(quoted)-1])
}

var arffAttribute = regexp.MustCompile(`(?i)^@attribute\s+(?:(` + arffString + `)|([^\s{]+))`)
var arffData = regexp.MustCompile(`(?im)^[ \t]*@data.*`)

// parseARFF reads Weka's format: a line that names each column, then @data and CSV.
func parseARFF(f *text.File) *table.Table {
	var header []string
	for _, line := range f.Lines("%") {
		if m := arffAttribute.FindStringSubmatch(line); m != nil {
			header = append(header, unescape(m[1])+m[2])
		} else if arffData.MatchString(line) {
			break
		}
	}
	if data := arffData.FindStringIndex(f.Text); data != nil {
		f.BlankOut(data[1])
	} else {
		f.Failf(0, "this ARFF file has no line @data; it may be cut short")
	}
	if strings.Contains(f.Text, "\n{") {
		f.NotRead("sparse ARFF", formatsRead)
	}
	if strings.ContainsAny(f.Text, `'"`) { // quote as CSV does
		f.Text = arffCell.ReplaceAllStringFunc(f.Text, func(cell string) string { return `"` + strings.ReplaceAll(unescape(cell), `"`, `""`) + `"` })
	}
	t := table.Split(f, table.Options{Header: new(false)})
	t.Header = header
	return t
}
