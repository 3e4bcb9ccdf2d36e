package topology

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/text"
)

var (
	edgeWords = slices.Concat(text.FromWords, text.ToWords, []string{"weight"})
	// KONECT's first line says what kind of graph follows.
	konectKind = regexp.MustCompile(`^\s*%\s*(sym|asym|bip)\b`)
)

// readEdgeList reads two names a line, and passes over any further columns.
func readEdgeList(b *builder, s string) error {
	t, err := text.SplitTable(b.path, s, text.TableOptions{Known: edgeWords})
	if err != nil {
		return err
	}
	b.notes = t.Notes
	if len(t.Rows) == 0 {
		return nil
	}
	if names := matrixNames(t); names != nil {
		return readAdjacencyMatrix(b, t, names)
	}
	if holdsPositions(t) {
		return b.errorf(0, "these look like positions, not edges; use positions:file=%s,radius=R", b.path)
	}
	if len(t.Rows) > MaxLinks {
		return b.tooManyLinks()
	}
	head := s[:min(len(s), 1024)]
	b.directed = strings.Contains(head, "# Directed graph") // SNAP
	var sides [2]string
	if kind := konectKind.FindStringSubmatch(head); kind != nil {
		if b.directed = kind[1] == "asym"; kind[1] == "bip" {
			sides = [2]string{"a", "b"} // each side is numbered from 1
			b.done = append(b.done, "named the two sides a1, a2, … and b1, b2, …")
		}
	}
	from, to := t.Ends()
	kind := t.Column("type") // Gephi
	b.edges = make([][2]int, 0, len(t.Rows))
	for _, row := range t.Rows {
		if err := checkEdge(t, row, from, to); err != nil {
			return err
		}
		if err := b.link(sides[0]+row.Cells[from], sides[1]+row.Cells[to], row.Line); err != nil {
			return err
		}
		if kind >= 0 && kind < len(row.Cells) && strings.EqualFold(row.Cells[kind], "directed") {
			b.directed = true
		}
	}
	noteColumns(b, t, from, to)
	return nil
}

// checkEdge refuses a row whose first cells may not be the two ends of an edge.
func checkEdge(t *text.Table, row text.Row, from, to int) error {
	cells := row.Cells
	if max(from, to) >= len(cells) || cells[from] == "" || cells[to] == "" {
		if len(cells) > 2 {
			return t.Errorf(row, "expected two node names, but one is missing (%s)", row.Quoted())
		}
		return t.Errorf(row, "expected two node names, found one (%s)", row.Quoted())
	}
	if len(cells) <= len(t.Header) {
		return nil
	}
	// Rows of different lengths are an adjacency list or names with spaces,
	// unless all that differs is a weight.
	width, usual := plainWidth(cells), plainWidth(t.Rows[0].Cells)
	odd := row
	if usual > width {
		odd = t.Rows[0]
	}
	if width == usual || max(width, usual) == 3 && text.Numeric(odd.Cells[2]) {
		return nil
	}
	return t.Errorf(odd, "expected two node names, found %d cells (%s); quote names that hold spaces, or name an adjacency list *.adjlist",
		len(odd.Cells), odd.Quoted())
}

// plainWidth counts the cells before any remark or networkx attributes.
func plainWidth(cells []string) int {
	for k := 2; k < len(cells); k++ {
		if cells[k] == "" || cells[k][0] == '{' || cells[k][0] == '#' {
			return k
		}
	}
	return len(cells)
}

// holdsPositions recognises x and y columns, or a second column of fractions.
func holdsPositions(t *text.Table) bool {
	if len(t.Header) > 2 && t.Column(text.FromWords...) < 0 && t.Column(text.ToWords...) < 0 &&
		(t.Column("x") >= 0 && t.Column("y") >= 0 || t.Column(latitudeWords...) >= 0) {
		return true
	}
	if t.Column(text.ToWords...) >= 0 {
		return false
	}
	fractions, firsts := 0, map[string]bool{}
	for _, row := range t.Rows[:min(len(t.Rows), 1000)] {
		if len(row.Cells) < 2 || !text.Numeric(row.Cells[1]) {
			return false
		}
		firsts[row.Cells[0]] = true
	}
	for _, row := range t.Rows[:min(len(t.Rows), 1000)] {
		if second := row.Cells[1]; !firsts[second] && strings.ContainsAny(text.Name(second), ".,") {
			fractions++
		}
	}
	// In a file of positions no node has two lines.
	return len(firsts) == min(len(t.Rows), 1000) && fractions > len(firsts)/4
}

// noteColumns says what was made of the header and of the other columns.
func noteColumns(b *builder, t *text.Table, from, to int) {
	first := t.Rows[0]
	switch {
	case t.Header != nil && t.Column(text.FromWords...) < 0:
		b.done = append(b.done, "took line "+strconv.Itoa(t.HeaderLine)+" as the header")
	case t.Header == nil && len(b.edges) > 1 && !text.Numeric(first.Cells[from]) &&
		!slices.ContainsFunc(b.edges[1:], func(e [2]int) bool { return min(e[0], e[1]) < 2 }):
		b.notes = append(b.notes, t.Errorf(first, `%s touches no other edge; if it is a header, write "source" and "target"`, first.Quoted()).Error())
	}
	if len(first.Cells) <= max(from, to)+1 || first.Cells[2] == "{}" {
		return
	}
	done := "ignored the further columns"
	if holdsProbabilities(t) {
		done += " (for delivery probabilities use measured:file=" + b.path + ")"
	}
	b.done = append(b.done, done)
}

func holdsProbabilities(t *text.Table) bool {
	fractions := false
	for _, row := range t.Rows {
		if len(row.Cells) < 3 {
			continue
		}
		p, err := t.Number(row.Cells[2])
		if err != nil || p < 0 || p > 1 {
			return false
		}
		fractions = fractions || 0 < p && p < 1
	}
	return fractions
}
