package agenda

import (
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
