package graph

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A builder collects what a file says, in any order. Its methods leave a failure in Err.
type builder struct {
	*text.File
	keepsDirection bool     // the user asks for that
	directed       bool     // the file says that edges have a direction
	undirected     bool     // the file says that none has
	weighted       bool     // some edge has a weight other than 1
	done           []string // what was done to the file's content, as in "ignored the weights"

	byNumber []int32
	byName   map[string]*int32
	nodes    []node
	edges    [][2]int
	mirrored int // how many of them mirror has added

	onlyCounts bool // the edges are not kept
	joined     int
}

// A node is what a file says of one.
type node struct {
	id, label string
	place     Place
	line      int
	declared  bool
}

func newBuilder(f *text.File, keepsDirection bool) *builder {
	return &builder{File: f, keepsDirection: keepsDirection, byName: map[string]*int32{}}
}

// did adds to the note of what was done to the file's content.
func (b *builder) did(format string, args ...any) {
	b.done = append(b.done, fmt.Sprintf(format, args...))
}

// oneWay reports whether each edge goes only from its first node to its second.
func (b *builder) oneWay() bool { return b.keepsDirection && !b.undirected }

// admits fails unless so many agents and links are within the limits, and reports whether all is well.
func (b *builder) admits(agents, links int) bool {
	return b.Within("agents", agents, text.MaxAgents) && b.Within("links", links, text.MaxLinks)
}

func (b *builder) failTooDeep(line int) {
	b.Failf(line, "%w", phrase.LimitError("", "the depth of nesting", text.MaxNesting))
}

const secondGraph = "a second graph starts here; keep one graph in a file"

// mention returns the index of the node with that name, adding it if it is new.
func (b *builder) mention(name string, line int) int { return b.mentionExactly(text.Name(name), line) }

func (b *builder) mentionExactly(name string, line int) int {
	slot := b.slot(name)
	if *slot > 0 {
		return int(*slot - 1)
	}
	if name == "" {
		b.Failf(line, "a node's name is missing")
	}
	b.RequireUTF8(line, name)
	b.admits(len(b.nodes)+1, 0)
	// Without a copy the graph would keep the whole file in memory.
	b.nodes = append(b.nodes, node{id: strings.Clone(name), line: line})
	*slot = int32(len(b.nodes))
	return len(b.nodes) - 1
}

// slot returns where the index of a node is kept, plus one. Most files number
// their nodes, and a slice finds those several times as fast as a map.
func (b *builder) slot(name string) *int32 {
	if n := len(name); n <= 7 && isDigits(name) && (n == 1 || n > 1 && name[0] != '0') {
		number, _ := strconv.Atoi(name)
		if missing := number + 1 - len(b.byNumber); missing > 0 {
			b.byNumber = append(b.byNumber, make([]int32, missing)...)
		}
		return &b.byNumber[number]
	}
	slot := b.byName[name]
	if slot == nil {
		slot = new(int32)
		b.byName[name] = slot
	}
	return slot
}

// numberNodes makes the nodes 1 to n, for a format whose edges go by index.
func (b *builder) numberNodes(n int) {
	b.nodes = make([]node, n)
	for i := range b.nodes {
		b.nodes[i].id = strconv.Itoa(i + 1)
	}
}

// numbered returns the index of one of those nodes. what names it in a refusal.
func (b *builder) numbered(field, what string, line int) int {
	number, err := strconv.Atoi(text.Name(field))
	if err != nil || number < 1 || number > len(b.nodes) {
		b.Failf(line, "expected %s from 1 to %d, found %s", what, len(b.nodes), phrase.Quote(field))
		return 0
	}
	return number - 1
}

// declare adds a node in a format that lists each once.
func (b *builder) declare(n node) {
	i := b.mention(n.id, n.line)
	if first := b.nodes[i]; first.declared {
		b.Failf(n.line, "node %s is on line %d already; give each node its own id", phrase.Quote(first.id), first.line)
	}
	n.id = b.nodes[i].id
	n.label = strings.Clone(strings.TrimSpace(n.label))
	n.declared = true
	b.nodes[i] = n
}

// checkDeclared refuses an edge to a node that the file does not list.
func (b *builder) checkDeclared() {
	if i := slices.IndexFunc(b.nodes, func(n node) bool { return !n.declared }); i >= 0 {
		b.Failf(b.nodes[i].line, "an edge ends at %s, but no node has that id; add the node or correct the edge", phrase.Quote(b.nodes[i].id))
	}
}

func (b *builder) link(from, to string, line int) { b.join(b.mention(from, line), b.mention(to, line)) }

func (b *builder) join(i, j int) {
	b.joined++
	if b.joined > text.MaxLinks {
		b.admits(0, b.joined)
	} else if !b.onlyCounts {
		b.edges = append(b.edges, [2]int{i, j})
	}
}

// mirror adds the opposites of the edges from the first on, where direction is
// kept. It is for files in which only some edges have one.
func (b *builder) mirror(first int) {
	if !b.oneWay() {
		return
	}
	for _, e := range b.edges[first:] {
		if e[0] != e[1] {
			b.join(e[1], e[0])
			b.mirrored++
		}
	}
}

// finish puts the nodes in the order of their names, and renumbers the edges to match.
func (b *builder) finish() (*Content, error) {
	if len(b.nodes) == 0 {
		b.Failf(0, "no nodes or edges in the file; check that it is the right one, and whole")
	}
	if b.Err != nil {
		return nil, b.Err
	}
	b.dropGarbledLabels()
	if b.weighted {
		b.did("ignored the weights")
	}
	if b.mirrored > 0 && !b.directed && 2*b.mirrored == len(b.edges) {
		b.did(allBothWays)
	}
	count := len(b.nodes)
	c := &Content{Names: make([]string, count), Edges: b.edges, OneWay: b.oneWay(), builder: b}
	if slices.ContainsFunc(b.nodes, func(n node) bool { return n.label != "" || n.place.Known }) {
		c.Labels = make([]string, count)
		c.Places = make([]Place, count)
	}
	rank := make([]int, count)
	for k, i := range b.naturalOrder() {
		rank[i] = k
		c.Names[k] = b.nodes[i].id
		if c.Labels != nil {
			c.Labels[k] = b.nodes[i].label
			c.Places[k] = b.nodes[i].place
		}
	}
	for k, e := range c.Edges {
		c.Edges[k] = [2]int{rank[e[0]], rank[e[1]]}
	}
	return c, nil
}

// dropGarbledLabels lets such nodes go by their ids, as a label is needed for nothing.
func (b *builder) dropGarbledLabels() {
	dropped := 0
	for i, n := range b.nodes {
		if text.Garbled(n.label) {
			b.nodes[i].label = ""
			dropped++
		}
	}
	if dropped > 0 {
		b.did("ignored %s (to keep them, save the file as UTF-8)", phrase.Count(dropped, "garbled label"))
	}
}
