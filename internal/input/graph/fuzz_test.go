package graph_test

import (
	"strings"
	"testing"

	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/input/graph"
	"github.com/admmsim/admmsim/internal/network"
	"github.com/admmsim/admmsim/internal/text"
)

// checkOutcome requires a one-line error, or a graph whose names find its nodes.
func checkOutcome(t *testing.T, g *topology.Graph, err error) {
	t.Helper()
	if err != nil {
		if !strings.HasPrefix(err.Error(), "f") || strings.Contains(err.Error(), "\n") {
			t.Fatalf("the error is not one line that names the file: %q", err)
		}
		return
	}
	for i := range min(g.Len(), 100) {
		if j, ok := g.Index(g.Name(i)); !ok || j != i {
			t.Fatalf("node %d, %q, is found at %d", i, g.Name(i), j)
		}
	}
}

// fuzzReader seeds a reader with the files that it can read.
func fuzzReader(f *testing.F, format string) {
	read := graph.Readers[format]
	for _, c := range graphFiles {
		if _, err := read.Content(c.content); err == nil {
			f.Add([]byte(c.content))
		}
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		s, err := text.Decode("f", raw)
		if err != nil {
			return
		}
		content, err := read.Content(s)
		var g *topology.Graph
		if err == nil {
			g = topology.New(content.Names, content.Edges)
		}
		checkOutcome(t, g, err)
	})
}

func FuzzEdgeList(f *testing.F)      { fuzzReader(f, "edge list") }
func FuzzAdjacencyList(f *testing.F) { fuzzReader(f, "adjacency list") }
func FuzzGML(f *testing.F)           { fuzzReader(f, "GML") }
func FuzzGraphML(f *testing.F)       { fuzzReader(f, "GraphML") }
func FuzzDOT(f *testing.F)           { fuzzReader(f, "DOT") }
func FuzzMatrixMarket(f *testing.F)  { fuzzReader(f, "Matrix Market") }

func FuzzNodeTables(f *testing.F) {
	for _, seed := range []string{"a 0 0\nb 3 4\n", "id,lat,lon\na,0,1\nb,5,2\n", "1 2 0.9\n2 1 0.6\n", "agent,color\n0,1\n1,2\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		for _, choice := range []string{"positions:file=f", "positions:file=f,radius=2", "measured:file=f"} {
			g, err := model(t, choice).Build(holding(content))
			checkOutcome(t, g, err)
		}
		if colors, err := network.ReadColors(topology.Numbered(2, [][2]int{{0, 1}}), "f", []byte(content)); err == nil && colors[0]+colors[1] != 1 {
			t.Fatalf("two neighbours have the ranks %v", colors)
		}
	})
}

// FuzzAnyGraphFile lets the content choose the reader.
func FuzzAnyGraphFile(f *testing.F) {
	for i, c := range graphFiles {
		f.Add(c.content, uint8(i))
	}
	f.Add("name,Latitude (deg),stop_lon\na,50,8\nb,50,9\n", uint8(4))
	f.Add(",12,30\n12,,25\n30,25,\n", uint8(0))
	choices := []string{"file:path=f", "positions:file=f,radius=2", "measured:file=f", "file:path=f,from=2,to=1", "file:path=f,layout=matrix", "file:path=f,header=true"}
	f.Fuzz(func(t *testing.T, content string, options uint8) {
		src := holding(content)
		src.Directed = options&2 != 0
		g, err := model(t, choices[int(options>>2)%len(choices)]).Build(src)
		checkOutcome(t, g, err)
	})
}
