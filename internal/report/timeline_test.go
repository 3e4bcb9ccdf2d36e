package report

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/bench"
)

// timelineOf gives the figures that a run's timeline adds to a page.
func timelineOf(t *testing.T, e bench.Experiment) []Figure {
	t.Helper()
	setup, err := bench.Prepare(e, nil)
	if err != nil {
		t.Fatal(err)
	}
	setup.SkipDiagnosis = true
	timeline := NewTimeline(setup)
	if _, err := setup.Run(t.Context(), timeline.Observer()); err != nil {
		t.Fatal(err)
	}
	return timeline.figures()
}

func TestTheTimelineHasEveryStepAndMessageOfItsStretch(t *testing.T) {
	lanes := timelineOf(t, bench.Experiment{Graph: "ring", Agents: 5, Loss: []string{"30%"}, Delay: []string{"2ms"}, Rounds: 20})[0].body[0].(*laneChart)
	// Five rounds of 3 ms, and the steps of the sixth.
	if lanes.end != 16*time.Millisecond || len(lanes.spans) != 6*5 || len(lanes.packets) != 5*10 {
		t.Fatalf("%d steps and %d packets in %v", len(lanes.spans), len(lanes.packets), lanes.end)
	}
	for _, s := range lanes.spans {
		arrived := 0
		for _, e := range lanes.packets {
			if e.To == s.Agent && e.Step == s.Step-1 && !isLost(e) {
				arrived++
			}
		}
		if s.Fresh != arrived {
			t.Errorf("step %d of agent %d is marked %d, and %d arrows reach it", s.Step, s.Agent, s.Fresh, arrived)
		}
	}
}

func TestTheTimelineMarksWaitsForTauAndStatesTheRule(t *testing.T) {
	figure := timelineOf(t, bench.Experiment{
		Algorithm: "async-admm", Agents: 4, Scheduler: "async:S=2,tau=3", Fault: []string{"straggler:agents=1,factor=10"}, Rounds: 20,
	})[0]
	held := slices.IndexFunc(figure.body[0].(*laneChart).spans, func(s actor.Span) bool { return s.Kind == actor.Held })
	if s := figure.body[0].(*laneChart).spans[max(held, 0)]; held < 0 || s.Agent != 4 || s.Step != 3 || s.To != 10*time.Millisecond {
		t.Errorf("the hub's third step must wait for the straggler's first; got %v", s)
	}
	svg, err := SVG(figure)
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(figure.Note, "S = 2") || !strings.Contains(figure.Note, "τ = 3") || !strings.Contains(string(svg), "waits for τ") {
		t.Errorf("the note is %q, or the key lacks the wait", figure.Note)
	}
}

func TestTheTimelineStaysSmall(t *testing.T) {
	if figures := timelineOf(t, bench.Experiment{Agents: 26, Rounds: 3}); len(figures) != 0 {
		t.Error("a run of 26 agents has a timeline")
	}
	for _, e := range []bench.Experiment{
		{Graph: "complete", Agents: 25, Rounds: 10},
		{Graph: "ring", Agents: 4, Scheduler: "async", Loss: []string{"100%"}},
		{Graph: "ring", Agents: 4, Clock: "real", Rounds: 8},
	} {
		figure := timelineOf(t, e)[0]
		if _, err := PDF(figure); err != nil || len(figure.body[0].(*laneChart).packets) > maxArrows || len(figure.body[0].(*laneChart).packets) == 0 {
			t.Errorf("%s: %d arrows, %v", e.Command(), len(figure.body[0].(*laneChart).packets), err)
		}
	}
}
