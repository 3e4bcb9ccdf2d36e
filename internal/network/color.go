package network

import (
	"slices"

	"github.com/admmsim/admmsim/internal/bfs"
)

// Colors returns a colour from 0 up for each node, such that neighbours differ.
// A bipartite graph gets two. Any other is coloured greedily in smallest-last
// order (Matula and Beck, 1983), which takes linear time.
func (g *Graph) Colors() []int {
	if sides := g.bipartition(); sides != nil {
		return sides
	}
	colors := slices.Repeat([]int32{-1}, g.Len())
	takenNear := slices.Repeat([]int{-1}, g.Len()) // by colour: the last node that it was barred for
	result := make([]int, g.Len())
	for _, i := range slices.Backward(g.removalOrder()) {
		for _, j := range g.Neighbors(i) {
			if c := colors[j]; c >= 0 {
				takenNear[c] = i
			}
		}
		c := 0
		for takenNear[c] == i {
			c++
		}
		colors[i], result[i] = int32(c), c
	}
	return result
}

// bipartition returns each node's side, or nil if the graph has an odd cycle.
func (g *Graph) bipartition() []int {
	s := bfs.New(g)
	sides := make([]int, g.Len())
	for root := range sides {
		for _, i := range s.From(root) {
			for _, j := range g.Neighbors(i) {
				if s.Depth(j) == s.Depth(i) {
					return nil
				}
			}
			sides[i] = s.Depth(i) % 2
		}
	}
	return sides
}

// removalOrder removes, again and again, a node with the fewest neighbours left.
func (g *Graph) removalOrder() []int {
	left := make([]int32, g.Len()) // −1 once removed
	var buckets [][]int32          // by neighbours left; a node's older entries stay behind
	for i := range left {
		d := g.Degree(i)
		for len(buckets) <= d {
			buckets = append(buckets, nil)
		}
		left[i] = int32(d)
		buckets[d] = append(buckets[d], int32(i))
	}
	order := make([]int, 0, g.Len())
	for d := int32(0); len(order) < g.Len(); {
		last := len(buckets[d]) - 1
		if last < 0 {
			d++
			continue
		}
		i := buckets[d][last]
		buckets[d] = buckets[d][:last]
		if left[i] != d {
			continue
		}
		order = append(order, int(i))
		left[i] = -1
		for _, j := range g.Neighbors(int(i)) {
			if left[j] > 0 {
				left[j]--
				buckets[left[j]] = append(buckets[left[j]], int32(j))
			}
		}
		d = max(d-1, 0)
	}
	return order
}
