package topology

import "github.com/admmsim/admmsim/channel/topology/internal/graphfile"

// Read reads a graph from a file's bytes: an edge list, an adjacency matrix or
// list, GML, GraphML, DOT, Pajek, Matrix Market or a MATPOWER case. The content
// decides which, and the extension only where the content cannot. Direction is
// dropped, repeated edges are merged and loops removed; note, unless nil, is told
// what was done.
//
// Nodes are in the order of their names, integers by value.
func Read(path string, raw []byte, note func(string)) (*Graph, error) {
	return Source{Note: note}.Read(path, raw)
}

// Read is [Read] with the source's notes, and keeps direction if the source says so.
func (src Source) Read(path string, raw []byte) (*Graph, error) {
	return src.read(path, raw, graphfile.EdgeColumns{})
}

func (src Source) read(path string, raw []byte, columns graphfile.EdgeColumns) (*Graph, error) {
	opt := src.options()
	opt.EdgeColumns = columns
	content, err := graphfile.Read(path, raw, opt)
	if err != nil {
		return nil, err
	}
	return src.graphOf(content), nil
}

func (src Source) options() graphfile.Options {
	return graphfile.Options{Directed: src.Directed}
}

// graphOf makes the graph that a file describes, and notes what was done to it.
func (src Source) graphOf(content *graphfile.Content) *Graph {
	g := Numbered(len(content.Names), content.Edges)
	g.names = content.Names
	g.labels = content.Labels
	g.places = content.Places
	kept := g.EdgeCount()
	if content.OneWay() {
		g.keepOnly(content.Edges)
		kept = g.arcCount()
	}
	src.note(content.Notes(kept)...)
	return g
}

// ReadColors reads a colouring from a table with the columns agent and color.
// Colours are numbers, and are returned as their ranks from 0. Every node needs
// one, and neighbours must differ.
func (g *Graph) ReadColors(path string, raw []byte) ([]int, error) {
	return graphfile.ReadColors(g, path, raw)
}
