package graphfile

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/linkfile"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// KONECT's first line says what kind of graph follows.
var konectKind = regexp.MustCompile(`^\s*%\s*(sym|asym|bip)\b`)

// readTable reads what has no mark of a format: a list of edges or of neighbours, or a matrix.
func readTable(b *builder, s string) error {
	switch settled := b.EdgeColumns != (EdgeColumns{}); {
	case b.Layout == "adjacency" || !settled && isColonList(s):
		if b.Layout == "" {
			b.done = append(b.done, "took each line as a node and its neighbours")
		}
		return counted(readAdjacencyList)(b, s)
	case !settled && startsWithTuple.MatchString(s[:min(len(s), 1<<14)]):
		return readTuples(b, s)
	}
	if err := checkTableSize(b, s); err != nil {
		return err
	}
	t, err := text.SplitLinks(b.path, s, b.tableOptions())
	if err != nil || len(t.Rows) == 0 {
		return err
	}
	first, promised := t.Rows[0], 0
	if t.Header == nil && b.Header == nil {
		promised, err = readCounts(b, t)
		if err != nil {
			return err
		}
	}
	if err := readMatrixOrEdges(b, t, s); err != nil {
		return err
	}
	b.notes = append(t.Notes, b.notes...)
	if promised > 0 {
		return addCounted(b, promised, first.Line)
	}
	return nil
}

func (c EdgeColumns) tableOptions() text.TableOptions {
	return text.TableOptions{Known: []string{c.From, c.To}, Header: c.Header}
}

// checkTableSize refuses a list or a matrix over a limit, before its cells take memory.
func checkTableSize(b *builder, s string) error {
	_, links := text.LargeMatrix(s)
	if !b.Directed {
		links /= 2
	}
	if links > MaxLinks {
		return b.tooManyLinks()
	}
	return text.CheckNodeCount(b.path, s, b.tableOptions(), text.EndOptions{From: b.From, To: b.To})
}

func readMatrixOrEdges(b *builder, t *text.Table, s string) error {
	if len(t.Rows) == 0 {
		return nil
	}
	m, err := findMatrix(b, t)
	switch {
	case err != nil:
		return err
	case m != nil:
		return m.read(b, t)
	}
	ends, err := findEnds(b, t, konectKind.MatchString(s[:min(len(s), 1024)]))
	if err != nil {
		return err
	}
	if err := readEdges(b, t, ends, s); err != nil {
		return err
	}
	noteColumns(b, t, ends)
	return nil
}

// findEnds finds the two columns of nodes, and refuses a table that is no list of edges.
func findEnds(b *builder, t *text.Table, isKONECT bool) (text.Ends, error) {
	opt := text.EndOptions{From: b.From, To: b.To, Choice: "file:path=" + b.path + ","}
	if isKONECT && b.From+b.To == "" {
		return text.Ends{From: 0, To: 1, Oriented: true}, nil
	}
	if len(t.Header) < 2 {
		t.Header = nil
	}
	ends, err := t.FindEnds(opt)
	if err == nil {
		err = t.CheckEnds(ends, opt)
	}
	switch guessed := b.From+b.To == "" && (err != nil || ends.Guessed); {
	case !guessed:
		return ends, err
	case len(t.Header) > 2 && namesAxes(t.Header):
		return ends, fmt.Errorf("%w, or %s", looksLikePositions(t), opt.Advice())
	case b.Layout == "" && mayBeAdjacencyList(t):
		return ends, b.errorf(0, "each line may be a node and its neighbours; say so with %slayout=adjacency, or %s", opt.Choice, opt.Advice())
	case b.Layout == "" && otherLayout(t) != "":
		return ends, b.errorf(0, "this may be %s; write one edge on each line or, if it has that already, %s", otherLayout(t), opt.Advice())
	case err != nil && t.Header == nil && misreadAs(t) != nil:
		return ends, fmt.Errorf("%w, or %s", misreadAs(t), opt.Advice())
	case err == nil && b.Directed && !ends.Oriented:
		return ends, opt.NoDirection(t, ends)
	}
	return ends, err
}

// otherLayout names a table whose first two columns would make a graph that leaves out
// nearly all of it, or returns "".
func otherLayout(t *text.Table) string {
	rows, width := len(t.Rows), t.Width()
	// every looks at so many columns from the left.
	every := func(columns int, holds func(cell string) bool) bool {
		return !slices.ContainsFunc(t.Rows, func(row text.Row) bool {
			return slices.ContainsFunc(row.Cells[:min(columns, len(row.Cells))], func(cell string) bool { return !holds(text.Name(cell)) })
		})
	}
	isTruth := func(cell string) bool {
		_, ok := text.Truth(cell)
		return ok
	}
	isSign := func(cell string) bool { return cell == "0" || cell == "1" || cell == "-1" }
	isWhole := func(cell string) bool { return leadingDigits(cell) == len(cell) }
	switch {
	case every(2, isTruth), rows > 2 && width > 2 && every(3, isSign):
		return "an incidence matrix, or another that is not square"
	case rows == 2 && width > 4 && t.Header == nil && every(width, isWhole):
		return "a row of senders over a row of receivers"
	}
	return ""
}

// readEdges reads two names from each row of the text s, and passes over any further columns.
func readEdges(b *builder, t *text.Table, ends text.Ends, s string) error {
	head := s[:min(len(s), 1024)]
	b.directed = strings.Contains(head, "# Directed graph") // SNAP
	b.undirected = strings.Contains(head, "# Undirected graph")
	var sides [2]string
	if kind := konectKind.FindStringSubmatch(head); kind != nil {
		b.directed = kind[1] == "asym"
		b.undirected = !b.directed
		if kind[1] == "bip" {
			sides = [2]string{"a", "b"} // each side is numbered from 1
			b.done = append(b.done, "named the two sides a1, a2, … and b1, b2, …")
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
		if err := checkEdge(t, row, from, to); err != nil {
			return err
		}
		if err := b.link(sides[0]+row.Cells[from], sides[1]+row.Cells[to], row.Line); err != nil {
			return err
		}
		if kind < 0 || kind >= len(row.Cells) {
			continue
		}
		switch strings.ToLower(row.Cells[kind]) {
		case "directed":
			b.directed = true
		case "undirected", "mutual":
			if err := b.mirror(len(b.edges) - 1); err != nil {
				return err
			}
		}
	}
	return checkNames(b, t)
}

// checkNames looks for what would pass for a node but is a repeated header, or
// a gap or a typo among numbered nodes.
func checkNames(b *builder, t *text.Table) error {
	var words []node
	for _, n := range b.nodes {
		if leadingDigits(n.id) < len(n.id) {
			words = append(words, n)
		}
	}
	for _, row := range t.Rows {
		if len(words) > 0 && slices.Equal(row.Cells, t.Header) {
			return t.Errorf(row, "the header is repeated here; remove this line")
		}
	}
	noteLookalikes(b, words)
	if len(words) == 0 || len(words) > 2 || len(b.nodes) <= 2*len(words) {
		return nil
	}
	for _, n := range words {
		if text.Missing(n.id) {
			return b.errorf(n.line, "expected a node's number, found a missing value (%s); complete or remove the line", phrase.Quote(n.id))
		}
	}
	b.notes = append(b.notes, b.errorf(words[0].line, "took %s as a node, though most are numbered", phrase.Quote(words[0].id)).Error())
	return nil
}

// noteLookalikes tells of the first two names that may be one, typed two ways.
func noteLookalikes(b *builder, nodes []node) {
	first := map[string]string{}
	for _, n := range nodes {
		plain := strings.ToLower(strings.TrimSuffix(n.id, "."))
		if other, ok := first[plain]; ok {
			b.notes = append(b.notes, b.errorf(n.line, "took %s and %s as two nodes", phrase.Quote(other), phrase.Quote(n.id)).Error())
			return
		}
		first[plain] = n.id
	}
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
	return t.Errorf(odd, "expected two node names, found %d cells (%s); quote names that hold spaces, or read an adjacency list with file:path=%s,layout=adjacency",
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

func looksLikePositions(t *text.Table) error {
	return fmt.Errorf("%s: these look like positions, not edges; use positions:file=%[1]s,radius=R", t.Path)
}

// misreadAs says what a table with measurements in its second column looks like, or returns nil.
func misreadAs(t *text.Table) error {
	sample := t.Rows[:min(len(t.Rows), 1000)]
	firsts := map[string]bool{}
	for _, row := range sample {
		firsts[row.Cells[0]] = true
	}
	fractions := 0
	for _, row := range sample {
		if len(row.Cells) < 2 || !text.Numeric(row.Cells[1]) {
			return nil
		}
		if second := row.Cells[1]; !firsts[second] && strings.ContainsAny(text.Name(second), ".,") {
			fractions++
		}
	}
	switch {
	case fractions <= len(sample)/4:
		return nil
	case len(sample[0].Cells) > 4:
		return fmt.Errorf("%s: this looks like a table of data, not edges; give it to --data", t.Path)
	case len(firsts) == len(sample): // no node has two lines
		return looksLikePositions(t)
	}
	return nil
}

// noteColumns says what was made of the header and of the other columns.
func noteColumns(b *builder, t *text.Table, ends text.Ends) {
	first := t.Rows[0]
	further := max(t.Width(), len(first.Cells)) > 2 && t.Arrow() == "" && (len(first.Cells) < 3 || first.Cells[2] != "{}")
	advice := "if it is a header, add header=true to file:path=" + b.path
	touches := func(node int) bool {
		return slices.ContainsFunc(b.edges[1:], func(e [2]int) bool { return e[0] == node || e[1] == node })
	}
	switch {
	case t.Header != nil && ends.Guessed:
		b.done = append(b.done, "took line "+strconv.Itoa(t.HeaderLine)+" as the header")
	case t.Header != nil || b.Header != nil || len(t.Rows) < 2:
	case (!text.Numeric(first.Cells[ends.From]) || !text.Numeric(t.Rows[1].Cells[ends.From])) && !touches(0) && !touches(1):
		t.Notef(first, "%s touches no other edge; %s", first.Quoted(), advice)
	case first.NumbersColumns() && t.CommaSeparated() && (!touches(0) || further):
		t.Notef(first, "took %s as an edge; %s", first.Quoted(), advice)
	}
	if ends.Assumed && (further || t.Header != nil) {
		b.done = append(b.done, fmt.Sprintf("took %s and %s as the ends", t.Describe(ends.From), t.Describe(ends.To)))
	}
	if !further || len(first.Cells) <= max(ends.From, ends.To)+1 {
		return
	}
	done := "ignored the further columns"
	if holdsProbabilities(t) && (len(t.Header) < 3 || linkfile.NamesDelivery(t.Header[2])) {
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
