package cli

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/admmsim/admmsim/bench"
)

func TestPaceGivesEachRoundItsTimeUntilCancelled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		observer, start := pace(ctx, time.Second), time.Now()
		for _, step := range []struct{ round, work, want int }{{0, 0, 0}, {1, 0, 1}, {2, 5, 6}, {3, 0, 7}, {3, 0, 7}, {1000, 0, 60}} {
			time.Sleep(time.Duration(step.work) * time.Second)
			_ = observer.Round(&bench.Progress{Point: bench.Point{Round: step.round}})
			if got := time.Since(start); got != time.Duration(step.want)*time.Second {
				t.Errorf("round %d ended after %s, want %ds", step.round, got, step.want)
			}
		}
	})
}
