// Package network holds graphs with their colourings and spectra, and the catalogue of
// models that generate them or read them from files. Package topology is its public part.
package network

import (
	"slices"
	"strconv"
	"sync"

	"github.com/admmsim/admmsim/internal/input/graph"
	"github.com/admmsim/admmsim/internal/text"
)

// A Graph is a graph on the nodes 0 to Len()−1, without loops or repeated edges.
// It never changes, and is safe for concurrent use.
//
// If it is [Graph.Directed], some edges carry messages one way only. Neighbours,
// degrees and edges still count both directions; [Graph.HasArc] tells them apart.
type Graph struct {
	starts    []int // the neighbours of i are neighbors[starts[i]:starts[i+1]]
	neighbors []int
	sends     []bool   // whether i sends to each of its neighbours; nil if all do
	names     []string // nil if the nodes are named by their numbers
	labels    []string // may be nil
	places    []place  // may be nil
	whole     *Graph   // that of which this is the largest component, or nil

	indexOnce sync.Once
	index     map[string]int

	spectrumOnce sync.Once
	spectrum     Spectrum
}

// A place is where a node is drawn.
type place = graph.Place

// New returns the graph on the named nodes whose edges are pairs of indices into
// names. It merges repeated edges and drops loops, and panics on an index out of range.
func New(names []string, edges [][2]int) *Graph {
	g := Numbered(len(names), edges)
	g.names = slices.Clone(names)
	return g
}

// Numbered is [New] for n nodes named "0", "1" and so on.
func Numbered(n int, edges [][2]int) *Graph {
	starts := make([]int, n+1)
	for _, e := range edges {
		starts[:n][e[0]]++
		starts[:n][e[1]]++
	}
	for i := range n {
		starts[i+1] += starts[i]
	}
	// Filling each list from its end leaves starts[i] at its beginning.
	neighbors := make([]int, starts[n])
	for _, e := range slices.Backward(edges) {
		for side, i := range e {
			starts[i]--
			neighbors[starts[i]] = e[1-side]
		}
	}
	kept := 0
	for i := range n {
		list := neighbors[starts[i]:starts[i+1]]
		slices.Sort(list)
		starts[i] = kept
		for _, j := range slices.Compact(list) {
			if j != i {
				neighbors[kept] = j
				kept++
			}
		}
	}
	starts[n] = kept
	return &Graph{starts: starts, neighbors: neighbors[:kept]}
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.starts) - 1 }

// EdgeCount returns the number of edges. Each is two directed links, unless it is one-way.
func (g *Graph) EdgeCount() int { return len(g.neighbors) / 2 }

// Neighbors returns the neighbours of node i in ascending order. The slice is
// the graph's own and must not be changed.
func (g *Graph) Neighbors(i int) []int {
	return slices.Clip(g.neighbors[g.starts[i]:g.starts[i+1]])
}

// Degree returns the number of neighbours of node i.
func (g *Graph) Degree(i int) int { return g.starts[i+1] - g.starts[i] }

// Name returns the name of node i. In GML, GraphML and DOT that is its id.
func (g *Graph) Name(i int) string {
	if g.names == nil {
		return strconv.Itoa(i)
	}
	return g.names[i]
}

// Label returns what the file calls node i for display, or else its name.
// Labels may repeat.
func (g *Graph) Label(i int) string {
	if g.labels == nil || g.labels[i] == "" {
		return g.Name(i)
	}
	return g.labels[i]
}

// Position returns where node i lies, if that is known. On a map, x is the
// longitude and y the latitude.
func (g *Graph) Position(i int) (x, y float64, ok bool) {
	if g.places == nil || !g.places[i].Known {
		return 0, 0, false
	}
	return g.places[i].X, g.places[i].Y, true
}

// Index finds a node by its name, or else by a label that no other node has.
// "2.0" finds the node "2".
func (g *Graph) Index(name string) (int, bool) {
	if g.names == nil {
		name = text.Name(name)
		i, err := strconv.Atoi(name)
		if err != nil || i < 0 || i >= g.Len() || strconv.Itoa(i) != name {
			return 0, false
		}
		return i, true
	}
	g.indexOnce.Do(g.buildIndex)
	for _, spelling := range []string{name, text.Name(name)} {
		if i, ok := g.index[spelling]; ok && i != sharedLabel {
			return i, true
		}
	}
	return 0, false
}

const sharedLabel = -1

func (g *Graph) buildIndex() {
	g.index = make(map[string]int, len(g.names))
	for i, label := range g.labels {
		label = text.Name(label)
		if _, seen := g.index[label]; seen || label == "" {
			i = sharedLabel
		}
		g.index[label] = i
	}
	for i, name := range slices.Backward(g.names) {
		g.index[text.Name(name)] = i
	}
	// In DOT, 2.0 and 2 may be two nodes.
	for i, name := range slices.Backward(g.names) {
		g.index[name] = i
	}
}
