package tally

import (
	"iter"
	"math"
	"slices"
	"testing"
	"time"
)

// filled returns the bounds of the one bucket that is not empty.
func filled(histogram iter.Seq2[float64, int64]) (after, upTo float64) {
	after = math.Inf(-1)
	for bound, count := range histogram {
		if count == 1 {
			return after, bound
		}
		after = bound
	}
	return math.NaN(), math.NaN()
}

func TestEachDelayIsCountedBetweenItsBoundsInBothHistograms(t *testing.T) {
	delays := []time.Duration{math.MaxInt64}
	for _, bound := range fineBounds {
		delays = append(delays, max(bound-1, 0), bound, bound+1)
	}
	for x := 1.0; x < 1e18; x *= 1.01 {
		delays = append(delays, time.Duration(x))
	}
	for _, delay := range delays {
		var h Delays
		h.Observe(delay)
		seconds := delay.Seconds()
		if after, upTo := filled(h.Buckets()); !(after < seconds && seconds <= upTo) {
			t.Errorf("%v is in the bucket from %g to %g", delay, after, upTo)
		}
		after, upTo := filled(h.FineBuckets())
		if !(after < seconds && seconds <= upTo) {
			t.Errorf("%v is in the fine bucket from %g to %g", delay, after, upTo)
		}
		if middle := (after + upTo) / 2; seconds > 1e-5 && seconds <= 100 && !(math.Abs(middle/seconds-1) <= 0.14) {
			t.Errorf("%v reads as %g s", delay, middle)
		}
	}
}

func TestReleasedDelayBucketsStayAndAreAmongTheFineOnes(t *testing.T) {
	var h Delays
	var coarse, fine []float64
	for bound := range h.Buckets() {
		coarse = append(coarse, bound)
	}
	for bound := range h.FineBuckets() {
		fine = append(fine, bound)
	}
	released := []float64{0, 0.0001, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 1, 10, math.Inf(1)}
	if !slices.Equal(coarse, released) {
		t.Errorf("the bounds are %v", coarse)
	}
	for _, bound := range released {
		if !slices.Contains(fine, bound) {
			t.Errorf("the fine bounds lack %g", bound)
		}
	}
}
