// Package tally has the counts that the link layer keeps in bulk: the traffic on
// each link, and histograms of how late and how old messages are.
package tally

import (
	"iter"
	"math"
	"math/bits"
)

// Traffic counts the transmissions on a link, and those that a fault or the medium dropped.
type Traffic struct{ Sent, Lost uint64 }

// Staleness is a histogram of numbers of steps. Bucket i counts those that have i binary digits.
type Staleness struct {
	Counts [12]int64
	Steps  int64 // their sum
}

// Observe counts a number of steps so many times.
func (h *Staleness) Observe(steps uint32, times int64) {
	h.Counts[min(bits.Len32(steps), len(h.Counts)-1)] += times
	h.Steps += int64(steps) * times
}

// Add adds other counts to these.
func (h *Staleness) Add(other *Staleness) {
	h.Steps += other.Steps
	for i, count := range other.Counts {
		h.Counts[i] += count
	}
}

// Buckets yields each bucket's upper bound (0, 1, 3, 7, …, +Inf) and its own count.
func (h *Staleness) Buckets() iter.Seq2[float64, int64] {
	return buckets(h.Counts[:], func(i int) float64 { return float64(int(1)<<i - 1) })
}

func buckets(counts []int64, bound func(int) float64) iter.Seq2[float64, int64] {
	return func(yield func(float64, int64) bool) {
		last := len(counts) - 1
		for i, count := range counts[:last] {
			if !yield(bound(i), count) {
				return
			}
		}
		yield(math.Inf(1), counts[last])
	}
}
