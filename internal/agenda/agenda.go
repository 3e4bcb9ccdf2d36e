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
	heap heap[T]
	lead time.Duration // by which the earliest item comes before Never
}

// Len is the number of items waiting.
func (a *Agenda[T]) Len() int { return len(a.run) - a.head + len(a.heap.times) }

// Next is the time of the earliest item, or Never.
func (a *Agenda[T]) Next() time.Duration { return Never - a.lead }

// Push adds an item.
func (a *Agenda[T]) Push(at time.Duration, item T) {
	if at < a.Next() {
		a.lead = Never - at
	}
	run, head := a.run, a.head
	if len(run) > head && at < run[len(run)-1].at {
		a.heap.push(at, item)
		return
	}
	if len(run) == cap(run) && head > len(run)/2 {
		a.run, a.head = run[:copy(run, run[head:])], 0
	}
	a.run = append(a.run, entry[T]{at, item})
}

// Pop removes the earliest item. There must be one.
func (a *Agenda[T]) Pop() (item T) {
	run := a.run[a.head:]
	if len(run) > 0 && run[0].at == a.Next() {
		item, run = run[0].item, run[1:]
		a.head++
	} else {
		item = a.heap.pop()
	}
	next := Never
	if len(run) > 0 {
		next = run[0].at
	}
	if times := a.heap.times; len(times) > 0 {
		next = min(next, times[0])
	}
	a.lead = Never - next
	return item
}
