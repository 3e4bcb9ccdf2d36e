package graph

import (
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/input/table"
)

const rowSends = "took the row's node as the sender"

// nodeOfRow takes the heading for a row's name. Labels that are not the headings only
// number the rows, unless R has made up the headings from them.
func nodeOfRow(m *table.Matrix, i int) string {
	switch {
	case m.RowOf != nil && slices.Contains(m.RowOf, i):
		return m.Headings[slices.Index(m.RowOf, i)]
	case m.Labels != nil && m.Headings != nil && m.Headings[0] != "V"+m.Labels[0] && m.Headings[0] != "X"+m.Labels[0]:
		return m.Headings[i]
	}
	return m.Name(i)
}

// readMatrix links the nodes wherever an entry is not zero.
func readMatrix(b *builder, t *links.Table, m *table.Matrix) {
	for i := range m.Rows {
		b.declare(node{id: nodeOfRow(m, i), line: max(t.HeaderLine, 1)})
	}
	n := len(m.Rows)
	linked := make([]bool, n*n)
	var minusOne, positive bool // off the diagonal
	t.EachEntry(m, func(i, j int, cell string) error {
		x, err := t.Entry(cell)
		if err != nil {
			return fmt.Errorf("%w; in an adjacency matrix, write 0 for no link", err)
		}
		linked[i*n+j] = x != 0
		minusOne = minusOne || i != j && x == -1
		positive = positive || i != j && x > 0
		return nil
	})
	for i := 0; i < n && b.Err == nil; i++ {
		for j := range n {
			forth, back := linked[i*n+j], linked[j*n+i]
			b.directed = b.directed || forth != back
			if forth && (b.keepsDirection || i <= j || !back) {
				b.join(i, j)
			}
		}
	}
	b.did("read as an adjacency matrix")
	if minusOne && positive {
		b.did("took -1 as a link (write 0 for none)")
	}
	if b.keepsDirection {
		b.did(rowSends)
	}
}
