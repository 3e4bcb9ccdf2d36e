package actor

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/linklayer"
	"github.com/admmsim/admmsim/internal/radio"
	"github.com/admmsim/admmsim/internal/stopping"
	"github.com/admmsim/admmsim/internal/tally"
)

// Config is one run.
type Config struct {
	Graph *topology.Graph
	Hub   bool // the last agent waits for messages before its first step too
	// NewAgent makes an agent in its first state. A restart with amnesia calls
	// it again, so calls may overlap.
	NewAgent  func(agent int) Agent
	Schedule  Schedule
	Faults    *faults.Stack
	Rounds    int // the most steps that an agent takes
	RealClock bool
	Medium    *radio.Plan // a radio that the agents share, on the virtual clock only; nil is none
	// Stop, if set, halts the agents once they have found out that all have come to rest.
	Stop *stopping.Rule

	// Observe, if set, sees the start and then every round, and may end the run.
	Observe func(*Sample) (stop bool)
	// Events, if set, gets the fate of every packet, in batches that it may not keep.
	Events func([]channel.Event)
	// Spans, if set, gets each step when it has ended, and each outage when it has begun.
	Spans func(Span)
	// Expose has each [Exposer] asked for its numbers after every step.
	Expose bool
	// Release, if set, is called when the agents that ran here have ended, to free
	// what they held outside the program.
	Release func()
}

// Schedule says when agents step.
type Schedule struct {
	// Async lets each agent step when its own gate opens. Otherwise a barrier
	// ends each colour's turn.
	Async bool

	Colors   []int         // each agent's, from 0; nil is one colour, which is sync
	Deadline time.Duration // ends a turn so long after the last sending; 0 is none

	S       int           // fresh messages that open a gate; 0 is half the degree, rounded up
	Tau     int           // no neighbour is missing for this many steps in a row
	Timeout time.Duration // of waiting, before each resend
	// ByAge makes Tau bound the age of every message that a step uses as well: it
	// was sent after the agent began the step Tau before. It means nothing if Tau
	// is 1 or there is a hub, as messages then cannot pile up on a link.
	ByAge bool
	// Free, with Async, has no gate and no resend: an agent begins a step as soon
	// as its last has ended. The run ends with the first agent's last step.
	Free bool

	GiveUp time.Duration // of silence, before a neighbour is given up; 0 is never
}

// Sample is the state of a run after a round. It is valid during the call only.
//
// Under async, round r ends just before some agent finishes step r + 1.
type Sample struct {
	Round       int           // the most steps that any agent has taken
	Time        time.Duration // when the round ended
	Estimates   [][]float64
	Exposed     []map[string]float64 // by agent, if [Config.Expose] is set
	Counts      channel.Counts
	Radio       *radio.Use // by that time; nil without a medium
	Up          int        // agents that are not down
	Gone        []bool     // agents that are down for good
	GoneCount   int
	Halted      []bool // agents that have halted for good
	HaltedCount int
	// Settled is true once every timed fault has begun and, if it ends, ended.
	Settled bool
	// FallbackRound is the round of the first [Outbox.MarkFallback], or 0.
	FallbackRound int

	ifEnded func() (*Outcome, []channel.Event)
}

// IfEnded returns the outcome that the run would have if it were stopped at this sample, with
// the events of the packets that would be left in flight. The run goes on as it would have.
// On the real clock, where agents do not wait for an observer, it returns nil.
func (s *Sample) IfEnded() (o *Outcome, inFlight []channel.Event) {
	if s.ifEnded == nil {
		return nil, nil
	}
	return s.ifEnded()
}

// End says why a run ended.
type End int

// The ends.
const (
	Stopped     End = iota + 1 // the observer said so
	OutOfRounds                // nobody can step, as some have taken all their steps
	Stalled                    // nobody can ever step again
	Interrupted                // the context was cancelled
	Halted                     // every agent has halted by itself, or is gone
)

// Outcome is how a run ended.
type Outcome struct {
	End End
	// Sample is the last one observed, with the final counts.
	Sample
	Wall    time.Duration   // without set-up
	Waits   []Wait          // who waits for whom, if Stalled
	Traffic []tally.Traffic // by sender, then by receiver
	Steps   []int           // that each agent finished
	Ages    tally.Ages      // of the messages that steps used
	// ResendWait is the time that went in waiting for resends, along the chain of steps and messages
	// that led to the last step. It is measured on the virtual clock.
	ResendWait time.Duration
	// OtherBuilds is for an engine that ran agents in programs or on processors unlike this one.
	OtherBuilds []string
}

// Wait is an agent that cannot step, and the neighbours that it lacks.
type Wait struct {
	Agent int
	For   []int
}

// Run runs the agents to an end. No goroutine outlives it. A panic or a
// runtime.Goexit in an agent, a fault or an observer comes back as an error.
func Run(ctx context.Context, cfg Config) (*Outcome, error) {
	if err := cfg.complete(); err != nil {
		return nil, err
	}
	if cfg.RealClock {
		return runReal(ctx, &cfg)
	}
	c := newConductor(&cfg)
	return c.conduct(ctx, &virtualClock{conductor: c})
}

func (cfg *Config) complete() error {
	switch s := cfg.Schedule; {
	case cfg.Graph == nil || cfg.Graph.Len() == 0 || cfg.NewAgent == nil || cfg.Rounds < 1:
		return errors.New("a run needs a graph, agents and at least one round")
	case cfg.Medium != nil && cfg.RealClock:
		return errors.New("a shared medium needs the virtual clock")
	case s.Free && !s.Async:
		return errors.New("a free schedule must be async")
	case s.Async && (s.Tau < 1 && !s.Free || s.Timeout <= 0 || s.S < 0):
		return errors.New("an async schedule needs a tau and a timeout above 0")
	case s.Colors != nil && len(s.Colors) != cfg.Graph.Len():
		return errors.New("a schedule needs a colour for every agent, or none")
	case s.Colors != nil && slices.Min(s.Colors) < 0:
		return fmt.Errorf("colours count from 0, and the schedule has %d", slices.Min(s.Colors))
	}
	if cfg.Release == nil {
		cfg.Release = func() {}
	}
	if cfg.Faults == nil {
		cfg.Faults = &faults.Stack{}
	}
	return nil
}

func (cfg *Config) newNetwork() *linklayer.Network {
	s := cfg.Schedule
	gated := s.Async && !s.Free
	options := linklayer.Options{Resends: gated, InOrder: gated && s.Tau == 1, GiveUp: s.GiveUp, Record: cfg.Events != nil}
	if gated && s.ByAge && s.Tau > 1 && !cfg.Hub {
		options.MaxAge = s.Tau
	}
	return linklayer.NewNetwork(cfg.Graph, cfg.Faults, options)
}

func (cfg *Config) everyAgent() []int {
	agents := make([]int, cfg.Graph.Len())
	for i := range agents {
		agents[i] = i
	}
	return agents
}

// byColor sorts agents into the colour classes of the whole run.
func (cfg *Config) byColor(agents []int) [][]int {
	colors := cfg.Schedule.Colors
	if colors == nil {
		return [][]int{agents}
	}
	classes := make([][]int, slices.Max(colors)+1)
	for _, agent := range agents {
		classes[colors[agent]] = append(classes[colors[agent]], agent)
	}
	return classes
}
