package topology

import (
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/text"
)

// readAdjacencyList reads lines of a node and then its neighbours, as networkx writes them.
func readAdjacencyList(b *builder, s string) error {
	line := 0
	for row := range strings.Lines(s) {
		line++
		names := strings.FieldsFunc(row, func(c rune) bool { return c <= ' ' || c == ',' })
		if len(names) == 0 || names[0][0] == '#' {
			continue
		}
		if _, err := b.mention(names[0], line); err != nil {
			return err
		}
		for _, name := range names[1:] {
			if name == "#" {
				break
			}
			if err := b.link(names[0], name, line); err != nil {
				return err
			}
		}
	}
	return nil
}

// matrixNames returns the nodes' names if the table is an adjacency matrix: it
// is square, and either labelled alike on both sides, or all 0 and 1, or with a
// zero diagonal and too wide for an edge list.
func matrixNames(t *text.Table) []string {
	rows := t.Rows
	header := t.Header
	if first := rows[0].Cells; header == nil && len(rows) > 2 && first[0] == "" {
		header, rows = first, rows[1:] // numbers as labels
	}
	n, width := len(rows), len(rows[0].Cells)
	if n < 2 || slices.ContainsFunc(rows, func(row text.Row) bool { return len(row.Cells) != width }) {
		return nil
	}
	if width == n+1 && len(header) == width {
		if slices.EqualFunc(header[1:], rows, func(name string, row text.Row) bool { return text.Name(name) == text.Name(row.Cells[0]) }) {
			return header[1:]
		}
	}
	if width != n || len(rows) != len(t.Rows) || t.Column(text.FromWords...) >= 0 {
		return nil
	}
	binary, hollow := true, n > 3
	names := make([]string, n)
	for i, row := range rows {
		names[i] = strconv.Itoa(i)
		for j, cell := range row.Cells {
			x, err := t.Number(cell)
			if err != nil {
				return nil
			}
			binary, hollow = binary && (x == 0 || x == 1), hollow && (i != j || x == 0)
		}
	}
	switch {
	case n == 2 || !binary && !hollow:
		return nil
	case len(header) == n:
		return header
	}
	return names
}

// readAdjacencyMatrix links the nodes wherever an entry is not zero.
func readAdjacencyMatrix(b *builder, t *text.Table, names []string) error {
	n := len(names)
	rows := t.Rows[len(t.Rows)-n:]
	for _, name := range names {
		if err := b.declare(node{id: name, line: max(t.HeaderLine, 1)}); err != nil {
			return err
		}
	}
	linked := make([]bool, n*n)
	for i, row := range rows {
		for j, cell := range row.Cells[len(row.Cells)-n:] {
			x, err := t.Number(cell)
			if err != nil {
				return t.Errorf(row, "%w; in an adjacency matrix, write 0 for no link", err)
			}
			linked[i*n+j] = x != 0
		}
	}
	for i := range n {
		for j := i; j < n; j++ {
			forth, back := linked[i*n+j], linked[j*n+i]
			if b.directed = b.directed || forth != back; forth || back {
				if err := b.join(i, j); err != nil {
					return err
				}
			}
		}
	}
	b.done = append(b.done, "read as an adjacency matrix")
	return nil
}
