// Package graphfile reads the files that describe a graph. It finds out what a
// file says, as a [Content], and package topology makes the graph of that.
//
// A format has a file of its own here, with a reader that hands nodes and edges to
// a builder. The tables in read.go choose the reader.
package graphfile

import (
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// Limits on a graph.
const (
	MaxAgents = text.MaxAgents
	MaxLinks  = text.MaxLinks
)

// Content is what a file says of a graph. The nodes are in the order of their
// names, so that neither the format nor the order of lines changes the graph.
type Content struct {
	Names  []string
	Labels []string // nil if no node has a label or a place
	Places []Place  // likewise
	Edges  [][2]int // indices into Names, with any loops and repeats

	remarks
}

// A Place is where a node is drawn.
type Place struct {
	X, Y  float64
	Known bool
}

// Options are what the user says about a file.
type Options struct {
	Directed bool // keep the direction of the edges
	EdgeColumns
}

// EdgeColumns settle what a table of edges leaves open.
type EdgeColumns struct {
	From   string `param:"from" auto:"by the headings, or the first" help:"a table's column of one end, by heading or number from 1; the sender under --directed"`
	To     string `param:"to" auto:"by the headings, or the second" help:"its column of the other end"`
	Layout string `param:"layout" is:"list|matrix|adjacency" auto:"by the content" help:"a line for each edge, a matrix, or a node and its neighbours on each line"`
	Header *bool  `param:"header" auto:"by the content" help:"whether the first row holds headings"`
}

// remarks is what the user should hear about the reading of a file.
type remarks struct {
	Options
	path       string
	directed   bool     // the file says that edges have a direction
	undirected bool     // the file says that none has
	done       []string // what was done to the file's content, as in "ignored the weights"
	notes      []string // whole lines
}

// OneWay reports whether each of Edges goes only from its first node to its second.
func (r *remarks) OneWay() bool { return r.Directed && !r.undirected }

const allBothWays = "the graph is undirected, so every edge goes both ways"

// Notes returns lines that tell the user what was done to the file's content,
// given how many edges the graph has kept.
func (c *Content) Notes(kept int) []string {
	loops := 0
	for _, e := range c.Edges {
		if e[0] == e[1] {
			loops++
		}
	}
	var done []string
	switch {
	case c.Directed && c.undirected:
		done = append(done, allBothWays)
	case !c.Directed && c.directed:
		done = append(done, "dropped direction")
	}
	if repeats := len(c.Edges) - loops - kept; repeats > 0 {
		done = append(done, "merged "+phrase.Count(repeats, "repeated edge"))
	}
	if loops > 0 {
		done = append(done, "removed "+phrase.Count(loops, "self-loop"))
	}
	done = append(done, c.done...)
	if len(done) == 0 {
		return c.notes
	}
	return append(slices.Clip(c.notes), c.path+": "+strings.Join(done, ", "))
}
