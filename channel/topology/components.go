package topology

import "slices"

// A search is a breadth-first search, which may be restarted at further roots.
type search struct {
	graph *Graph
	order []int   // the nodes reached, in that order
	depth []int32 // −1 until reached
}

func (g *Graph) newSearch() *search {
	return &search{g, make([]int, 0, g.Len()), slices.Repeat([]int32{-1}, g.Len())}
}

// from returns the nodes newly reached from root, nearest first.
func (s *search) from(root int) []int {
	if s.depth[root] >= 0 {
		return nil
	}
	start := len(s.order)
	s.order, s.depth[root] = append(s.order, root), 0
	for k := start; k < len(s.order); k++ {
		i := s.order[k]
		for _, j := range s.graph.Neighbors(i) {
			if s.depth[j] < 0 {
				s.order, s.depth[j] = append(s.order, j), s.depth[i]+1
			}
		}
	}
	return slices.Clip(s.order[start:])
}

func (g *Graph) connected() bool {
	return g.Len() == 0 || len(g.newSearch().from(0)) == g.Len()
}

// Components returns the connected parts, each in ascending order, the largest
// first. Parts of one size are in the order of their first nodes.
func (g *Graph) Components() [][]int {
	var parts [][]int
	s := g.newSearch()
	for root := range g.Len() {
		if part := s.from(root); part != nil {
			slices.Sort(part)
			parts = append(parts, part)
		}
	}
	slices.SortStableFunc(parts, func(a, b []int) int { return len(b) - len(a) })
	return parts
}

// LargestComponent returns the first of [Graph.Components] as a graph. Its nodes
// keep their order, names, labels and positions.
func (g *Graph) LargestComponent() *Graph {
	parts := g.Components()
	if len(parts) <= 1 {
		return g
	}
	kept := parts[0]
	renumbered := make([]int, g.Len())
	for k, i := range kept {
		renumbered[i] = k
	}
	part := &Graph{starts: []int{0}, labels: pick(g.labels, kept), places: pick(g.places, kept)}
	for _, i := range kept {
		for _, j := range g.Neighbors(i) {
			part.neighbors = append(part.neighbors, renumbered[j])
		}
		part.starts = append(part.starts, len(part.neighbors))
		part.names = append(part.names, g.Name(i))
	}
	return part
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
