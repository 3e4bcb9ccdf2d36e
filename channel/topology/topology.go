// Package topology holds the networks that agents live on. Take a [Graph] from a file
// with [Read], or from your own edges with [New].
package topology

import "github.com/admmsim/admmsim/internal/network"

// A Graph is a graph on the nodes 0 to Len()−1, without loops or repeated edges. It never
// changes, and is safe for concurrent use. Its methods give
//
//   - the nodes: Len, Name, Label, Position, and Index to find one by name;
//   - the edges: EdgeCount, Neighbors, Degree, and Directed and HasArc where some go one way;
//   - the parts: Components, LargestComponent and Unreachable;
//   - what methods need: Colors, MetropolisWeight, MetropolisRange and Spectrum.
type Graph = network.Graph

// A Spectrum is three eigenvalues of a graph's Laplacians: Connectivity (λ₂), SignlessMax
// and NormalizedMax. Exact is false where the graph is so large that they are estimates.
type Spectrum = network.Spectrum

// New returns the graph on the named nodes whose edges are pairs of indices into
// names. It merges repeated edges and drops loops, and panics on an index out of range.
func New(names []string, edges [][2]int) *Graph { return network.New(names, edges) }

// Numbered is [New] for n nodes named "0", "1" and so on.
func Numbered(n int, edges [][2]int) *Graph { return network.Numbered(n, edges) }

// NewDirected is [New] for arcs: the first node of each pair sends to the second.
func NewDirected(names []string, arcs [][2]int) *Graph { return network.NewDirected(names, arcs) }

// Read reads a graph from a file's bytes: an edge list, an adjacency matrix or
// list, GML, GraphML, DOT, Pajek, Matrix Market or a MATPOWER case. The content
// decides which, and the extension only where the content cannot. Direction is
// dropped, repeated edges are merged and loops removed; note, unless nil, is told
// what was done.
//
// Nodes are in the order of their names, integers by value.
func Read(path string, raw []byte, note func(string)) (*Graph, error) {
	return network.Source{Note: note}.Read(path, raw)
}
