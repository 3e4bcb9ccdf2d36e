package links

import (
	"hash/maphash"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/text"
)

// Columns are the parameters that settle what a table leaves open.
type Columns struct {
	From   string `param:"from" auto:"by the headings, or the first" help:"a table's column of senders, by heading or number from 1"`
	To     string `param:"to" auto:"by the headings, or the second" help:"its column of receivers"`
	Column string `param:"column" auto:"by the headings, or the third" help:"its column of measurements"`
	Layout string `param:"layout" is:"list|matrix" auto:"by the content" help:"a line for each link, or a row for each sender"`
	Header *bool  `param:"header" auto:"by the content" help:"whether the first row holds headings"`
}

// A Table has a link in each row, or is a matrix of links.
type Table struct {
	*table.Table
	given  Columns
	Choice string // what stands before from= on the command line, for messages
}

// Split cuts a file of links into cells.
func Split(f *text.File, given Columns) *Table {
	CheckLinkCount(f, f.Text)
	checkNodeCount(f, given)
	opt := table.Options{Known: []string{"from", "to", given.From, given.To, given.Column}, IsHeader: namesEnds, Header: given.Header}
	if commasAreInNames(f.Text) {
		opt.Separator = table.Spaces
	}
	t := &Table{Table: table.Split(f, opt), given: given}
	if given.Header == nil {
		t.findHeaderOverWords()
		t.SettleCorner()
	}
	JoinHeadings(t.Table)
	return t
}

// commasAreInNames recognises lines such as "Oslo,+NO Rome,+IT 2": cut at the spaces
// they give links that meet, and cut at the commas they do not.
func commasAreInNames(s string) bool {
	if table.FindSeparator(s) != ',' {
		return false
	}
	meet := func(sep byte) bool {
		var from, to []string
		for _, line := range table.SampleLines(s) {
			cells := table.CellsOf(nil, line, sep)
			if len(cells) < 2 || sep == table.Spaces && (strings.HasSuffix(cells[0], ",") || len(cells) > 2 && !text.Numeric(cells[2])) {
				return false
			}
			from, to = append(from, cells[0]), append(to, cells[1])
		}
		return table.Shared(from, to) > 0
	}
	return meet(table.Spaces) && !meet(',')
}

// findHeaderOverWords takes as the header a first row of words of which none comes
// again. As a link it would touch no other.
func (t *Table) findHeaderOverWords() {
	if t.Header != nil || len(t.Rows) < 3 {
		return
	}
	first := t.Rows[0]
	if len(first.Cells) != t.Width() || slices.ContainsFunc(first.Cells, text.Numeric) || t.Recurs(0) {
		return
	}
	if len(first.Cells) > 2 || t.standsAboveOneNetwork() {
		t.TakeHeader()
	}
}

// standsAboveOneNetwork reports whether the first of two columns' rows is whole words,
// unlike a or n1, and the several links below it are all joined.
func (t *Table) standsAboveOneNetwork() bool {
	const several = 3
	likeAName := func(cell string) bool { return len(cell) < 2 || strings.ContainsAny(cell, "0123456789") }
	if len(t.Rows) <= several || len(t.Rows) > table.JudgedRows || table.Count(t.Rows[0].Cells, likeAName) == 2 {
		return false
	}
	return allJoined(t.Sample(0)[1:], t.Sample(1)[1:])
}

// allJoined reports whether the links between from[i] and to[i] make one network.
func allJoined[Node comparable](from, to []Node) bool {
	neighbors := map[Node][]Node{}
	for i := range from {
		neighbors[from[i]] = append(neighbors[from[i]], to[i])
		neighbors[to[i]] = append(neighbors[to[i]], from[i])
	}
	for queue := []Node{from[0]}; len(queue) > 0; queue = queue[1:] {
		queue = append(queue, neighbors[queue[0]]...)
		delete(neighbors, queue[0])
	}
	return len(neighbors) == 0
}

// JoinHeadings mends the headings of several words in a file that spaces separate,
// as in "from bus  to bus  delay (us)", which has more words than columns.
func JoinHeadings(t *table.Table) {
	width := 0
	for _, row := range t.Rows[:min(len(t.Rows), table.JudgedRows)] {
		width = max(width, len(row.Cells))
	}
	if t.Separator != table.Spaces || width < 2 || len(t.Header) <= width {
		return
	}
	var joined []string
	for _, word := range t.Header {
		last := len(joined) - 1
		if last >= 0 && (strings.IndexAny(word, "([%") == 0 || NodeWords[strings.ToLower(word)] && sideWords[strings.ToLower(joined[last])]) {
			joined[last] += " " + word
		} else {
			joined = append(joined, word)
		}
	}
	if len(joined) > width && width == 3 && namesEnds(joined[:2]) {
		joined = append(joined[:2], strings.Join(joined[2:], " "))
	}
	if len(joined) >= width {
		t.Header = joined
	}
}

// CheckLinkCount refuses too many lines of links in s, or too many cells.
func CheckLinkCount(f *text.File, s string) {
	const headerLines = 2
	lines, width := table.RoughSize(s)
	f.Within("links", lines-headerLines, text.MaxLinks)
	f.Within("cells", lines*width, text.MaxCells)
}

// checkNodeCount fails if a long list of links names too many nodes, in the columns that
// its first lines show to be the ends. Hashes that collide only make it count too few.
func checkNodeCount(f *text.File, given Columns) {
	endsMayMove := given.Column != "" && given.From == ""
	if 2*strings.Count(f.Text, "\n") < text.MaxAgents || endsMayMove || f.Err != nil {
		return
	}
	head := Split(table.Head(f, 2*table.JudgedRows), given)
	ends, err := head.FindEnds()
	if err != nil || len(head.Rows) == 0 {
		return // the whole file gives the better message
	}
	seen, seed := map[uint64]struct{}{}, maphash.MakeSeed()
	var cells []string
	for line := range strings.Lines(f.Text[len(table.Head(f, head.Rows[0].Line-1).Text):]) {
		cells = table.CellsOf(cells[:0], line, head.Separator)
		if max(ends.From, ends.To) < len(cells) {
			seen[maphash.String(seed, text.Name(cells[ends.From]))] = struct{}{}
			seen[maphash.String(seed, text.Name(cells[ends.To]))] = struct{}{}
		}
		if !f.Within("agents", len(seen), text.MaxAgents) {
			return
		}
	}
}
