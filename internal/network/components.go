package network

import (
	"cmp"
	"slices"

	"github.com/admmsim/admmsim/internal/bfs"
)

func (g *Graph) connected() bool {
	return g.Len() == 0 || len(bfs.New(g).From(0)) == g.Len()
}

// Components returns the connected parts, each in ascending order, the largest
// first. Parts of one size are in the order of their first nodes. Those of a
// directed graph are strongly connected: paths lead both ways between any two nodes.
func (g *Graph) Components() [][]int {
	parts := g.parts()
	slices.SortFunc(parts, func(a, b []int) int { return cmp.Or(len(b)-len(a), a[0]-b[0]) })
	return parts
}

// parts returns the components such that no arc leads from one to an earlier one.
func (g *Graph) parts() [][]int {
	if g.Directed() {
		return g.strongComponents()
	}
	var parts [][]int
	s := bfs.New(g)
	for root := range g.Len() {
		if part := s.From(root); part != nil {
			slices.Sort(part)
			parts = append(parts, part)
		}
	}
	return parts
}

// LargestComponent returns the first of [Graph.Components] as a graph. Its nodes
// keep their order, names, labels and positions, and its edges their directions.
func (g *Graph) LargestComponent() *Graph {
	parts := g.Components()
	if len(parts) <= 1 {
		return g
	}
	kept := parts[0]
	renumbered := slices.Repeat([]int{-1}, g.Len())
	for k, i := range kept {
		renumbered[i] = k
	}
	part := &Graph{starts: []int{0}, labels: pick(g.labels, kept), places: pick(g.places, kept), whole: g}
	var sends []bool
	for _, i := range kept {
		for _, j := range g.Neighbors(i) {
			if renumbered[j] >= 0 {
				part.neighbors = append(part.neighbors, renumbered[j])
				sends = append(sends, g.HasArc(i, j))
			}
		}
		part.starts = append(part.starts, len(part.neighbors))
		part.names = append(part.names, g.Name(i))
	}
	part.setDirections(sends)
	return part
}

// Dropped returns a test of whether a name is that of a node which [Graph.LargestComponent] left out of g.
func Dropped(g *Graph) func(name string) bool {
	return func(name string) bool {
		if g.whole == nil {
			return false
		}
		node, known := g.whole.Index(name)
		if !known {
			return false
		}
		kept, found := g.Index(g.whole.Name(node))
		return !found || g.Name(kept) != g.whole.Name(node)
	}
}

// pick returns the elements at the indices, or nil if there are no elements.
func pick[T any](all []T, indices []int) []T {
	if all == nil {
		return nil
	}
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = all[i]
	}
	return picked
}
