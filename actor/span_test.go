package actor_test

import (
	"slices"
	"testing"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/faults"
)

func spansOf(t *testing.T, cfg actor.Config, agent int) (spans []actor.Span) {
	t.Helper()
	cfg.Spans = func(s actor.Span) {
		if s.Agent == agent {
			spans = append(spans, s)
		}
	}
	if _, err := actor.Run(t.Context(), cfg); err != nil {
		t.Fatal(err)
	}
	return spans
}

// Agent 0 has the neighbours 1, 5 and 6, of which 1 takes 10 ms over a step. Its third
// step may not miss that one again, although two fresh messages are there at 2 ms.
func TestSpansTellAWaitForTauFromOneForS(t *testing.T) {
	schedule := actor.Schedule{Async: true, S: 2, Tau: 3, Timeout: 100 * ms}
	cfg, _ := counters(t, schedule, 3, "fault straggler:agents=1,factor=10")
	want := []actor.Span{
		{Kind: actor.Stepping, From: 0, To: ms, Step: 1},
		{Kind: actor.Stepping, From: ms, To: 2 * ms, Step: 2, Fresh: 2},
		{Kind: actor.Held, From: 2 * ms, To: 10 * ms, Step: 3, Fresh: 3, Awaited: 1},
		{Kind: actor.Stepping, From: 10 * ms, To: 11 * ms, Step: 3, Fresh: 3},
	}
	if got := spansOf(t, cfg, 0); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}

	schedule.S = 3
	cfg, _ = counters(t, schedule, 3, "fault straggler:agents=1,factor=10")
	if got := spansOf(t, cfg, 0); len(got) != 3 || got[1].From != 10*ms {
		t.Errorf("an agent that lacks S messages only waits, but its spans are %v", got)
	}
}

func TestAnOutageIsASpan(t *testing.T) {
	cfg, _ := counters(t, actor.Schedule{}, 4, "fault crash:agents=2,at=2ms")
	got := spansOf(t, cfg, 2)
	if want := (actor.Span{Agent: 2, Kind: actor.Down, From: 2 * ms, To: faults.Forever}); len(got) != 3 || !slices.Contains(got, want) {
		t.Errorf("got %v, want two steps and %v", got, want)
	}
}
