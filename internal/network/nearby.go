package network

import (
	"cmp"
	"iter"
	"slices"
)

type point struct{ x, y, z float64 }

// pairsWithin yields the pairs of points that are at most radius apart. It cuts
// the plane into strips of that width and sweeps each beside the one before, so
// its time does not depend on how the points cluster.
func pairsWithin(points []point, radius float64) iter.Seq[[2]int] {
	radius *= 1 + 1e-12 // points typed a radius apart stay linked after rounding
	type indexed struct {
		point
		index int
	}
	nodes := make([]indexed, len(points))
	for i, p := range points {
		nodes[i] = indexed{p, i}
	}
	slices.SortFunc(nodes, func(a, b indexed) int { return cmp.Compare(a.x, b.x) })
	var strips [][]indexed
	for len(nodes) > 0 {
		n := 1
		for n < len(nodes) && nodes[n].x-nodes[0].x <= radius {
			n++
		}
		slices.SortFunc(nodes[:n], func(a, b indexed) int { return cmp.Compare(a.y, b.y) })
		strips = append(strips, nodes[:n])
		nodes = nodes[n:]
	}
	return func(yield func([2]int) bool) {
		sweep := func(a indexed, others []indexed) bool {
			for _, b := range others {
				dx := (b.x - a.x) / radius
				dy := (b.y - a.y) / radius
				dz := (b.z - a.z) / radius
				if dy > 1 {
					break
				}
				if dx*dx+dy*dy+dz*dz <= 1 && !yield([2]int{a.index, b.index}) {
					return false
				}
			}
			return true
		}
		var before []indexed
		for _, strip := range strips {
			for k, a := range strip {
				for len(before) > 0 && a.y-before[0].y > radius {
					before = before[1:]
				}
				if !sweep(a, before) || !sweep(a, strip[k+1:]) {
					return
				}
			}
			before = strip
		}
	}
}
