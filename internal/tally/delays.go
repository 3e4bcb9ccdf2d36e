package tally

import (
	"iter"
	"math/bits"
	"slices"
	"time"
)

const ms = time.Millisecond

var coarseBounds = [...]time.Duration{0, ms / 10, ms, 2 * ms, 5 * ms, 10 * ms, 20 * ms, 50 * ms, 100 * ms, 250 * ms, 1000 * ms, 10000 * ms}

// fineBounds are 0, and then ten to a decade from 10 µs to 100 s, coarseBounds among them.
// None is over 1.28 times the one before, so a bucket's middle is within 14% of all in it.
var fineBounds = func() (bounds [72]time.Duration) {
	hundredths := [...]time.Duration{100, 125, 160, 200, 250, 320, 400, 500, 630, 800}
	unit := 10 * time.Microsecond / 100
	for i := range len(bounds) - 1 {
		if i > 0 && i%10 == 0 {
			unit *= 10
		}
		bounds[i+1] = hundredths[i%10] * unit
	}
	return bounds
}()

// firstBucket has, by the number of binary digits of a delay, the first fine bucket that may hold it.
// A search from there is several times as fast as a binary search, and every message needs one.
var firstBucket = func() (first [64]int) {
	for digits := 1; digits < len(first); digits++ {
		first[digits], _ = slices.BinarySearch(fineBounds[:], 1<<(digits-1))
	}
	return first
}()

// Delays is a histogram of the time that delivered messages took.
type Delays struct {
	Counts  [len(fineBounds) + 1]int64
	Seconds float64 // their sum
}

// Observe counts a delay.
func (h *Delays) Observe(delay time.Duration) {
	if delay <= 0 {
		h.Counts[0]++
		return
	}
	bucket := firstBucket[bits.Len64(uint64(delay))]
	for bucket < len(fineBounds) && delay > fineBounds[bucket] {
		bucket++
	}
	h.Counts[bucket]++
	h.Seconds += float64(delay) * 1e-9
}

// Add adds other counts to these.
func (h *Delays) Add(other *Delays) {
	h.Seconds += other.Seconds
	for i, count := range other.Counts {
		h.Counts[i] += count
	}
}

// FineBuckets yields each bucket's upper bound in seconds, and its own count. There are
// ten buckets to a decade from 10 µs to 100 s, and the last bound is +Inf.
func (h *Delays) FineBuckets() iter.Seq2[float64, int64] {
	return buckets(h.Counts[:], func(i int) float64 { return fineBounds[i].Seconds() })
}

// Buckets is like [Delays.FineBuckets], with few enough buckets for a bar chart.
func (h *Delays) Buckets() iter.Seq2[float64, int64] {
	var counts [len(coarseBounds) + 1]int64
	for i, bound := range fineBounds {
		bucket, _ := slices.BinarySearch(coarseBounds[:], bound)
		counts[bucket] += h.Counts[i]
	}
	counts[len(coarseBounds)] += h.Counts[len(fineBounds)]
	return buckets(counts[:], func(i int) float64 { return coarseBounds[i].Seconds() })
}
