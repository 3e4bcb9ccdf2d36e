package graph

import (
	"slices"
	"strconv"

	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/text"
)

// readCounts takes off a first row that counts the nodes, or the nodes and the
// edges, and the list of nodes that Inet puts after it. It returns the number of
// nodes, or 0 if the row is an edge.
func readCounts(b *builder, t *links.Table) (nodes int) {
	first, rest := t.Rows[0], t.Rows[1:]
	counts := table.WholeNumbers(table.Names(first.Cells))
	if len(counts) == 3 && counts[0] == counts[1] { // rows, columns and entries
		counts = counts[1:]
	}
	if len(rest) == 0 || len(counts) == 0 || len(counts) > 2 || counts[0] < 1 {
		return 0
	}
	n, m := counts[0], counts[len(counts)-1]
	narrower := len(first.Cells) != len(rest[0].Cells) && len(first.Cells) != len(rest[len(rest)-1].Cells)
	switch {
	case len(counts) == 1:
	case n < len(rest) && m == len(rest)-n && narrower && listsNodes(rest[:n]):
		for _, row := range rest[:n] {
			b.declare(node{id: row.Cells[0], place: parsePlace(row.Cells[1], row.Cells[2]), line: row.Line})
		}
		rest = rest[n:]
	case n == len(rest) && m != n && 2*m == cellCount(rest):
		unreadable("METIS")(b)
		return 0
	case m != len(rest) || !namesWithin(rest, n):
		return 0
	case !narrower && m < 5: // so few edges may end at such a node by chance
		t.Notef(first.Line, "took %s as an edge; if it counts the nodes and edges, add header=true to file:path=%s", first.Quoted(), b.Path)
		return 0
	}
	t.Rows = rest
	b.did("took line %d as counts", first.Line)
	return n
}

// addCounted adds the nodes that the count promises and no edge names.
func addCounted(b *builder, n, line int) {
	if n == len(b.nodes) || !b.admits(n, 0) {
		return
	}
	from := 1
	if slices.ContainsFunc(b.nodes, func(n node) bool { return n.id == "0" }) {
		from = 0
	}
	named := len(b.nodes)
	for i := range n {
		b.mention(strconv.Itoa(from+i), line)
	}
	if len(b.nodes) != n {
		b.Failf(line, "this line counts %d nodes, and the edges name %d; correct or remove it", n, named)
	}
}

// listsNodes reports whether each row is the next node's number, x and y.
func listsNodes(rows []table.Row) bool {
	return table.All(rows, func(row table.Row) bool { return len(row.Cells) > 2 }) && table.CountsUp(table.CellsAt(rows, 0))
}

// namesWithin reports whether the edges name n nodes, or nearly all of the numbers up to n.
func namesWithin(rows []table.Row, n int) bool {
	names := map[string]bool{}
	numbered := true
	for _, row := range rows {
		for _, cell := range row.Cells[:min(2, len(row.Cells))] {
			number, err := strconv.Atoi(text.Name(cell))
			numbered = numbered && err == nil && number <= n
			names[text.Name(cell)] = true
		}
	}
	return len(names) == n || numbered && len(names) < n && 2*len(names) > n
}

func cellCount(rows []table.Row) int {
	count := 0
	for _, row := range rows {
		count += len(row.Cells)
	}
	return count
}
