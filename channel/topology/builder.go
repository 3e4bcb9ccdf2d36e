package topology

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/text"
)

// A builder collects what a file says, in any order, and makes a graph of it.
type builder struct {
	path  string
	index map[string]int
	nodes []node
	edges [][2]int

	directed bool
	done     []string // what was done to the file's content, as in "ignored the weights"
	notes    []string // whole lines
}

// A node is what a file says of one.
type node struct {
	id, label string
	place     place
	line      int
	declared  bool
}

func newBuilder(path string) *builder { return &builder{path: path, index: map[string]int{}} }

// errorf says where in the file; line 0 is the file as a whole.
func (b *builder) errorf(line int, format string, args ...any) error {
	where := b.path
	if line > 0 {
		where += ":" + strconv.Itoa(line)
	}
	return fmt.Errorf("%s: %w", where, fmt.Errorf(format, args...))
}

func (b *builder) tooManyAgents() error {
	return text.LimitError(b.path, "the number of agents", MaxAgents)
}
func (b *builder) tooManyLinks() error {
	return text.LimitError(b.path, "the number of links", MaxLinks)
}
func (b *builder) tooDeep(line int) error {
	return b.errorf(line, "%w", text.LimitError("", "the depth of nesting", text.MaxNesting))
}

// mention returns the index of the node with that name, adding it if it is new.
func (b *builder) mention(name string, line int) (int, error) {
	name = text.Name(name)
	i, ok := b.index[name]
	switch {
	case ok:
		return i, nil
	case name == "":
		return 0, b.errorf(line, "a node's name is missing")
	case len(b.nodes) == MaxAgents:
		return 0, b.tooManyAgents()
	}
	name = strings.Clone(name) // or the graph would keep the whole file in memory
	b.index[name] = len(b.nodes)
	b.nodes = append(b.nodes, node{id: name, line: line})
	return len(b.nodes) - 1, nil
}

// declare adds a node in a format that lists each once.
func (b *builder) declare(n node) error {
	i, err := b.mention(n.id, n.line)
	if err != nil {
		return err
	}
	if first := b.nodes[i]; first.declared {
		return b.errorf(n.line, "node %s is on line %d already; give each node its own id", text.Quote(first.id), first.line)
	}
	n.id, n.label, n.declared = b.nodes[i].id, strings.Clone(strings.TrimSpace(n.label)), true
	b.nodes[i] = n
	return nil
}

// checkDeclared refuses an edge to a node that the file does not list.
func (b *builder) checkDeclared() error {
	for _, n := range b.nodes {
		if !n.declared {
			return b.errorf(n.line, "an edge ends at %s, but no node has that id; add the node or correct the edge", text.Quote(n.id))
		}
	}
	return nil
}

func (b *builder) ends(from, to string, line int) (ends [2]int, err error) {
	if ends[0], err = b.mention(from, line); err == nil {
		ends[1], err = b.mention(to, line)
	}
	return ends, err
}

func (b *builder) link(from, to string, line int) error {
	ends, err := b.ends(from, to, line)
	if err != nil {
		return err
	}
	return b.join(ends[0], ends[1])
}

func (b *builder) join(i, j int) error {
	if len(b.edges) == MaxLinks {
		return b.tooManyLinks()
	}
	b.edges = append(b.edges, [2]int{i, j})
	return nil
}

// finish puts the nodes in the order of their names, so that neither the format
// nor the order of lines changes the graph, and tells note what was done.
func (b *builder) finish(note func(string)) (*Graph, error) {
	if len(b.nodes) == 0 {
		return nil, b.errorf(0, "no nodes or edges in the file; check that it is the right one, and whole")
	}
	order := b.naturalOrder()
	rank := make([]int, len(order))
	for k, i := range order {
		rank[i] = k
	}
	loops := 0
	for k, e := range b.edges {
		if b.edges[k] = [2]int{rank[e[0]], rank[e[1]]}; e[0] == e[1] {
			loops++
		}
	}
	g := Numbered(len(order), b.edges)
	g.names = make([]string, len(order))
	if slices.ContainsFunc(b.nodes, func(n node) bool { return n.label != "" || n.place.known }) {
		g.labels, g.places = make([]string, len(order)), make([]place, len(order))
	}
	for i, n := range b.nodes {
		if g.names[rank[i]] = n.id; g.labels != nil {
			g.labels[rank[i]], g.places[rank[i]] = n.label, n.place
		}
	}

	var done []string
	if b.directed {
		done = append(done, "dropped direction")
	}
	if repeats := len(b.edges) - loops - g.EdgeCount(); repeats > 0 {
		done = append(done, "merged "+text.Count(repeats, "repeated edge"))
	}
	if loops > 0 {
		done = append(done, "removed "+text.Count(loops, "self-loop"))
	}
	if done = append(done, b.done...); len(done) > 0 {
		b.notes = append(b.notes, b.path+": "+strings.Join(done, ", "))
	}
	Source{Note: note}.note(b.notes...)
	return g, nil
}

// naturalOrder sorts the nodes: integers by value, then the other names, with
// n2 before n10.
func (b *builder) naturalOrder() []int {
	type integer struct{ value, index int }
	var integers []integer
	var words []int
	for i, n := range b.nodes {
		if value, err := strconv.Atoi(n.id); err == nil {
			integers = append(integers, integer{value, i})
		} else {
			words = append(words, i)
		}
	}
	byName := func(i, j int) int { return compareNames(b.nodes[i].id, b.nodes[j].id) }
	slices.SortFunc(words, byName)
	slices.SortFunc(integers, func(p, q integer) int {
		if p.value == q.value { // 7 and 007
			return byName(p.index, q.index)
		}
		return cmp.Compare(p.value, q.value)
	})
	order := make([]int, 0, len(b.nodes))
	for _, p := range integers {
		order = append(order, p.index)
	}
	return append(order, words...)
}

// compareNames orders text by its bytes, except that a longer run of digits
// follows a shorter.
func compareNames(a, b string) int {
	for a != "" && b != "" {
		n, m := leadingDigits(a), leadingDigits(b)
		if n > 0 && m > 0 && n != m {
			return n - m
		}
		n = max(1, min(n, m))
		if c := strings.Compare(a[:n], b[:n]); c != 0 {
			return c
		}
		a, b = a[n:], b[n:]
	}
	return len(a) - len(b)
}

func leadingDigits(s string) int {
	n := 0
	for n < len(s) && '0' <= s[n] && s[n] <= '9' {
		n++
	}
	return n
}

// attributes are the keys of a node that we read, in GML and GraphML alike.
type attributes struct{ label, name, longitude, latitude, x, y string }

func (a *attributes) set(key, value string) {
	switch key = strings.ToLower(key); {
	case key == "label":
		a.label = value
	case key == "name":
		a.name = value
	case key == "x":
		a.x = value
	case key == "y":
		a.y = value
	case slices.Contains(longitudeWords, key):
		a.longitude = value
	case slices.Contains(latitudeWords, key):
		a.latitude = value
	}
}

func (a *attributes) node(id string, line int) node {
	n := node{id: id, label: cmp.Or(a.label, a.name), line: line}
	if n.place = parsePlace(a.longitude, a.latitude); !n.place.known {
		n.place = parsePlace(a.x, a.y)
	}
	return n
}

// parsePlace is lenient, since a place serves only for drawing.
func parsePlace(x, y string) place {
	if x == "" || y == "" {
		return place{}
	}
	var numbers text.Table
	px, errX := numbers.Number(x)
	py, errY := numbers.Number(y)
	return place{px, py, errX == nil && errY == nil}
}
