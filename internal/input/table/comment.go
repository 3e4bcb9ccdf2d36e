package table

import (
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// commentCells splits a comment as if it were a row. It returns nil for one
// with a blank after its mark, which nobody means as a name.
func (t *Table) commentCells(comment Row) []string {
	line := comment.Cells[0]
	if body := strings.TrimLeft(line, "#%/"); line[0] != '#' || body == "" || body[0] <= ' ' {
		return nil
	}
	cells, _, _ := split(nil, line, t.Separator)
	return filled(cells)
}

// restoreRows turns comments back into rows where the file shows that their # starts
// a name: the same name stands in a later column of some row. It returns the rest.
func (t *Table) restoreRows(comments []Row) []Row {
	var candidates []Row
	width := shapeOf(t.Rows).width
	for _, comment := range comments {
		if cells := t.commentCells(comment); len(cells) > 1 && (width == 0 || len(cells) == width) {
			candidates = append(candidates, Row{comment.Line, cells})
		}
	}
	if len(candidates) == 0 {
		return comments
	}
	names := map[string]bool{}
	for _, rows := range [][]Row{t.Rows, candidates} {
		for _, row := range rows {
			for _, cell := range row.Cells[1:] {
				if len(cell) > 1 && cell[0] == '#' {
					names[cell] = true
				}
			}
		}
	}
	// Once one such name is proved, the file is one whose names start with #.
	if !slices.ContainsFunc(candidates, func(row Row) bool { return names[row.Cells[0]] }) {
		return comments
	}
	byLine := func(a, b Row) int { return a.Line - b.Line }
	t.Rows = append(t.Rows, candidates...)
	slices.SortFunc(t.Rows, byLine)
	return slices.DeleteFunc(comments, func(comment Row) bool {
		_, reclaimed := slices.BinarySearchFunc(candidates, comment, byLine)
		return reclaimed
	})
}

// readComments finds a header in the comment just above the data, where NumPy
// and SNAP write it, and notes the comments that have the look of rows.
func (t *Table) readComments(comments []Row, opt Options) {
	if len(t.Rows) == 0 {
		return
	}
	width := shapeOf(t.Rows).width
	var rowLike []Row
	for _, comment := range comments {
		if t.Header == nil && comment.Line == t.Rows[0].Line-1 && t.takeCommentAsHeader(comment, width, opt) {
			continue
		}
		if len(t.commentCells(comment)) == width {
			rowLike = append(rowLike, comment)
		}
	}
	if len(rowLike) > 0 {
		t.Notef(rowLike[0].Line, "skipped %s starting with # (%s); quote the first cell if it is a name",
			phrase.Count(len(rowLike), "line"), phrase.Quote(rowLike[0].Cells[0]))
	}
}

// keepPreamble adds the comments that stand above the data, but for the header.
func (t *Table) keepPreamble(comments []Row) {
	for _, comment := range comments[:min(len(comments), maxPreamble)] {
		if len(t.Rows) > 0 && comment.Line < t.Rows[0].Line && comment.Line != t.HeaderLine {
			t.Preamble = append(t.Preamble, strings.TrimLeft(comment.Cells[0], "#%/ "))
		}
	}
}

func (t *Table) takeCommentAsHeader(comment Row, width int, opt Options) bool {
	cells, _, _ := split(nil, strings.TrimLeft(comment.Cells[0], "#%/"), t.Separator)
	cells = filled(cells)
	if len(cells) != width || slices.ContainsFunc(cells, text.Numeric) {
		return false
	}
	recognised := matches(cells, opt.Known) >= 2 || opt.IsHeader != nil && opt.IsHeader(cells)
	if !recognised && (len(opt.Known) > 0 || t.Separator == Spaces && width < 3) {
		return false
	}
	t.Header, t.HeaderLine = cells, comment.Line
	return true
}
