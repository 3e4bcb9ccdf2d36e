package graph_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/network"
)

// BenchmarkRead reports the time an edge, which is level if reading is linear.
func BenchmarkRead(b *testing.B) {
	for _, format := range []struct{ name, head, node, edge, foot string }{
		{"edges", "# %d nodes, %d edges\n", "", "%d %d\n", ""},
		{"gml", "# %d %d\ngraph [\n", "node [ id %d ]\n", "edge [ source %d target %d ]\n", "]"},
		{"graphml", "<!-- %d %d --><graphml><graph>\n", "<node id='%d'/>\n", "<edge source='%d' target='%d'/>\n", "</graph></graphml>"},
		{"dot", "// %d %d\ngraph {\n", "", "%d -- %d;\n", "}"},
		{"mtx", "%%%%MatrixMarket matrix coordinate pattern symmetric\n%d %[1]d %d\n", "", "%d %d\n", ""},
	} {
		for _, edges := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprint(format.name, "/", edges), func(b *testing.B) {
				g, err := model(b, "regular:degree=10").Build(network.Source{Agents: edges / 5, Rand: rand.New(rand.NewPCG(1, 0))})
				if err != nil {
					b.Fatal(err)
				}
				file := fmt.Appendf(nil, format.head, g.Len(), edges)
				for i := range g.Len() {
					if format.node != "" {
						file = fmt.Appendf(file, format.node, i+1)
					}
					for _, j := range g.Neighbors(i) {
						if j < i {
							file = fmt.Appendf(file, format.edge, i+1, j+1)
						}
					}
				}
				file = append(file, format.foot...)
				b.ReportAllocs()
				for b.Loop() {
					if got, err := topology.Read("f", file, nil); err != nil || got.EdgeCount() != edges {
						b.Fatal("misread: ", err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*edges), "ns/edge")
			})
		}
	}
}
