package links

import (
	"cmp"
	"hash/maphash"
	"strings"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/text"
)

// This file finds a table of links to be over a limit while it is still text.

// CheckLinkCount refuses too many lines of links in s, or too many cells.
func CheckLinkCount(f *text.File, s string) error {
	const headerLines = 2
	lines, width := table.RoughSize(s)
	return cmp.Or(f.CheckCount("links", lines-headerLines, text.MaxLinks), f.CheckCount("cells", lines*width, text.MaxCells))
}

// checkNodeCount refuses a long list of links that names too many nodes, in the columns that
// its first lines show to be the ends. Hashes that collide only make it count too few.
func checkNodeCount(f *text.File, c Columns) error {
	if lines := strings.Count(f.Text, "\n"); 2*lines < text.MaxAgents || lines > text.MaxLinks {
		return nil
	}
	if c.Column != "" && c.From == "" { // the first columns may not be the ends
		return nil
	}
	head, err := Split(table.Head(f, 2*table.JudgedRows), c)
	if err != nil || len(head.Rows) == 0 {
		return nil //nolint:nilerr // the whole file gives the better message
	}
	ends, err := head.FindEnds()
	if err != nil {
		return nil //nolint:nilerr // likewise
	}
	seen, seed := map[uint64]struct{}{}, maphash.MakeSeed()
	var cells []string
	for line := range strings.Lines(f.Text[len(table.Head(f, head.Rows[0].Line-1).Text):]) {
		cells = table.CellsOf(cells[:0], line, head.Separator)
		if max(ends.From, ends.To) < len(cells) {
			seen[maphash.String(seed, text.Name(cells[ends.From]))] = struct{}{}
			seen[maphash.String(seed, text.Name(cells[ends.To]))] = struct{}{}
		}
		if len(seen) > text.MaxAgents {
			break
		}
	}
	return f.CheckCount("agents", len(seen), text.MaxAgents)
}
