package graph

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/text"
)

var truthDigits = map[string]string{"true": "1", "t": "1", "yes": "1", "y": "1", "false": "0", "f": "0", "no": "0", "n": "0"}

// entryReader reads truth values too, and takes a gap or an infinite distance as 0.
func entryReader(t *links.Table) func(cell string) (float64, error) {
	return func(cell string) (float64, error) {
		if text.Gap(cell) {
			return 0, nil
		}
		return t.Number(cmp.Or(truthDigits[strings.ToLower(cell)], cell))
	}
}

const rowSends = "took the row's node as the sender"

// matrixNames names the node of each row. Labels that are not the headings only
// number the rows, unless R has made up the headings from them.
func matrixNames(m *table.Matrix) []string {
	headed := len(m.Headings) == len(m.Rows)
	if m.Labels != nil && (!headed || m.Headings[0] == "V"+m.Labels[0] || m.Headings[0] == "X"+m.Labels[0]) {
		return m.Labels
	}
	names := make([]string, len(m.Rows))
	for k := range names {
		switch {
		case m.RowOf != nil:
			names[m.RowOf[k]] = m.Headings[k]
		case headed:
			names[k] = m.Headings[k]
		default:
			names[k] = strconv.Itoa(k)
		}
	}
	return names
}

// readMatrix links the nodes wherever an entry is not zero.
func readMatrix(b *builder, t *links.Table, m *table.Matrix) {
	for _, name := range matrixNames(m) {
		b.declare(node{id: name, line: max(t.HeaderLine, 1)})
	}
	n, entry := len(m.Rows), entryReader(t)
	linked := make([]bool, n*n)
	var minusOne, positive bool // off the diagonal
	b.Fail(t.EachEntry(m, func(i, j int, cell string) error {
		x, err := entry(cell)
		if err != nil {
			return fmt.Errorf("%w; in an adjacency matrix, write 0 for no link", err)
		}
		linked[i*n+j] = x != 0
		minusOne = minusOne || i != j && x == -1
		positive = positive || i != j && x > 0
		return nil
	}))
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
