package memo

import (
	"slices"
	"testing"
)

// ask returns, for each key in turn, the number of the computation that answered it. The key "x" is not kept.
func ask(c *Cache[int], keys ...string) (answers []int) {
	computed := 0
	for _, key := range keys {
		answers = append(answers, c.Get(key, func() (int, bool) { computed++; return computed, key != "x" }))
	}
	return answers
}

func TestOnlyWhatMayBeKeptIsComputedOnce(t *testing.T) {
	if got := ask(&Cache[int]{}, "a", "x", "b", "x", "a", "b"); !slices.Equal(got, []int{1, 2, 3, 4, 1, 3}) {
		t.Errorf("got %v", got)
	}
}

func TestPastTheBoundOnlyTheNewestIsKept(t *testing.T) {
	defer func(usual uint64) { maxHeap = usual }(maxHeap)
	maxHeap = 0
	if got := ask(&Cache[int]{}, "a", "a", "b", "b", "a"); !slices.Equal(got, []int{1, 1, 2, 2, 3}) {
		t.Errorf("got %v", got)
	}
}
