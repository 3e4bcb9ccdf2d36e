package data

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/admmsim/admmsim/internal/capacity"
	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A LIBSVM line is a label, then index:value for each feature that is not zero.

// libsvmFields splits a line, without its comment.
func libsvmFields(line string) []string {
	line, _, _ = strings.Cut(line, "#")
	return strings.Fields(line)
}

// isLIBSVM reports whether one of the first lines has that form.
func isLIBSVM(content string) bool {
	looked := 0
	for line := range strings.Lines(content) {
		fields := libsvmFields(line)
		if len(fields) < 2 && !strings.ContainsAny(line, ",;") || len(fields) == 0 {
			continue
		}
		if len(fields) > 1 && isLabel(fields[0]) && !slices.ContainsFunc(fields[1:], isNotPair) {
			return true
		}
		looked++
		if looked == 10 {
			break
		}
	}
	return false
}

var labelList = regexp.MustCompile(`^\d+(,\d+)+$`)

// hasSeveralLabels reports whether a line starts with a list such as 1,3. That is one
// number only where the features have decimal commas too.
func hasSeveralLabels(content string) bool {
	if !strings.Contains(content, ",") {
		return false
	}
	lists := false
	for line := range strings.Lines(content) {
		fields := libsvmFields(line)
		if len(fields) == 0 {
			continue
		}
		if slices.ContainsFunc(fields[1:], func(pair string) bool { return strings.Contains(pair, ",") }) {
			return false
		}
		lists = lists || labelList.MatchString(fields[0])
	}
	return lists
}

func isLabel(field string) bool {
	return text.Numeric(field) || labelList.MatchString(field) || !strings.ContainsFunc(field, func(c rune) bool { return !unicode.IsLetter(c) && c != '_' })
}

func isNotPair(field string) bool {
	index, value, _ := strings.Cut(field, ":")
	return index == "" || index != "qid" && strings.Trim(index, "0123456789") != "" || !text.Numeric(value)
}

// parseLIBSVM returns the file as a full table: the features in order, then the label.
func parseLIBSVM(f *text.File) *table.Table {
	if hasSeveralLabels(f.Text) {
		f.NotRead("a multi-label LIBSVM file", "keep one label on each line")
	}
	t := &table.Table{File: f}
	// The first pass finds the size, so that one too large is refused before it is allocated.
	count, first, last := 0, 1, 0
	scanLIBSVM(f, func(int, string) { count++ }, func(index int, _ string) { first, last = min(first, index), max(last, index) })
	width := last - first + 2
	if !f.Within("lines", count, text.MaxRows) || !f.Within("cells", count*width, text.MaxCells) {
		return t
	}
	for index := first; index <= last; index++ {
		t.Header = append(t.Header, "feature "+strconv.Itoa(index))
	}
	t.Header = append(t.Header, "label")
	t.Rows = make([]table.Row, 0, count)
	givenOn := make([]int, width) // the last line to give each feature
	var row table.Row
	scanLIBSVM(f, func(line int, label string) {
		row = table.Row{Line: line, Cells: slices.Repeat([]string{"0"}, width)}
		row.Cells[width-1] = label
		t.Rows = append(t.Rows, row)
	}, func(index int, value string) {
		if givenOn[index-first] == row.Line {
			f.Failf(row.Line, "feature %d is given twice", index)
		}
		row.Cells[index-first], givenOn[index-first] = value, row.Line
	})
	return t
}

// scanLIBSVM calls startRow for each line of data, then pair for each of its features.
func scanLIBSVM(f *text.File, startRow func(line int, label string), pair func(index int, value string)) {
	for line, content := range f.Lines("#") {
		fields := libsvmFields(content)
		if strings.Contains(fields[0], ":") {
			f.Failf(line, "a LIBSVM line starts with its label, but found %s", phrase.Quote(fields[0]))
		}
		startRow(line, fields[0])
		for _, field := range fields[1:] {
			name, value, isPair := strings.Cut(field, ":")
			switch index, err := strconv.ParseUint(name, 10, 64); {
			case name == "qid": // a group for ranking, not a feature
			case !isPair || errors.Is(err, strconv.ErrSyntax):
				f.Failf(line, "expected index:value in this LIBSVM file, found %s; start a comment with #", phrase.Quote(field))
			case index > capacity.MaxMatrixFreeDim:
				f.Failf(line, "%w", phrase.LimitError("", "feature index "+phrase.Quote(name), capacity.MaxMatrixFreeDim))
			default:
				pair(int(index), value)
			}
		}
	}
}
