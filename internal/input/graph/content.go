// Package graph reads the files that describe a graph. It finds out what a
// file says, as a [Content], and package topology makes the graph of that.
//
// A format has a file of its own here, with a reader that hands nodes and edges to
// a builder. The tables in read.go choose the reader.
package graph

import (
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
)

// Content is what a file says of a graph. The nodes are in the order of their
// names, so that neither the format nor the order of lines changes the graph.
type Content struct {
	Names  []string
	Labels []string // nil if no node has a label or a place
	Places []Place  // likewise
	Edges  [][2]int // indices into Names, with any loops and repeats
	OneWay bool     // each edge goes only from its first node to its second

	builder *builder
}

// A Place is where a node is drawn.
type Place struct {
	X, Y  float64
	Known bool
}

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
	b := c.builder
	var done []string
	switch {
	case b.keepsDirection && b.undirected:
		done = append(done, allBothWays)
	case !b.keepsDirection && b.directed:
		done = append(done, "dropped direction")
	}
	if repeats := len(c.Edges) - loops - kept; repeats > 0 {
		done = append(done, "merged "+phrase.Count(repeats, "repeated edge"))
	}
	if loops > 0 {
		done = append(done, "removed "+phrase.Count(loops, "self-loop"))
	}
	if done = append(done, b.done...); len(done) > 0 {
		b.Notef(0, "%s", strings.Join(done, ", "))
	}
	return b.Notes
}
