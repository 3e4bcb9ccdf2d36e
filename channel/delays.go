package channel

import (
	"iter"
	"math"
	"slices"
	"time"
)

const ms = time.Millisecond

var delayBounds = [...]time.Duration{0, ms / 10, ms, 2 * ms, 5 * ms, 10 * ms, 20 * ms, 50 * ms, 100 * ms, 250 * ms, 1000 * ms, 10000 * ms}

// fineBounds are 0, and then ten to a decade from 10 µs to 100 s, delayBounds among them.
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

// Delays is a histogram of the time that delivered messages took.
type Delays struct {
	Counts  [len(delayBounds) + 1]int64
	Seconds float64 // their sum
	// Fine counts the same messages, with the buckets of Counts divided further.
	Fine [len(fineBounds) + 1]int64
}

// Buckets yields each bucket's upper bound in seconds, and its own count. The
// last bound is +Inf.
func (h *Delays) Buckets() iter.Seq2[float64, int64] {
	return buckets(h.Counts[:], func(i int) float64 { return delayBounds[i].Seconds() })
}

// FineBuckets is like [Delays.Buckets], with ten buckets to a decade from 10 µs to 100 s.
func (h *Delays) FineBuckets() iter.Seq2[float64, int64] {
	return buckets(h.Fine[:], func(i int) float64 { return fineBounds[i].Seconds() })
}

func (h *Delays) add(delay time.Duration) {
	if delay <= 0 {
		h.addZeros(1)
		return
	}
	cell := &delayCells[cellOf(delay)]
	fine := cell.bucket + uint8(uint64(cell.bound-delay)>>63) // no branch: random delays would defeat its prediction
	h.Fine[fine]++
	h.Counts[coarseBuckets[fine]]++
	h.Seconds += float64(delay) * 1e-9
}

// cellOf cuts each power of two into eight cells, by the three bits after the leading one.
// A cell is narrower than any fine bucket, so it holds at most one bound.
func cellOf(delay time.Duration) int {
	const bias, otherBits = 1023, 52 - 3 // of a float64, whose exponent comes just before those bits
	return int(math.Float64bits(float64(delay))>>otherBits) - bias<<3
}

// delayCell has the first fine bucket that reaches into a cell, and that bucket's upper bound.
type delayCell struct {
	bound  time.Duration
	bucket uint8
}

var delayCells = func() (cells [63<<3 + 1]delayCell) {
	for i := range cells {
		bucket := 1 + slices.IndexFunc(fineBounds[1:], func(bound time.Duration) bool { return cellOf(bound) >= i })
		cells[i] = delayCell{fineBounds[bucket], uint8(bucket)}
		if bucket == 0 { // beyond the last bound
			cells[i] = delayCell{1<<63 - 1, uint8(len(fineBounds))}
		}
	}
	return cells
}()

// coarseBuckets has the bucket of Counts in which each of Fine lies.
var coarseBuckets = func() (coarse [len(fineBounds) + 1]uint8) {
	for i, bound := range fineBounds {
		bucket, _ := slices.BinarySearch(delayBounds[:], bound)
		coarse[i] = uint8(bucket)
	}
	coarse[len(fineBounds)] = uint8(len(delayBounds))
	return coarse
}()

func (h *Delays) addZeros(count int64) {
	h.Counts[0] += count
	h.Fine[0] += count
}
