package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/thin"
	"github.com/admmsim/admmsim/internal/work"
)

// More than these cannot be told apart in one figure.
const (
	maxLanes  = 25
	maxSteps  = 26
	maxArrows = 600
)

// Timeline watches the start of a small run, and draws who stepped, waited and
// sent when. Of a run with more than 25 agents it draws nothing.
type Timeline struct {
	setup   *bench.Setup
	steps   int           // of the fastest agent, to be shown
	end     time.Duration // of what is shown
	spans   []actor.Span
	packets []channel.Event

	measured *thin.Trace[bench.Point] // of the whole run, whatever its size
}

// NewTimeline returns the timeline of one run of a setup.
func NewTimeline(s *bench.Setup) *Timeline {
	steps := 6
	if s.Schedule.Async {
		steps = min(max(2*s.Schedule.Tau+2, 8), maxSteps) // enough for τ to bite twice
	}
	return &Timeline{setup: s, steps: steps, end: math.MaxInt64, measured: thin.OnGrid[bench.Point](work.Fine.Has)}
}

// Observer must be given to the run.
func (t *Timeline) Observer() bench.Observer {
	if t.setup.Network.Len() > maxLanes {
		return bench.Observer{Round: t.measureRound}
	}
	return bench.Observer{Round: t.measureRound, Spans: t.addSpan, Events: t.addPackets, End: func(r *bench.Result) error {
		t.end = min(t.end, time.Duration(math.Round(r.SimSeconds*1e9)))
		return nil
	}}
}

func (t *Timeline) addSpan(span actor.Span) error {
	if span.From < t.end {
		t.spans = append(t.spans, span)
	}
	if span.Kind == actor.Stepping && span.Step == t.steps {
		t.end = min(t.end, span.To)
	}
	return nil
}

func (t *Timeline) addPackets(events []channel.Event) error {
	for _, e := range events {
		if e.SentAt < t.end {
			t.packets = append(t.packets, e)
		}
	}
	if len(t.packets) <= maxArrows {
		return nil
	}
	// Show less time, and not some of the messages; but always the first to be sent.
	slices.SortStableFunc(t.packets, func(a, b channel.Event) int { return cmp.Compare(a.SentAt, b.SentAt) })
	t.end = max(t.packets[maxArrows].SentAt, t.packets[0].SentAt+1)
	t.packets = slices.DeleteFunc(t.packets, func(e channel.Event) bool { return e.SentAt >= t.end })
	return nil
}

// figures are one, or none if there is nothing to show.
func (t *Timeline) figures() []Figure {
	if len(t.spans) == 0 || t.end <= 0 {
		return nil
	}
	lanes := &laneChart{
		network: t.setup.Network, end: t.end, packets: t.packets, timeName: timeName(&t.setup.Experiment),
		spans: slices.DeleteFunc(t.spans, func(s actor.Span) bool { return s.From >= t.end }),
	}
	return []Figure{{Name: "timeline", Title: "The start of the run, agent by agent", Note: t.note(), wide: true, body: []painter{lanes}}}
}

// note states the scheduler's rule, which the figure shows at work.
func (t *Timeline) note() string {
	const bars = " The number at a step counts the fresh messages that it used."
	s := t.setup.Schedule
	switch {
	case s.Free:
		return "An agent begins a step as soon as its last has ended." + bars
	case s.Async:
		return t.asyncRule() + bars
	case s.Colors != nil:
		return "The agents of one colour step together, and the colours take turns." + bars
	}
	return "All agents begin each round together." + bars
}

func (t *Timeline) asyncRule() string {
	s := t.setup.Schedule
	quorum := fmt.Sprintf("S = %d of its neighbours, or all if it has fewer", s.S)
	switch {
	case s.S >= t.setup.Network.Len()-1 || s.Tau == 1:
		return "An agent waits for a fresh message from every neighbour."
	case s.S == 0:
		quorum = "half its neighbours (S)"
	}
	bound := "it has missed for " + phrase.Count(s.Tau-1, "step")
	if s.ByAge && !t.setup.Algorithm.Hub {
		bound += fmt.Sprintf(", or whose message would be over %d steps old", s.Tau)
	}
	return fmt.Sprintf("An agent waits for fresh messages from %s. With τ = %d, it also waits for a neighbour that %s.", quorum, s.Tau, bound)
}
