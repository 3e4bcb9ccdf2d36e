package stress

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
)

var (
	runs = flag.Int("stress.runs", 0, "runs of each campaign, instead of a quick few")
	seed = flag.Uint64("stress.seed", 1, "seed of the first run")
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func campaign(t *testing.T, clock string, quick int) {
	o := Options{Runs: cmp.Or(*runs, quick), Seed: *seed, Clock: clock}
	summary, err := Run(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	for _, v := range summary.Violations {
		t.Errorf("%s: %s\n%s", v.Check, v.Detail, v.Command)
	}
	if summary.Passed["gates"] != o.Runs || o.Runs >= quick && summary.Passed["recovery"] == 0 {
		t.Errorf("too little was checked in %d runs", o.Runs)
	}
	t.Logf("%d runs, %d packets, ended %v, passed %v", summary.Runs, summary.Packets, summary.Statuses, summary.Passed)
}

func TestNoViolationOnTheVirtualClock(t *testing.T) { campaign(t, "virtual", 40) }

func TestNoViolationOnTheRealClock(t *testing.T) { campaign(t, "real", 16) }

// misconfigured is an engine that runs something other than it was given.
func misconfigured(change func(*actor.Config)) bench.Engine {
	return func(ctx context.Context, cfg actor.Config) (*actor.Outcome, error) {
		change(&cfg)
		return actor.Run(ctx, cfg)
	}
}

// misreporting is an engine that lies about the outcome.
func misreporting(change func(*actor.Outcome)) bench.Engine {
	return func(ctx context.Context, cfg actor.Config) (*actor.Outcome, error) {
		outcome, err := actor.Run(ctx, cfg)
		if err == nil {
			change(outcome)
		}
		return outcome, err
	}
}

// hidingOldMessages is an engine that keeps no bound on age, and reports that it did.
func hidingOldMessages(ctx context.Context, cfg actor.Config) (*actor.Outcome, error) {
	cfg.Schedule.ByAge = false
	return misreporting(func(o *actor.Outcome) { o.Ages.Max = 1 })(ctx, cfg)
}

// misrecording is an engine whose packets meet other fates.
func misrecording(change func([]channel.Event) []channel.Event) bench.Engine {
	return misconfigured(func(cfg *actor.Config) {
		if record := cfg.Events; record != nil {
			cfg.Events = func(events []channel.Event) { record(change(slices.Clone(events))) }
		}
	})
}

func refating(from, to channel.Fate, cause faults.Cause) bench.Engine {
	return misrecording(func(events []channel.Event) []channel.Event {
		for i, e := range events {
			if e.Fate == from && (from == channel.Delivered || e.Cause == faults.CauseStale) {
				events[i].Fate, events[i].Cause = to, cause
			}
		}
		return events
	})
}

// drifting nudges an agent's estimate after each step.
type drifting struct {
	actor.Agent
	by float64
}

func (a drifting) Step(in *actor.Inbox, out *actor.Outbox) {
	a.Agent.Step(in, out)
	a.Estimate()[0] += a.by
}

func drift(by func() float64) bench.Engine {
	return misconfigured(func(cfg *actor.Config) {
		newAgent, by := cfg.NewAgent, by()
		cfg.NewAgent = func(i int) actor.Agent { return drifting{newAgent(i), by} }
		cfg.Rounds = min(cfg.Rounds, 300)
	})
}

// requireViolation runs a campaign until a check fails with the words given.
func requireViolation(t *testing.T, o Options, check string, words string) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o.Runs = 200
	o.Workers = 1
	if o.Algorithms == nil {
		o.Algorithms = []string{"mb-adm"}
	}
	o.Progress = func(_ int, violations []Violation) {
		for _, v := range violations {
			if v.Check == check && strings.Contains(v.Detail, words) {
				cancel()
			}
		}
	}
	if _, err := Run(ctx, o); !errors.Is(err, context.Canceled) {
		t.Fatalf("no %s violation says %q (error: %v)", check, words, err)
	}
}

func TestEachCheckCatchesABrokenEngine(t *testing.T) {
	var calls atomic.Int64
	dropFirst := misrecording(func(events []channel.Event) []channel.Event {
		return slices.DeleteFunc(events, func(e channel.Event) bool { return e.Number == 1 })
	})
	for _, c := range []struct {
		check  string
		words  string
		engine bench.Engine
	}{
		{"error", "boom", func(context.Context, actor.Config) (*actor.Outcome, error) { panic("boom") }},
		{"books", "are not", misreporting(func(o *actor.Outcome) { o.Counts.Delivered++ })},
		{"books", "add up to", misreporting(func(o *actor.Outcome) { o.Counts.Sent++; o.Counts.Delivered++ })},
		{"links", "have a fate", dropFirst},
		{"links", "delivered twice", refating(channel.Dropped, channel.Delivered, faults.NotDropped)},
		{"links", "still wanted", refating(channel.Delivered, channel.Dropped, faults.CauseStale)},
		{"links", "no fault drops any", refating(channel.Delivered, channel.Dropped, faults.CauseLoss)},
		{"links", "delivered without", misconfigured(func(cfg *actor.Config) { cfg.Schedule.Tau *= 8 })},
		{"gates", "and needed", misconfigured(func(cfg *actor.Config) { cfg.Schedule.S = 1 })},
		{"gates", "and tau is", misconfigured(func(cfg *actor.Config) { cfg.Schedule.Tau *= 8 })},
		{"gates", "had come", misconfigured(func(cfg *actor.Config) { cfg.Schedule.Deadline = 1 })},
		{"gates", "none from an earlier turn", misconfigured(func(cfg *actor.Config) { cfg.Schedule.Colors = cfg.Graph.Colors() })},
		{"gates", "without cause", misconfigured(func(cfg *actor.Config) { cfg.Schedule.GiveUp = 3 * time.Millisecond })},
		{"status", "comes back", misreporting(func(o *actor.Outcome) { o.End = actor.Stalled })},
		{"status", "it may take", misconfigured(func(cfg *actor.Config) { cfg.Rounds = 2 })},
		{"status", "the faults end", misconfigured(func(cfg *actor.Config) { cfg.Faults = nil })},
		{"age", "steps old", misconfigured(func(cfg *actor.Config) { cfg.Schedule.ByAge = false })},
		{"age", "before its own step", hidingOldMessages},
		{"stability", "should stay exact", drift(func() float64 { return 0.01 })},
		{"replay", "the second", drift(func() float64 { return 1e-12 * float64(calls.Add(1)) })},
		{"iterates", "another estimate", drift(func() float64 { return 1e-12 })},
		{"recovery", "should recover", drift(func() float64 { return 0.01 })},
	} {
		t.Run(fmt.Sprint(c.check, " ", c.words), func(t *testing.T) {
			requireViolation(t, Options{engine: c.engine}, c.check, c.words)
		})
	}
}

func TestHealAndABoundOnArrivalAreFoundOut(t *testing.T) {
	requireViolation(t, Options{Algorithms: []string{"mb-adm:on-loss=heal"}}, "stability", "should not diverge")
	requireViolation(t, Options{Scheduler: "async:bound=arrival"}, "age", "steps old")
}

func TestARunThatNeverEndsIsAViolation(t *testing.T) {
	stuck := func(ctx context.Context, _ actor.Config) (*actor.Outcome, error) {
		<-ctx.Done()
		return nil, ctx.Err()
	}
	requireViolation(t, Options{engine: stuck, Timeout: 20 * time.Millisecond}, "hang", "has not ended")
}

func TestAGoroutineLeftBehindIsAViolationThatNamesIt(t *testing.T) {
	leaky := misconfigured(func(*actor.Config) { go func() { <-t.Context().Done() }() })
	requireViolation(t, Options{engine: leaky, Timeout: 100 * time.Millisecond}, "leak", "stress_test.go")
}

func TestAViolationsCommandRepeatsItsRun(t *testing.T) {
	broken := misreporting(func(o *actor.Outcome) { o.Counts.Sent++ })
	all, err := Run(t.Context(), Options{Runs: 3, Seed: 70, engine: broken})
	if err != nil || len(all.Violations) != 3 {
		t.Fatal(all, err)
	}
	v := all.Violations[2]
	if want := "admmsim stress --seed 72 --runs 1 --algorithm " + v.Experiment.Algorithm; v.Command != want {
		t.Errorf("the command is %q, want %q", v.Command, want)
	}
	one, err := Run(t.Context(), Options{Runs: 1, Seed: 72, Algorithms: []string{v.Experiment.Algorithm}, engine: broken})
	if err != nil || !reflect.DeepEqual(one.Violations, []Violation{v}) {
		t.Errorf("alone it gives %+v, %v; want %+v", one, err, v)
	}
}

// Its demand once lay a hair above an output at which every generator is at a limit, and the price crept.
func TestADrawnDemandIsReachedInTime(t *testing.T) {
	summary, err := Run(t.Context(), Options{Runs: 1, Seed: 7020410, Algorithms: []string{"parallel-admm"}})
	if err != nil || len(summary.Violations) > 0 || summary.Passed["recovery"] != 1 {
		t.Errorf("got %+v, %v", summary, err)
	}
}
