package graph

import (
	"regexp"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// KONECT's first line says what kind of graph follows.
var konectKind = regexp.MustCompile(`^\s*%\s*(sym|asym|bip)\b`)

// EdgeColumns settle what a table of edges leaves open.
type EdgeColumns struct {
	From   string `param:"from" auto:"by the headings, or the first" help:"a table's column of one end, by heading or number from 1; the sender under --directed"`
	To     string `param:"to" auto:"by the headings, or the second" help:"its column of the other end"`
	Layout string `param:"layout" is:"list|matrix|adjacency" auto:"by the content" help:"a line for each edge, a matrix, or a node and its neighbours on each line"`
	Header *bool  `param:"header" auto:"by the content" help:"whether the first row holds headings"`
}

// readTable reads a matrix, or a list of edges that may begin with a line of counts.
func readTable(b *builder, given EdgeColumns) {
	_, entries := table.LargeMatrix(b.Text)
	if !b.keepsDirection {
		entries /= 2
	}
	b.admits(0, entries)
	t := links.Split(b.File, links.Columns{From: given.From, To: given.To, Layout: given.Layout, Header: given.Header})
	if len(t.Rows) == 0 {
		return
	}
	t.Choice = "file:path=" + b.Path + ","
	first, promised := t.Rows[0], 0
	if t.Header == nil && given.Header == nil {
		promised = readCounts(b, t)
	}
	switch m := t.FindMatrix(); {
	case b.Err != nil || len(t.Rows) == 0:
	case m != nil:
		readMatrix(b, t, m)
	default:
		readEdges(b, t, given)
	}
	if promised > 0 {
		addCounted(b, promised, first.Line)
	}
}

// readEdges reads two names from each row, and passes over any further columns.
func readEdges(b *builder, t *links.Table, given EdgeColumns) {
	ends, err := findEnds(b, t, given)
	if err != nil {
		b.Fail(err)
		return
	}
	t.Use(ends.From, ends.To)
	head := b.Head(1024)
	b.directed = strings.Contains(head, "# Directed graph") // SNAP
	b.undirected = strings.Contains(head, "# Undirected graph")
	var sides [2]string
	if kind := konectKind.FindStringSubmatch(head); kind != nil {
		b.directed = kind[1] == "asym"
		b.undirected = !b.directed
		if kind[1] == "bip" {
			sides = [2]string{"a", "b"} // each side is numbered from 1
			b.did("named the two sides a1, a2, … and b1, b2, …")
		}
	}
	from, to := ends.From, ends.To
	if arrow := t.Arrow(); arrow != "" && max(from, to) == 2 {
		b.directed = strings.ContainsAny(arrow, ">→") != strings.ContainsAny(arrow, "<←")
		b.undirected = !b.directed && arrow != ":"
	}
	kind := t.Column("type") // Gephi
	b.edges = make([][2]int, 0, len(t.Rows))
	for _, row := range t.Rows {
		if b.Fail(checkEdge(t, row, from, to)); b.Err != nil {
			return
		}
		b.link(sides[0]+row.Cells[from], sides[1]+row.Cells[to], row.Line)
		switch strings.ToLower(row.Cell(kind)) {
		case "directed":
			b.directed = true
		case "undirected", "mutual":
			b.mirror(len(b.edges) - 1)
		}
	}
	checkNames(b, t)
	noteColumns(b, t, ends, given.Header != nil)
}

// checkNames looks for what would pass for a node but is a repeated header, or
// a gap or a typo among numbered nodes.
func checkNames(b *builder, t *links.Table) {
	var words []node
	for _, n := range b.nodes {
		if !isDigits(n.id) {
			words = append(words, n)
		}
	}
	if len(words) == 0 {
		return
	}
	if i := slices.IndexFunc(t.Rows, func(row table.Row) bool { return slices.Equal(row.Cells, t.Header) }); i >= 0 {
		b.Failf(t.Rows[i].Line, "the header is repeated here; remove this line")
	}
	noteLookalikes(b, words)
	if len(words) > 2 || len(b.nodes) <= 2*len(words) {
		return
	}
	if i := slices.IndexFunc(words, func(n node) bool { return text.Missing(n.id) }); i >= 0 {
		b.Failf(words[i].line, "expected a node's number, found a missing value (%s); complete or remove the line", phrase.Quote(words[i].id))
	}
	b.Notef(words[0].line, "took %s as a node, though most are numbered", phrase.Quote(words[0].id))
}

// noteLookalikes tells of the first two names that may be one, typed two ways.
func noteLookalikes(b *builder, nodes []node) {
	first := map[string]string{}
	for _, n := range nodes {
		plain := strings.ToLower(strings.TrimSuffix(n.id, "."))
		if other, ok := first[plain]; ok {
			b.Notef(n.line, "took %s and %s as two nodes", phrase.Quote(other), phrase.Quote(n.id))
			return
		}
		first[plain] = n.id
	}
}

// checkEdge refuses a row whose first cells may not be the two ends of an edge.
func checkEdge(t *links.Table, row table.Row, from, to int) error {
	cells := row.Cells
	if row.Cell(from) == "" || row.Cell(to) == "" {
		if len(cells) > 2 {
			return t.Errorf(row.Line, "expected two node names, but one is missing (%s)", row.Quoted())
		}
		return t.Errorf(row.Line, "expected two node names, found one (%s)", row.Quoted())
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
	return t.Errorf(odd.Line, "expected two node names, found %d cells (%s); quote names that hold spaces, or read an adjacency list with file:path=%s,layout=adjacency",
		len(odd.Cells), odd.Quoted(), t.Path)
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

// noteColumns says what was made of the header and of the other columns.
func noteColumns(b *builder, t *links.Table, ends links.Ends, headerSettled bool) {
	first := t.Rows[0]
	further := max(t.Width(), len(first.Cells)) > 2 && t.Arrow() == "" && first.Cell(2) != "{}"
	advice := "if it is a header, add header=true to file:path=" + b.Path
	touches := func(node int) bool {
		return slices.ContainsFunc(b.edges[1:], func(e [2]int) bool { return e[0] == node || e[1] == node })
	}
	switch {
	case t.Header != nil && ends.Guessed:
		b.did("took line %d as the header", t.HeaderLine)
	case t.Header != nil || headerSettled || len(t.Rows) < 2:
	case (!text.Numeric(first.Cells[ends.From]) || !text.Numeric(t.Rows[1].Cells[ends.From])) && !touches(0) && !touches(1):
		t.Notef(first.Line, "%s touches no other edge; %s", first.Quoted(), advice)
	case table.NumbersColumns(first.Cells) && t.Separator == ',' && (!touches(0) || further):
		t.Notef(first.Line, "took %s as an edge; %s", first.Quoted(), advice)
	}
	if ends.Assumed && (further || t.Header != nil) {
		b.did("took %s and %s as the ends", t.Describe(ends.From), t.Describe(ends.To))
	}
	if !further || len(first.Cells) <= max(ends.From, ends.To)+1 {
		return
	}
	done := "ignored the further columns"
	if holdsProbabilities(t) && (len(t.Header) < 3 || links.NamesDelivery(t.Header[2])) {
		done += " (for delivery probabilities use measured:file=" + b.Path + ")"
	}
	b.did("%s", done)
}

func holdsProbabilities(t *links.Table) bool {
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
