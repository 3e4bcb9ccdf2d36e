package stopping

import "github.com/admmsim/admmsim/internal/bfs"

// mostVisits bounds the work of finding a diameter exactly, which takes a search from every node.
const mostVisits = 20_000_000

// DiameterBounds returns two numbers between which the diameter of a connected graph lies.
// They are equal unless the graph is large: then they are one node's eccentricity, and twice that.
func DiameterBounds(g bfs.Graph, edges int) (lower, upper int) {
	n := g.Len()
	if n*(n+2*edges) > mostVisits {
		lower = eccentricity(g, 0)
		return lower, min(2*lower, n-1)
	}
	for node := range n {
		lower = max(lower, eccentricity(g, node))
	}
	return lower, lower
}

func eccentricity(g bfs.Graph, node int) int {
	search := bfs.New(g)
	reached := search.From(node)
	return search.Depth(reached[len(reached)-1])
}
