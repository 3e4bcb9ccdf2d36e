package agenda

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestItemsLeaveEarliestFirst(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var a Agenda[time.Duration]
		var sorted []time.Duration
		for _, at := range rapid.SliceOfN(rapid.Int64Range(-15, 30), 50, 400).Draw(t, "times, or pops if negative") {
			switch {
			case at >= 0:
				a.Push(time.Duration(at), time.Duration(at))
				sorted = append(sorted, time.Duration(at))
				slices.Sort(sorted)
			case len(sorted) > 0:
				if next, got := a.Next(), a.Pop(); next != sorted[0] || got != sorted[0] {
					t.Fatalf("announced %v and gave %v, want %v", next, got, sorted[0])
				}
				sorted = sorted[1:]
			case a.Next() != Never:
				t.Fatal("an empty agenda has a next item")
			}
			if a.Len() != len(sorted) {
				t.Fatalf("holds %d items, want %d", a.Len(), len(sorted))
			}
		}
	})
}

// Stored runs repeat only if ties come out as they did in the release that made them. This order is that of format 1.
func TestEqualTimesLeaveInTheOrderOfStoredRuns(t *testing.T) {
	var a Agenda[int]
	var got []int
	for i := range 40 {
		a.Push(time.Duration(i*7%5), i)
		if i%3 == 2 {
			got = append(got, a.Pop())
		}
	}
	for a.Len() > 0 {
		got = append(got, a.Pop())
	}
	want := []int{0, 5, 3, 10, 8, 15, 20, 13, 25, 23, 30, 35, 18, 38, 28, 33, 1, 11, 26, 36, 16, 21, 6, 31, 34, 9, 19, 39, 24, 29, 4, 14, 2, 7, 12, 17, 22, 27, 32, 37}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBurstsLeaveEarliestFirstThoughSomeAreLeftOver(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	a := Agenda[time.Duration]{InBursts: true}
	var sorted []time.Duration
	for range 200 {
		span := time.Duration(1) << r.IntN(62)
		for range r.IntN(400) {
			at := time.Duration(r.Int64N(int64(span)))
			a.Push(at, at)
			sorted = append(sorted, at)
		}
		slices.Sort(sorted)
		for range r.IntN(len(sorted) + 1) {
			if next, got := a.Next(), a.Pop(); next != sorted[0] || got != sorted[0] {
				t.Fatalf("announced %v and gave %v, want %v", next, got, sorted[0])
			}
			sorted = sorted[1:]
		}
	}
}
