package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

const (
	sampleRows  = 200 // rows from which the shape of a table is judged
	maxPreamble = 30  // rows that may stand above the data
)

// A shape is what the data rows of a table look like.
type shape struct {
	width   int    // the commonest
	numeric []bool // by column
}

// shapeOf judges by the later half of the first rows, to keep clear of titles.
func shapeOf(rows []Row) shape {
	rows = rows[:min(len(rows), sampleRows)]
	rows = rows[len(rows)/2:]
	var s shape
	seen := map[int]int{}
	for _, row := range rows {
		n := len(filled(row.Cells))
		seen[n]++
		if seen[n] >= seen[s.width] {
			s.width = n
		}
	}
	s.numeric = make([]bool, s.width)
	for k := range s.numeric {
		cells := CellsAt(rows, k)
		s.numeric[k] = Count(cells, text.Numeric) >= max(1, Count(cells, text.Word))
	}
	return s
}

// count counts the numbers and the words that stand in the columns of numbers.
func (s shape) count(cells []string) (numbers, words int) {
	for k, cell := range cells[:min(len(cells), s.width)] {
		switch {
		case !s.numeric[k] || text.Missing(cell):
		case text.Numeric(cell):
			numbers++
		default:
			words++
		}
	}
	return numbers, words
}

// findHeader takes the header and any titles above it off the rows. A row with
// a number where the data has numbers is data, however odd the rest of it.
func (t *Table) findHeader(opt Options) {
	known := opt.Known
	body := shapeOf(t.Rows)
	if n := len(t.Rows) - 1; n > 2 && body.width == n+1 && slices.EqualFunc(t.Rows[0].Cells, t.Rows[1:], startsRow) {
		// A labelled matrix with no corner cell, as R writes it.
		t.TakeHeader()
		t.Header = slices.Insert(t.Header, 0, "")
		return
	}
	header, start := -1, 0
	for i, row := range t.Rows[:min(len(t.Rows), maxPreamble)] {
		cells := filled(row.Cells)
		numbers, words := body.count(cells)
		if t.isSurelyHeader(i, body, opt) || header < 0 && numbers > 0 && headsUnnamedColumns(cells, words) {
			header, start = i, i+1
			break
		}
		fillsTheColumns := len(cells) == body.width && t.Separator != Spaces
		if numbers > 0 && (fillsTheColumns || !isProse(cells)) {
			break
		}
		switch {
		case numbers == 0 && words > 0 && t.fitsAsHeader(i, body.width, known):
			// Among spaces a title can have as many words as there are columns.
			if header >= 0 && t.Separator != Spaces && len(filled(t.Rows[header].Cells)) >= len(cells) {
				break
			}
			if start == i && (words > 1 || !t.Recurs(i)) {
				header, start = i, i+1
			}
		case start == i && header < 0 && i+1 < len(t.Rows) && t.isTitle(i, body):
			start++
		}
		if start <= i && i >= 5 {
			break // too much that could be data for all of it to be titles
		}
	}
	titles := t.Rows[:start]
	if header >= 0 {
		titles = t.Rows[:header]
		t.Header, t.HeaderLine = t.Rows[header].Cells, t.Rows[header].Line
		if len(t.Header) == body.width-1 && t.hasRowNumbers(t.Rows[start:], known) {
			t.Header = slices.Insert(t.Header, 0, "")
			if known != nil { // it may instead be the last column, such as a weight, that has no heading
				t.Notef(t.Rows[header].Line, "took the first column as row numbers, as the header is one name short")
			}
		}
	}
	for _, title := range titles {
		t.Preamble = append(t.Preamble, strings.Join(filled(title.Cells), " "))
	}
	if len(titles) > 0 {
		t.Notef(titles[0].Line, "skipped %s as a title (%s)", phrase.Count(len(titles), "line"), titles[0].Quoted())
	}
	t.Rows = t.Rows[start:]
}

// isSurelyHeader reports whether row i has headings that the caller knows, or leaves
// a column of row numbers unnamed.
func (t *Table) isSurelyHeader(i int, body shape, opt Options) bool {
	cells := filled(t.Rows[i].Cells)
	numbers, words := body.count(cells)
	switch {
	case matches(cells, opt.Known) >= 2 && (words > 0 || numbers == 0 && !t.Recurs(i)):
		return true
	case opt.IsHeader != nil && !t.seenAbove(i) && opt.IsHeader(cells) && (words > 0 || !t.Recurs(i)):
		return true
	}
	return i == 0 && numbers == 0 && t.headsRowNames(cells, body.width)
}

func startsRow(cell string, row Row) bool { return cell == row.Cells[0] }

func (t *Table) fitsAsHeader(i, width int, known []string) bool {
	cells := filled(t.Rows[i].Cells)
	if t.Separator == Spaces {
		// Two words over three columns of links or positions are more likely a title.
		wide := width > 3 || width == 3 && known == nil
		return len(cells) == width || len(cells) == width-1 && i == 0 && wide && len(t.Rows) > 2 && t.hasRowNumbers(t.Rows[1:], known)
	}
	return len(cells) == width || len(cells) >= max(2, width-1)
}

// headsRowNames reports whether the first row is a header that leaves a column of
// row numbers unnamed, as pandas and R do. The other columns may all be words.
func (t *Table) headsRowNames(cells []string, width int) bool {
	unnamed := len(cells) == width && cells[0] == ""
	if t.Separator == Spaces {
		unnamed = len(cells) == width-1 && cells[0] == "V1"
	}
	return unnamed && width > 2 && numberedInOrder(t.Rows[1:], 0)
}

// numberedInOrder reports whether the rows start with ever greater whole numbers.
func numberedInOrder(rows []Row, least int) bool {
	for _, row := range rows {
		number, err := strconv.Atoi(row.Cells[0])
		if err != nil || number < least {
			return false
		}
		least = number + 1
	}
	return len(rows) > 0
}

// hasRowNumbers reports whether it is the first column that a header with one
// name too few leaves out, as R and pandas do. Where the caller knows the header's
// words, that column may well hold nodes, so only R's own form counts.
func (t *Table) hasRowNumbers(rows []Row, known []string) bool {
	if known == nil {
		return numberedInOrder(rows, 0)
	}
	return (t.Separator == Spaces || t.Separator == '\t') && numberedInOrder(rows, 1) && !IsChain(rows)
}

// IsChain reports whether each row's second cell starts the next.
func IsChain(rows []Row) bool {
	for i, row := range rows[:len(rows)-1] {
		if len(row.Cells) < 2 || row.Cells[1] != rows[i+1].Cells[0] {
			return false
		}
	}
	return len(rows) > 2
}

// isTitle reports whether row i is unlike the data and names nothing in it.
func (t *Table) isTitle(i int, body shape) bool {
	cells := filled(t.Rows[i].Cells)
	numbers, words := body.count(cells)
	switch {
	case len(cells) == body.width:
		return t.Separator == Spaces && words > numbers && !t.Recurs(i)
	case words > 0:
		return true
	}
	setApart := t.Rows[i+1].Line > t.Rows[i].Line+1
	sentence := len(cells) == 1 && strings.Contains(cells[0], " ")
	_, wordsBelow := body.count(t.Rows[i+1].Cells)
	return (setApart || sentence || wordsBelow > 0) && !t.Recurs(i)
}

// isProse reports whether a row is mostly words, as in "Exported in 2024".
func isProse(cells []string) bool {
	return !text.Numeric(cells[0]) && 2*Count(cells, text.Word) > len(cells)
}

// matches counts the cells that are known header words.
func matches(cells, known []string) int {
	return Count(cells, func(cell string) bool {
		return cell != "" && slices.ContainsFunc(known, func(word string) bool { return strings.EqualFold(word, cell) })
	})
}

// seenAbove reports whether a row above row i, and as wide, has one of its cells.
func (t *Table) seenAbove(i int) bool {
	own := SetOf(filled(t.Rows[i].Cells))
	return slices.ContainsFunc(t.Rows[:i], func(row Row) bool {
		return len(row.Cells) == len(t.Rows[i].Cells) && slices.ContainsFunc(row.Cells, func(cell string) bool { return own[cell] })
	})
}

// Recurs reports whether a word of row i is a cell of a row soon after it,
// which makes it a name and not a heading. A repeat of the whole row, as in
// files that were joined, does not count.
func (t *Table) Recurs(i int) bool {
	own := t.Rows[i].Cells
	words := SetOf(Where(own, func(cell string) bool { return cell != "" && !text.Numeric(cell) }))
	for _, row := range t.Rows[i+1 : min(len(t.Rows), i+50*sampleRows)] {
		if slices.ContainsFunc(row.Cells, func(cell string) bool { return words[cell] }) && !slices.Equal(row.Cells, own) {
			return true
		}
	}
	return false
}
