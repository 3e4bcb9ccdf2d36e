// Package agenda is a priority queue by time.
package agenda

import (
	"math"
	"slices"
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
	// InBursts suits items that come many at a time, as the messages of a round do. They are then
	// sorted together, which is faster than the heap but gives equal times in another order.
	InBursts bool

	burst, spare []entry[T] // what has come since the last Pop, if InBursts; and room to sort it
	queue        []entry[T] // sorted from head on
	head         int
	heap         heap[T]
	next         time.Duration // when the earliest item is due, if there is one
	size         int
}

// Len is the number of items waiting.
func (a *Agenda[T]) Len() int { return a.size }

// Next is the time of the earliest item, or Never.
func (a *Agenda[T]) Next() time.Duration {
	if a.size == 0 {
		return Never
	}
	return a.next
}

// Clone returns a copy that gives its items back in the same order.
func (a *Agenda[T]) Clone() *Agenda[T] {
	clone := *a
	clone.burst, clone.spare = slices.Clone(a.burst), nil
	clone.queue, clone.heap = slices.Clone(a.queue), heap[T]{slices.Clone(a.heap.times), slices.Clone(a.heap.items)}
	return &clone
}

// Push adds an item.
func (a *Agenda[T]) Push(at time.Duration, item T) {
	a.next = min(a.Next(), at)
	a.size++
	if a.InBursts {
		a.burst = append(a.burst, entry[T]{at, item})
		return
	}
	a.place(at, item)
}

// placeBurst sorts a large burst, with what is left of the queue, into a new queue.
func (a *Agenda[T]) placeBurst() {
	const large = 128
	if left := a.queue[a.head:]; len(a.burst) >= max(large, len(left)) {
		all := slices.Insert(a.burst, 0, left...)
		a.burst, a.head = a.queue, 0
		a.queue, a.spare = sortByTime(all, slices.Grow(a.spare[:0], len(all))[:len(all)])
	} else {
		for _, e := range a.burst {
			a.place(e.at, e.item)
		}
	}
	a.burst = a.burst[:0]
}

func (a *Agenda[T]) place(at time.Duration, item T) {
	queue, head := a.queue, a.head
	if len(queue) > head && at < queue[len(queue)-1].at {
		a.heap.push(at, item)
		return
	}
	if len(queue) == cap(queue) && head > len(queue)/2 { // reuse the front, rather than grow
		a.queue, a.head = queue[:copy(queue, queue[head:])], 0
	}
	a.queue = append(a.queue, entry[T]{at, item})
}

// Pop removes the earliest item. There must be one.
func (a *Agenda[T]) Pop() (item T) {
	if len(a.burst) > 0 {
		a.placeBurst()
	}
	queue := a.queue[a.head:]
	if len(queue) > 0 && queue[0].at == a.next {
		item, queue = queue[0].item, queue[1:]
		a.head++
	} else {
		item = a.heap.pop()
	}
	a.size--
	a.next = Never
	if len(queue) > 0 {
		a.next = queue[0].at
	}
	if times := a.heap.times; len(times) > 0 {
		a.next = min(a.next, times[0])
	}
	return item
}
