package agenda

import "time"

// heap is a binary heap by time. The order in which it gives up equal times shows in
// the results of runs, so stored results hold it to this very algorithm.
type heap[T any] struct {
	times []time.Duration
	items []T
}

func (h *heap[T]) push(at time.Duration, item T) {
	h.times, h.items = append(h.times, at), append(h.items, item)
	h.rise(uint(len(h.times)-1), at, item)
}

// pop lets the hole at the top sink to a leaf, and the last entry rise from there: it seldom
// rises far, and sinking needs no branch that could be mispredicted.
func (h *heap[T]) pop() T {
	times, items := h.times, h.items[:len(h.times)]
	top, hole, last := items[0], uint(0), uint(len(times)-1)
	for left := uint(1); left < last; left = 2*hole + 1 {
		child := left + oneIf(times[left+1] < times[left])
		times[hole], items[hole] = times[child], items[child]
		hole = child
	}
	h.rise(hole, times[last], items[last])
	h.times, h.items = h.times[:last], h.items[:last]
	return top
}

// rise puts an entry in the hole, or as far above it as its time asks.
func (h *heap[T]) rise(hole uint, at time.Duration, item T) {
	times, items := h.times, h.items
	for hole > 0 && times[(hole-1)/2] > at {
		times[hole], items[hole] = times[(hole-1)/2], items[(hole-1)/2]
		hole = (hole - 1) / 2
	}
	times[hole], items[hole] = at, item
}

// oneIf compiles to no branch.
func oneIf(condition bool) uint {
	if condition {
		return 1
	}
	return 0
}
