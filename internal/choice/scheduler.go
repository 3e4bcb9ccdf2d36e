package choice

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/internal/spec"
)

// Timing is a scheduler with its parameters.
type Timing interface {
	// Schedule leaves out the colours and a default timeout, which depend on
	// the graph and the faults.
	Schedule() actor.Schedule
}

// SchedulerEntry describes a scheduler.
type SchedulerEntry struct {
	Kind algorithms.Scheduler
	help string
	new  func() Timing
}

func schedulerEntries() []SchedulerEntry {
	return []SchedulerEntry{
		{algorithms.Sync, "everyone steps, then sends; the round ends when all that was not lost has arrived",
			func() Timing { return &syncScheduler{} }},
		{algorithms.Color, "the same, one colour class after another",
			func() Timing { return &Color{} }},
		{algorithms.Async, "an agent steps on S fresh messages, unless a neighbour would be tau steps stale",
			func() Timing { return &Async{Tau: 8, Bound: "age"} }},
		{algorithms.Free, "an agent steps again as soon as it has finished, and nothing is resent; with --compute exp these are Poisson clocks",
			func() Timing { return &freeScheduler{} }},
	}
}

type syncScheduler struct {
	Deadline time.Duration `param:"deadline" is:"positive" auto:"none" help:"ends the round so long after the last sending"`
	giveUpOption
}

type giveUpOption struct {
	GiveUp time.Duration `param:"give-up" is:"positive" auto:"never" help:"drops a neighbour that has been silent so long, until it speaks"`
}

func (s *syncScheduler) Schedule() actor.Schedule {
	return actor.Schedule{Deadline: s.Deadline, GiveUp: s.GiveUp}
}

// Color is the scheduler that takes one colour class after another.
type Color struct {
	File string `param:"file" is:"file" auto:"colours the graph" help:"a colouring, with the columns agent,color"`
	syncScheduler
}

// Async is the scheduler with S and τ.
type Async struct {
	S       quorum        `param:"S" help:"fresh messages needed: a number, half (of the degree, rounded up) or n (all)"`
	Tau     int           `param:"tau" is:"positive" help:"no message that a step uses is older than this many steps"`
	Bound   string        `param:"bound" is:"age|arrival" help:"tau counts from when a message was sent, or only from when it arrived, as it always does with a hub"`
	Timeout time.Duration `param:"timeout" is:"positive" auto:"from the slowest step and link" help:"of waiting, before each resend"`
	giveUpOption
}

// Schedule implements [Timing].
func (s *Async) Schedule() actor.Schedule {
	return actor.Schedule{Async: true, S: int(s.S), Tau: s.Tau, ByAge: s.Bound == "age", Timeout: s.Timeout, GiveUp: s.GiveUp}
}

type freeScheduler struct{ giveUpOption }

func (s *freeScheduler) Schedule() actor.Schedule {
	return actor.Schedule{Async: true, Free: true, GiveUp: s.GiveUp}
}

// quorum is S, as [actor.Schedule] has it.
type quorum int

const half quorum = 0

// Everyone is the S that waits for all neighbours.
const Everyone = math.MaxInt32

func (q quorum) MarshalText() ([]byte, error) {
	switch q {
	case half:
		return []byte("half"), nil
	case Everyone:
		return []byte("n"), nil
	}
	return strconv.AppendInt(nil, int64(q), 10), nil
}

func (q *quorum) UnmarshalText(text []byte) error {
	switch word := strings.ToLower(string(text)); word {
	case "half":
		*q = half
	case "n", "all":
		*q = Everyone
	default:
		n, err := spec.Whole(word)
		if err != nil || n < 1 {
			return fmt.Errorf("expected a whole number from 1, half or n, found %q", text)
		}
		*q = quorum(min(n, Everyone))
	}
	return nil
}
