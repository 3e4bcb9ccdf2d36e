package memory

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
)

func TestRunsThatDoNotFitTogetherTakeTurns(t *testing.T) {
	t.Setenv(variable, "10")
	synctest.Test(t, func(t *testing.T) {
		l, err := findLimit()
		if err != nil {
			t.Fatal(err)
		}
		if _, err := l.reserve(t.Context(), 11e9); err == nil || !strings.Contains(err.Error(), "needs about 11.0 GB") {
			t.Errorf("a run that can never fit gives %v", err)
		}
		ended, cancel := context.WithCancel(t.Context())
		cancel()
		release, err := l.reserve(ended, 6e9)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := l.reserve(ended, 6e9); !errors.Is(err, context.Canceled) {
			t.Errorf("a second run does not wait, and gives %v", err)
		}
		go release()
		if _, err := l.reserve(t.Context(), 6e9); err != nil {
			t.Error(err)
		}
	})
}

func TestApartCountsWhatTwinsDoNotShare(t *testing.T) {
	type node struct {
		shared, own []float64
		rows        [][]int32
		self        *node
	}
	shared := make([]float64, 1000)
	newNode := func() *node {
		n := &node{shared: shared, own: make([]float64, 100), rows: [][]int32{make([]int32, 10), nil}}
		n.self = n
		return n
	}
	const word = strconv.IntSize / 8
	if got, want := Apart(newNode(), newNode()), int64(10*word+800+6*word+40); got != want {
		t.Errorf("got %d bytes, want %d", got, want)
	}
}
