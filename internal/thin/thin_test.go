package thin_test

import (
	"slices"
	"testing"

	"github.com/admmsim/admmsim/internal/thin"
)

func upTo(last int, trace *thin.Trace[int]) []int {
	for round := range last + 1 {
		trace.Add(round, round)
	}
	return trace.Points()
}

func TestAnEvenTraceDoublesItsStrideAndEndsWithTheLatest(t *testing.T) {
	for last, want := range map[int][]int{0: {0}, 3: {0, 1, 2, 3}, 4: {0, 2, 4}, 5: {0, 2, 4, 5}, 7: {0, 4, 7}, 21: {0, 8, 16, 21}} {
		if got := upTo(last, thin.Evenly[int](4)); !slices.Equal(got, want) {
			t.Errorf("up to round %d it has %v, want %v", last, got, want)
		}
	}
}

func TestARoundThatComesAgainReplacesItsPoint(t *testing.T) {
	for last, want := range map[int][]int{6: {0, 3, -1}, 7: {0, 3, 6, -1}} {
		trace := thin.OnGrid[int](func(round int) bool { return round%3 == 0 })
		upTo(last, trace)
		if trace.Add(last, -1); !slices.Equal(trace.Points(), want) {
			t.Errorf("up to round %d it has %v, want %v", last, trace.Points(), want)
		}
	}
}
