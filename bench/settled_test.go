package bench_test

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/record"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/verdict"
)

const dipping = "problem=average graph=ring agents=20 seed=2"

// touches returns the first round within 1e-6, and the first from which the error stays there.
func touches(t *testing.T, flags string) (first, settled int) {
	errors := errorsOf(t, flags+" tol=0 rounds=1500")
	settled = len(errors)
	for errors[settled-1] <= 1e-6 {
		settled--
	}
	return slices.IndexFunc(errors, func(err float64) bool { return err <= 1e-6 }), settled
}

func TestConvergedIsTheRoundFromWhichTheErrorStaysWithinTheTolerance(t *testing.T) {
	dips := 0
	for _, variant := range []string{"", "loss=10%", "scheduler=async delay=exp:mean=2ms", "algorithm=d-admm", "algorithm=oreshkin"} {
		for seed := range 4 {
			flags := fmt.Sprint(dipping, " ", variant, " seed=", seed)
			first, settled := touches(t, flags)
			got, early := runFlags(t, flags), runFlags(t, flags+" stop=first")
			if got.Status != bench.Converged || got.Rounds != settled || early.Status != bench.Converged || early.Rounds != first {
				t.Errorf("%s: %s in round %d, and first in %d; want %d and %d", flags, got.Status, got.Rounds, early.Rounds, settled, first)
			}
			if first < settled {
				dips++
			}
		}
	}
	if dips < 3 {
		t.Errorf("only %d of the runs dip", dips)
	}
}

// seen runs an experiment, and returns its result and all that observers were shown.
func seen(t *testing.T, flags string, stopAt int) (result *bench.Result, shown string) {
	var trace, events, spans bytes.Buffer
	setup := prepare(t, flags)
	result, err := setup.Run(t.Context(), record.Trace(&trace), record.Events(&events), bench.Observer{
		Round: func(p *bench.Progress) error {
			_, err := fmt.Fprintln(&spans, p.Round, p.Estimates, *p.Counts)
			return err
		},
		Spans: func(s actor.Span) error {
			_, err := fmt.Fprintln(&spans, s)
			return err
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	if stopAt > 0 && result.Rounds != stopAt {
		t.Fatalf("%s stops in round %d, not %d", flags, result.Rounds, stopAt)
	}
	return result, trace.String() + events.String() + spans.String()
}

// A run that holds nothing back stops in round k as the engine always would.
func TestTheRoundsThatConfirmConvergenceLeaveNoMark(t *testing.T) {
	for _, flags := range []string{
		dipping,
		dipping + " scheduler=async delay=exp:mean=2ms loss=10% fault=duplicate",
		"graph=ring agents=6 scheduler=sync:deadline=1ms delay=exp:mean=1ms",
		"graph=ring agents=6 scheduler=free compute=exp:mean=1ms algorithm=relaxed-admm fault=churn:up=20ms,down=2ms",
		"graph=ring agents=4 ergodic=true tol=1e-2",
		"graph=ring agents=6 scheduler=async medium=csma:retries=1 delay=1ms fault=duplicate",
		"graph=ring agents=4 scheduler=sync:deadline=25ms medium=tdma algorithm=relaxed-admm",
	} {
		got, shown := seen(t, flags, 0)
		setup := prepare(t, flags+" tol=0")
		want, err := setup.RunOn(t.Context(), stoppingAt(got.Rounds))
		if err != nil {
			t.Fatal(err)
		}
		want.Status, want.Cause, want.Experiment.Tol = got.Status, "", got.Experiment.Tol
		if got.Status != bench.Converged || replayed(t, got) != replayed(t, want) || got.Counts != want.Counts ||
			!slices.Equal(got.Traffic, want.Traffic) || !slices.Equal(got.Trace, want.Trace) {
			t.Errorf("%s:\n%s\nwant\n%s", flags, replayed(t, got), replayed(t, want))
		}
		if packets := int64(strings.Count(shown, ",delivered,") + strings.Count(shown, ",dropped,") + strings.Count(shown, ",in-flight,") - 2); packets != got.Messages.Sent+got.Messages.Duplicated {
			t.Errorf("%s: %d events for %+v", flags, packets, got.Messages)
		}
		undo := bench.HoldNothingBack()
		_, shownOtherwise := seen(t, flags, got.Rounds)
		undo()
		if shown != shownOtherwise {
			t.Errorf("%s: observers see otherwise when a copy of the run looks ahead", flags)
		}
	}
}

func TestALookAheadGoesPastTheLastRound(t *testing.T) {
	first, settled := touches(t, dipping)
	if got := runFlags(t, fmt.Sprint(dipping, " rounds=", settled+1)); got.Status != bench.Converged || got.Rounds != settled {
		t.Errorf("with one round to spare it is %s in round %d, want %d", got.Status, got.Rounds, settled)
	}
	got := runFlags(t, fmt.Sprint(dipping, " rounds=", first))
	if got.Status != bench.Unfinished || !strings.Contains(got.Cause, "leaves that again in round") || got.AdviceAsData().Changes == nil {
		t.Errorf("ending in a dip it is %s: %s", got.Status, got.Cause)
	}
}

func TestNoRunConvergesWhileAFaultKeepsThrowingItBack(t *testing.T) {
	for _, fault := range []string{
		"fault=churn:up=1s,state=forget", "fault=corrupt:p=1%", "fault=my-restarts:agents=0 agents=2 graph=path",
		"loss=0.05% algorithm=gradient-tracking", "loss=burst:rate=2%,length=10 scheduler=sync:give-up=5ms",
	} {
		caught := 0
		for seed := range 6 {
			flags := fmt.Sprint("graph=ring agents=6 rounds=700 seed=", seed, " ", fault)
			got := runFlags(t, flags)
			if got.Status == bench.Converged {
				if worst := slices.Max(errorsOf(t, fmt.Sprint(flags, " tol=0 rounds=", got.Rounds+600))[got.Rounds:]); !(worst <= 1e-6) {
					t.Errorf("%s converges in round %d, and later has an error of %g", flags, got.Rounds, worst)
				}
			} else if runFlags(t, flags+" stop=first").Status == bench.Converged {
				caught++
			}
		}
		if caught == 0 {
			t.Errorf("%s never passes through the tolerance", fault)
		}
	}
}

func TestTheRealClockSaysFromWhichRoundTheErrorStayed(t *testing.T) {
	const flags = "graph=ring agents=4 compute=10us"
	want, got := runFlags(t, flags), runFlags(t, flags+" clock=real")
	if got.Status != bench.Converged || got.SettledFromRound != want.Rounds || got.Rounds < want.Rounds+10 || want.SettledFromRound != 0 {
		t.Errorf("%s in round %d, settled from %d; the virtual clock takes %d", got.Status, got.Rounds, got.SettledFromRound, want.Rounds)
	}
}

func TestAnUnfinishedRunSaysWhetherItsErrorStillFalls(t *testing.T) {
	for flags, want := range map[string]verdict.Trend{
		"rounds=50 loss=20%":                             verdict.Falling,
		"rounds=300 algorithm=tb-adm:c=1e7":              verdict.Falling,
		"rounds=300 algorithm=tb-adm:c=1e300":            verdict.Frozen,
		"rounds=100 algorithm=mb-adm:mu=9,beta=6.45":     verdict.Rising,
		"rounds=600 scheduler=sync:give-up=1ms loss=50%": verdict.Level,
	} {
		got := runFlags(t, "graph=ring agents=10 "+flags)
		if got.Status != bench.Unfinished || got.Trend != want || strings.Contains(got.Cause, "stood still") != (want == verdict.Frozen) {
			t.Errorf("%s: %s and %s: %s", flags, got.Status, got.Trend, got.Cause)
		}
	}
}

func TestAUsersMethodIsNotToldToBeAnother(t *testing.T) {
	for method, advised := range map[string]bool{"diffusion": true, "my-diffusion": false} {
		got := runFlags(t, "graph=ring agents=5 algorithm="+method)
		if got.Status != bench.Biased || (got.AdviceAsData().Changes != nil) != advised {
			t.Errorf("%s is %s, with the advice %q", method, got.Status, got.Advice)
		}
	}
}

func init() {
	mine := choice.Method("diffusion")
	mine.Name = "my-diffusion"
	algorithms.Register(mine)
}

// stoppingAt is the engine, stopped from outside when a round has ended.
func stoppingAt(round int) bench.Engine {
	return func(ctx context.Context, cfg actor.Config) (*actor.Outcome, error) {
		observe := cfg.Observe
		cfg.Observe = func(s *actor.Sample) bool { return observe(s) || s.Round == round }
		return actor.Run(ctx, cfg)
	}
}

// Every estimate lies on the optimum's corner until round 89, while a multiplier climbs.
func TestEstimatesThatRestOnTheirBoundsHaveNotYetConverged(t *testing.T) {
	const flags = "algorithm=censored-admm graph=barabasi-albert agents=3 problem=box:dim=2 seed=6260 compute=uniform:min=500us,max=2ms " +
		"loss=39%:at=38ms,for=33ms fault=partition:at=8.5ms,for=92.5ms,agents=0 fault=noise:sd=1e-4,at=6ms,for=80ms"
	first := runFlags(t, flags+" stop=first").Rounds
	_, settled := touches(t, flags)
	if settled < first+first/4 {
		t.Fatalf("the rest from round %d is over by %d, too soon to show anything", first, settled)
	}
	if got := runFlags(t, flags); got.Status != bench.Converged || got.Rounds != settled {
		t.Errorf("%s in round %d, want %d", got.Status, got.Rounds, settled)
	}
}
