package stress_test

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
	"github.com/admmsim/admmsim/bench/stress"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
)

var (
	runs = flag.Int("stress.runs", 0, "runs of each campaign, instead of a quick few")
	seed = flag.Uint64("stress.seed", 1, "seed of the first run")
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func campaign(t *testing.T, clock string, quick int) {
	o := stress.Options{Runs: cmp.Or(*runs, quick), Seed: *seed, Clock: clock}
	summary, err := stress.Run(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	for _, v := range summary.Violations {
		t.Errorf("%s: %s\n%s", v.Check, v.Detail, v.Command)
	}
	if summary.Passed[stress.Gates] != o.Runs || o.Runs >= quick && summary.Passed[stress.Recovery] == 0 {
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
func requireViolation(t *testing.T, o stress.Options, check stress.Check, words string) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o.Runs = 200
	o.Workers = 1
	if o.Algorithms == nil {
		o.Algorithms = []string{"mb-adm"}
	}
	o.Progress = func(_ int, violations []stress.Violation) {
		for _, v := range violations {
			if v.Check == check && strings.Contains(v.Detail, words) {
				cancel()
			}
		}
	}
	if _, err := stress.Run(ctx, o); !errors.Is(err, context.Canceled) {
		t.Fatalf("no %s violation says %q (error: %v)", check, words, err)
	}
}

func TestEachCheckCatchesABrokenEngine(t *testing.T) {
	var calls atomic.Int64
	dropFirst := misrecording(func(events []channel.Event) []channel.Event {
		return slices.DeleteFunc(events, func(e channel.Event) bool { return e.Number == 1 })
	})
	for _, c := range []struct {
		check  stress.Check
		words  string
		engine bench.Engine
	}{
		{stress.NoError, "boom", func(context.Context, actor.Config) (*actor.Outcome, error) { panic("boom") }},
		{stress.Books, "are not", misreporting(func(o *actor.Outcome) { o.Counts.Delivered++ })},
		{stress.Books, "add up to", misreporting(func(o *actor.Outcome) { o.Counts.Sent++; o.Counts.Delivered++ })},
		{stress.Links, "have a fate", dropFirst},
		{stress.Links, "delivered twice", refating(channel.Dropped, channel.Delivered, faults.NotDropped)},
		{stress.Links, "still wanted", refating(channel.Delivered, channel.Dropped, faults.CauseStale)},
		{stress.Links, "no fault drops any", refating(channel.Delivered, channel.Dropped, faults.CauseLoss)},
		{stress.Links, "delivered without", misconfigured(func(cfg *actor.Config) { cfg.Schedule.Tau *= 8 })},
		{stress.Gates, "and needed", misconfigured(func(cfg *actor.Config) { cfg.Schedule.S = 1 })},
		{stress.Gates, "and tau is", misconfigured(func(cfg *actor.Config) { cfg.Schedule.Tau *= 8 })},
		{stress.Gates, "had come", misconfigured(func(cfg *actor.Config) { cfg.Schedule.Deadline = 1 })},
		{stress.Gates, "none from an earlier turn", misconfigured(func(cfg *actor.Config) { cfg.Schedule.Colors = cfg.Graph.Colors() })},
		{stress.Gates, "without cause", misconfigured(func(cfg *actor.Config) { cfg.Schedule.GiveUp = 3 * time.Millisecond })},
		{stress.Status, "comes back", misreporting(func(o *actor.Outcome) { o.End = actor.Stalled })},
		{stress.Status, "it may take", misconfigured(func(cfg *actor.Config) { cfg.Rounds = 2 })},
		{stress.Status, "the faults end", misconfigured(func(cfg *actor.Config) { cfg.Faults = nil })},
		{stress.Age, "steps old", misconfigured(func(cfg *actor.Config) { cfg.Schedule.ByAge = false })},
		{stress.Age, "before its own step", hidingOldMessages},
		{stress.Stability, "should stay exact", drift(func() float64 { return 0.01 })},
		{stress.Replay, "the second", drift(func() float64 { return 1e-12 * float64(calls.Add(1)) })},
		{stress.Iterates, "another estimate", drift(func() float64 { return 1e-12 })},
		{stress.Recovery, "should recover", drift(func() float64 { return 0.01 })},
	} {
		t.Run(fmt.Sprint(c.check, " ", c.words), func(t *testing.T) {
			requireViolation(t, stress.Options{Engine: c.engine}, c.check, c.words)
		})
	}
}

func TestHealAndABoundOnArrivalAreFoundOut(t *testing.T) {
	requireViolation(t, stress.Options{Algorithms: []string{"mb-adm:on-loss=heal"}}, stress.Stability, "should not diverge")
	requireViolation(t, stress.Options{Scheduler: "async:bound=arrival"}, stress.Age, "steps old")
}

func TestARunThatNeverEndsIsAViolation(t *testing.T) {
	stuck := func(ctx context.Context, _ actor.Config) (*actor.Outcome, error) {
		<-ctx.Done()
		return nil, ctx.Err()
	}
	requireViolation(t, stress.Options{Engine: stuck, Timeout: 20 * time.Millisecond}, stress.NoHang, "has not ended")
}

func TestAGoroutineLeftBehindIsAViolationThatNamesIt(t *testing.T) {
	leaky := misconfigured(func(*actor.Config) { go func() { <-t.Context().Done() }() })
	requireViolation(t, stress.Options{Engine: leaky, Timeout: 100 * time.Millisecond}, stress.NoLeak, "stress_test.go")
}

func TestAViolationsCommandRepeatsItsRun(t *testing.T) {
	broken := misreporting(func(o *actor.Outcome) { o.Counts.Sent++ })
	all, err := stress.Run(t.Context(), stress.Options{Runs: 3, Seed: 70, Engine: broken})
	if err != nil || len(all.Violations) != 3 {
		t.Fatal(all, err)
	}
	v := all.Violations[2]
	if want := "admmsim stress --seed 72 --runs 1 --algorithm " + v.Experiment.Algorithm; v.Command != want {
		t.Errorf("the command is %q, want %q", v.Command, want)
	}
	one, err := stress.Run(t.Context(), stress.Options{Runs: 1, Seed: 72, Algorithms: []string{v.Experiment.Algorithm}, Engine: broken})
	if err != nil || !reflect.DeepEqual(one.Violations, []stress.Violation{v}) {
		t.Errorf("alone it gives %+v, %v; want %+v", one, err, v)
	}
}

func Example() {
	summary, err := stress.Run(context.Background(), stress.Options{Runs: 5, Algorithms: []string{"mb-adm"}})
	if err != nil {
		panic(err)
	}
	fmt.Println(summary.Runs, "runs,", len(summary.Violations), "violations")
	// Output: 5 runs, 0 violations
}
