package sketch

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/floating"
)

func of(g *topology.Graph) *Sketch { return New(&bench.Setup{Graph: g, Network: g}) }

func ring(n int) *topology.Graph {
	edges := make([][2]int, n)
	for i := range edges {
		edges[i] = [2]int{i, (i + 1) % n}
	}
	return topology.Numbered(n, edges)
}

func TestRingWithoutPositionsComesOutRoundAndTheSameEachTime(t *testing.T) {
	for _, n := range []int{12, 600} { // with every node a pivot, and with some
		s := of(ring(n))
		for _, node := range s.Nodes {
			if radius := math.Hypot(node.X-0.5, node.Y-0.5); !(math.Abs(radius-0.5) < 0.05) {
				t.Fatalf("of %d nodes, %d lies %g from the middle, want 0.5", n, node.Agent, radius)
			}
		}
		if n < 100 && !reflect.DeepEqual(s, of(ring(n))) {
			t.Error("two sketches differ")
		}
	}
}

func TestLargeNetworkIsCutToANeighbourhoodAndSaysSo(t *testing.T) {
	const n = 30_000
	var edges [][2]int
	for i := range n - 1 {
		edges = append(edges, [2]int{i, n - 1}, [2]int{i, (i + 1) % (n - 1)})
	}
	wheel := topology.Numbered(n, edges)
	setup := &bench.Setup{Graph: topology.Numbered(n-1, nil), Network: wheel}
	setup.Algorithm.Hub = true
	s := New(setup)
	if len(s.Nodes) != maxNodes || len(s.Edges) != maxEdges || !strings.Contains(s.Omitted, "5,001 of the 30,000 nodes") {
		t.Errorf("%d nodes, %d edges: %q", len(s.Nodes), len(s.Edges), s.Omitted)
	}
	for _, e := range s.Edges {
		if !slices.Contains(wheel.Neighbors(s.Nodes[e[0]].Agent), s.Nodes[e[1]].Agent) {
			t.Fatalf("edge %v is not in the network", e)
		}
	}
	if hub := s.Nodes[maxNodes-1]; !hub.Hub || !floating.Near(math.Hypot(hub.X-0.5, hub.Y-0.5), 0, 0.02) {
		t.Errorf("the hub is %+v, want it in the middle", hub)
	}
}

func TestPositionsAreKeptInProportionAndTheMissingGoByTheirNeighbours(t *testing.T) {
	g, err := topology.Read("map.gml", []byte(`graph [
		node [ id 0 Longitude 10 Latitude 50 ] node [ id 1 Longitude 30 Latitude 50 ]
		node [ id 2 Longitude 10 Latitude 60 ] node [ id 3 ]
		edge [ source 0 target 1 ] edge [ source 1 target 3 ] edge [ source 2 target 3 ] ]`), func(string) {})
	if err != nil {
		t.Fatal(err)
	}
	s := of(g)
	for i, want := range [][3]float64{{0, 0, 0}, {1, 0, 0}, {0, 0.5, 0}, {0.5, 0.25, 0.07}} {
		if node := s.Nodes[i]; !(math.Hypot(node.X-want[0], node.Y-want[1]) <= want[2]) {
			t.Errorf("node %d is at %g, %g, want %g", i, node.X, node.Y, want[:2])
		}
	}
}

func TestLoneAgentHasAPlace(t *testing.T) {
	if s := of(topology.Numbered(1, nil)); s.Nodes[0].X != 0 || s.Nodes[0].Y != 0 || s.Width != 0 {
		t.Errorf("got %+v", s)
	}
}
