// Package agenda is a priority queue by time.
package agenda

import (
	"math"
	"time"
)

// Never is later than anything on an agenda.
const Never = time.Duration(math.MaxInt64)

type entry[T any] struct {
	at   time.Duration
	item T
}

// Agenda gives items back earliest first. Items that come in order, as all do
// when delays are constant, pass through a plain queue and keep their order;
// only the rest pay for a heap. The zero value is empty.
type Agenda[T any] struct {
	run  []entry[T] // sorted from head on
	head int
	heap []entry[T]
}

// Len is the number of items waiting.
func (a *Agenda[T]) Len() int { return len(a.run) - a.head + len(a.heap) }

// Next is the time of the earliest item, or Never.
func (a *Agenda[T]) Next() time.Duration {
	next := Never
	if a.head < len(a.run) {
		next = a.run[a.head].at
	}
	if len(a.heap) > 0 {
		next = min(next, a.heap[0].at)
	}
	return next
}

// Push adds an item.
func (a *Agenda[T]) Push(at time.Duration, item T) {
	e := entry[T]{at, item}
	if n := len(a.run); n == a.head || a.run[n-1].at <= at {
		if n == cap(a.run) && a.head > n/2 {
			a.run, a.head = a.run[:copy(a.run, a.run[a.head:])], 0
		}
		a.run = append(a.run, e)
		return
	}
	a.heap = append(a.heap, e)
	a.siftUp(len(a.heap)-1, e)
}

// Pop removes the earliest item. There must be one.
func (a *Agenda[T]) Pop() T {
	if a.head < len(a.run) && (len(a.heap) == 0 || a.run[a.head].at <= a.heap[0].at) {
		a.head++
		return a.run[a.head-1].item
	}
	// The hole sinks to a leaf and the last entry rises from there: it seldom
	// rises far, and sinking needs no branch that could be mispredicted.
	h, last := a.heap, len(a.heap)-1
	top, hole := h[0].item, 0
	for child := 1; child < last; child = 2*hole + 1 {
		child += int(uint64(h[child+1].at-h[child].at) >> 63)
		h[hole], hole = h[child], child
	}
	a.siftUp(hole, h[last])
	a.heap = h[:last]
	return top
}

func (a *Agenda[T]) siftUp(hole int, e entry[T]) {
	h := a.heap
	for hole > 0 && h[(hole-1)/2].at > e.at {
		h[hole], hole = h[(hole-1)/2], (hole-1)/2
	}
	h[hole] = e
}
