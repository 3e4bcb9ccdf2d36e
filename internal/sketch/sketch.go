// Package sketch decides what the live page and the report draw of a run: which nodes
// and where, how their faults are marked, and what became of the messages. A sketch is
// bounded in size however large the network, and the same every time.
package sketch

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/bfs"
	"github.com/admmsim/admmsim/internal/phrase"
)

const (
	maxNodes = 5001 // 5,000 agents and a hub
	maxEdges = 8000
	// maxLayoutEdges is where a graph is so dense that no layout says anything.
	maxLayoutEdges = 150_000
)

// Sketch is a drawing of a network, or of a connected part of it.
type Sketch struct {
	Nodes []Node
	Edges [][2]int // indices into Nodes
	// Arrows are the edges that carry messages one way only, from the first node to the second.
	Arrows [][2]int
	// Width and Height bound the places, which start at 0. The larger is 1.
	Width, Height float64
	Spacing       float64 // from a typical node to the nearest other
	Omitted       string  // a sentence on what is left out, if anything is
}

// Node is an agent in its place. Y points up.
type Node struct {
	Agent int
	Label string
	Hub   bool
	X, Y  float64
}

// New sketches the network that the agents talk over.
func New(setup *bench.Setup) *Sketch {
	g, s := setup.Network, &Sketch{}
	for _, agent := range neighborhood(g) {
		node := Node{Agent: agent, Label: g.Label(agent), Hub: agent >= setup.Graph.Len()}
		if !node.Hub {
			node.Label = setup.Graph.Label(agent)
		}
		s.Nodes = append(s.Nodes, node)
	}
	edges, total := s.edgesAmong(g)
	part := topology.Numbered(len(s.Nodes), edges)
	switch {
	case s.locate(setup.Graph, part):
	case setup.Algorithm.Hub || total > maxLayoutEdges || part.EdgeCount() == part.Len()*(part.Len()-1)/2:
		s.spread()
	default:
		s.layOut(part)
	}
	s.normalize()
	s.measureSpacing()

	random := rand.New(rand.NewPCG(1, 1))
	s.Edges = edges
	if len(edges) > maxEdges {
		random.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
		s.Edges = slices.Clone(edges[:maxEdges])
	}
	for _, e := range s.Edges {
		if a, b := s.Nodes[e[0]].Agent, s.Nodes[e[1]].Agent; !g.HasArc(b, a) {
			s.Arrows = append(s.Arrows, e)
		} else if !g.HasArc(a, b) {
			s.Arrows = append(s.Arrows, [2]int{e[1], e[0]})
		}
	}
	if len(s.Nodes) < g.Len() {
		s.Omitted = fmt.Sprintf("Shown: one neighbourhood of %s of the %s nodes, and %s of the %s edges.",
			phrase.Grouped(len(s.Nodes)), phrase.Grouped(g.Len()), phrase.Grouped(len(s.Edges)), phrase.Grouped(g.EdgeCount()))
	} else if len(s.Edges) < total {
		s.Omitted = fmt.Sprintf("Shown: a random %s of the %s edges.", phrase.Grouped(len(s.Edges)), phrase.Grouped(total))
	}
	return s
}

// neighborhood returns every node or else those nearest to the best connected, in order.
func neighborhood(g *topology.Graph) []int {
	nodes := make([]int, g.Len())
	for i := range nodes {
		nodes[i] = i
	}
	if len(nodes) <= maxNodes {
		return nodes
	}
	center := slices.MaxFunc(nodes, func(i, j int) int { return g.Degree(i) - g.Degree(j) })
	nodes = bfs.New(g).From(center)
	nodes = nodes[:min(len(nodes), maxNodes)]
	slices.Sort(nodes)
	return nodes
}

// edgesAmong returns the edges between the sketch's nodes, or a fair sample of
// maxLayoutEdges of them, and how many there are.
func (s *Sketch) edgesAmong(g *topology.Graph) (edges [][2]int, total int) {
	place := make([]int32, g.Len()) // from 1
	for i, node := range s.Nodes {
		place[node.Agent] = int32(i + 1)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for i, node := range s.Nodes {
		for _, peer := range g.Neighbors(node.Agent) {
			j := int(place[peer]) - 1
			if j <= i {
				continue
			}
			total++
			if total <= maxLayoutEdges {
				edges = append(edges, [2]int{i, j})
			} else if k := random.IntN(total); k < maxLayoutEdges {
				edges[k] = [2]int{i, j}
			}
		}
	}
	return edges, total
}

// locate uses the graph's own positions, if most nodes have one. The others go
// beside the mean of their neighbours, which puts a hub in the middle.
func (s *Sketch) locate(g, part *topology.Graph) bool {
	known, unknown := make([]bool, len(s.Nodes)), []int(nil)
	for i := range s.Nodes {
		node := &s.Nodes[i]
		if !node.Hub {
			node.X, node.Y, known[i] = g.Position(node.Agent)
		}
		known[i] = known[i] && math.Abs(node.X)+math.Abs(node.Y) < 1e100
		if !known[i] {
			node.X = 0
			node.Y = 0
			unknown = append(unknown, i)
		}
	}
	if 2*len(unknown) > len(s.Nodes) {
		return false
	}
	first := s.Nodes[slices.Index(known, true)]
	for _, i := range unknown {
		s.Nodes[i].X, s.Nodes[i].Y = first.X, first.Y
	}
	s.normalize()
	if s.Width+s.Height == 0 {
		return false
	}
	for range 20 {
		for _, i := range unknown {
			node, peers := &s.Nodes[i], part.Neighbors(i)
			node.Y, node.X = math.Sincos(goldenAngle * float64(i))
			node.X, node.Y = 0.06*node.X, 0.06*node.Y
			for _, j := range peers {
				node.X += s.Nodes[j].X / float64(len(peers))
				node.Y += s.Nodes[j].Y / float64(len(peers))
			}
		}
	}
	return true
}

const goldenAngle = 2.399963229728653

// spread puts a few agents on a circle and many in a sunflower's spiral, about any hub.
func (s *Sketch) spread() {
	n := len(s.Nodes)
	if s.Nodes[n-1].Hub {
		n--
		s.Nodes[n].X, s.Nodes[n].Y = 0, 0
	}
	for i := range n {
		angle, radius := 2*math.Pi*float64(i)/float64(n), 1.0
		if n > 60 {
			angle, radius = goldenAngle*float64(i), math.Sqrt(float64(i+1)+float64(n)/50)
		}
		s.Nodes[i].X, s.Nodes[i].Y = radius*math.Sin(angle), radius*math.Cos(angle)
	}
}

func (s *Sketch) normalize() {
	low, high := s.Nodes[0], s.Nodes[0]
	for _, node := range s.Nodes {
		low.X = min(low.X, node.X)
		low.Y = min(low.Y, node.Y)
		high.X = max(high.X, node.X)
		high.Y = max(high.Y, node.Y)
	}
	size := max(high.X-low.X, high.Y-low.Y, math.SmallestNonzeroFloat64)
	for i, node := range s.Nodes {
		s.Nodes[i].X, s.Nodes[i].Y = (node.X-low.X)/size, (node.Y-low.Y)/size
	}
	s.Width, s.Height = (high.X-low.X)/size, (high.Y-low.Y)/size
}

// measureSpacing takes the lower tercile over a sample of the nodes.
func (s *Sketch) measureSpacing() {
	var gaps []float64
	for i := 0; i < len(s.Nodes); i += 1 + len(s.Nodes)/100 {
		gap := 1.0 // squared
		for j := range s.Nodes {
			if dx, dy := s.Nodes[j].X-s.Nodes[i].X, s.Nodes[j].Y-s.Nodes[i].Y; j != i {
				gap = min(gap, dx*dx+dy*dy)
			}
		}
		gaps = append(gaps, gap)
	}
	slices.Sort(gaps)
	s.Spacing = math.Sqrt(gaps[len(gaps)/3])
}
