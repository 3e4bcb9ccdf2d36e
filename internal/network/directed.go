package network

import "slices"

// NewDirected is [New] for arcs: the first node of each pair sends to the second.
func NewDirected(names []string, arcs [][2]int) *Graph {
	g := New(names, arcs)
	g.keepOnly(arcs)
	return g
}

// keepOnly makes one-way the edges of which arcs has only one direction.
func (g *Graph) keepOnly(arcs [][2]int) {
	sends := make([]bool, len(g.neighbors))
	for _, arc := range arcs {
		if k, linked := g.slot(arc[0], arc[1]); linked {
			sends[k] = true
		}
	}
	g.setDirections(sends)
}

func (g *Graph) setDirections(sends []bool) {
	if slices.Contains(sends, false) {
		g.sends = sends
	}
}

// slot returns where j stands among the neighbours of i, as an index into g.neighbors.
func (g *Graph) slot(i, j int) (k int, linked bool) {
	k, linked = slices.BinarySearch(g.Neighbors(i), j)
	return g.starts[i] + k, linked
}

// Directed reports whether some edge carries messages one way only.
func (g *Graph) Directed() bool { return g.sends != nil }

// HasArc reports whether node from sends to node to. In an undirected graph all
// neighbours do.
func (g *Graph) HasArc(from, to int) bool {
	k, linked := g.slot(from, to)
	return linked && (g.sends == nil || g.sends[k])
}

func (g *Graph) arcCount() int {
	count := len(g.neighbors)
	for _, sends := range g.sends {
		if !sends {
			count--
		}
	}
	return count
}

// strongComponents returns the parts within which every node has a path to every
// other, by Kosaraju's method. No arc leads from a part to an earlier one.
func (g *Graph) strongComponents() [][]int {
	var parts [][]int
	seen := make([]bool, g.Len())
	for _, root := range slices.Backward(g.finishingOrder()) {
		if seen[root] {
			continue
		}
		seen[root] = true
		part := []int{root}
		for k := 0; k < len(part); k++ {
			for _, j := range g.Neighbors(part[k]) {
				if !seen[j] && g.HasArc(j, part[k]) {
					seen[j] = true
					part = append(part, j)
				}
			}
		}
		slices.Sort(part)
		parts = append(parts, part)
	}
	return parts
}

// finishingOrder lists the nodes as a depth-first search along the arcs leaves them.
func (g *Graph) finishingOrder() []int {
	order := make([]int, 0, g.Len())
	next := slices.Clone(g.starts) // the slot that each node tries next
	seen := make([]bool, g.Len())
	var path []int
	for root := range g.Len() {
		if !seen[root] {
			seen[root] = true
			path = append(path, root)
		}
		for len(path) > 0 {
			i := path[len(path)-1]
			k := next[i]
			if k == g.starts[i+1] {
				order = append(order, i)
				path = path[:len(path)-1]
				continue
			}
			next[i]++
			if j := g.neighbors[k]; g.sends[k] && !seen[j] {
				seen[j] = true
				path = append(path, j)
			}
		}
	}
	return order
}

// Unreachable returns two nodes such that no path leads from the first to the
// second, if there are any.
func (g *Graph) Unreachable() (from, to int, found bool) {
	parts := g.parts()
	if len(parts) < 2 {
		return 0, 0, false
	}
	return parts[len(parts)-1][0], parts[0][0], true
}
