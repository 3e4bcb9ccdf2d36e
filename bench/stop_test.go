package bench_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/origin"
)

func requireStoppedWithin(t *testing.T, flags string, r *bench.Result) {
	t.Helper()
	if r.Status != bench.Stopped || len(r.Halted) < r.Agents || !(r.Error <= *r.Experiment.Tol) || r.Late == nil {
		t.Errorf("%s: %s in round %d with an error of %g, and %d agents halted. %s", flags, r.Status, r.Rounds, r.Error, len(r.Halted), r.Cause)
	}
}

func TestEveryExactMethodStopsWithinTheToleranceUnderLossDelayAndAnOutage(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, entry := range algorithms.Catalogue() {
		if !entry.Exact || origin.IsUsers(origin.Algorithm, entry.Name) {
			continue
		}
		flags := fmt.Sprintf("algorithm=%s scheduler=%s stop=local tol=1e-4 loss=15%% delay=exp:mean=1ms fault=partition:at=5ms,for=30ms",
			entry.Name, entry.Schedulers[random.IntN(len(entry.Schedulers))])
		if entry.Class == problem.ClassConsensus {
			flags += " agents=6 graph=ring"
		}
		// No rule can help a method that does not converge there.
		if r := runFlags(t, flags); r.Status != bench.Diverged || runFlags(t, flags+" stop=settled").Status != bench.Diverged {
			requireStoppedWithin(t, flags, r)
		}
	}
}

func TestAgentsDoNotHaltWhileOnlyPartOfTheStateRests(t *testing.T) {
	for _, flags := range []string{
		// Outputs rest at their bounds while the price moves.
		"algorithm=tracking-admm problem=dispatch agents=6 graph=ring seed=3",
		// All rests through a burst on a link between two blocks.
		"algorithm=coupled-admm agents=7 seed=84 loss=burst:rate=24%,length=17",
		"algorithm=back-substitution-admm problem=dispatch agents=9 seed=156 loss=burst:rate=24%,length=14",
	} {
		requireStoppedWithin(t, flags, runFlags(t, flags+" stop=local tol=1e-3"))
	}
}

func TestTheRuleChangesNoIterateAndIsLateByWhatFollowsConvergence(t *testing.T) {
	for _, flags := range []string{"algorithm=mb-adm loss=20%", "algorithm=auto-admm:compress=adaptive", "algorithm=relaxed-admm scheduler=async"} {
		flags += " agents=8 graph=ring"
		var halted []int
		local := runFlags(t, flags+" stop=local", bench.Observer{Round: func(p *bench.Progress) error {
			halted = append(halted, len(slices.DeleteFunc(slices.Clone(p.Halted), func(has bool) bool { return !has })))
			return nil
		}})
		requireStoppedWithin(t, flags, local)
		central := runFlags(t, flags)
		then := local.Trace[central.Rounds]
		if then.Error != central.Error || then.SentBytes != central.Messages.SentBytes+2*central.Messages.Sent {
			t.Errorf("%s: round %d has %+v, and without the rule an error of %g after %+v", flags, central.Rounds, then, central.Error, central.Messages)
		}
		if late := local.Late; late.Rounds != local.Rounds-central.Rounds || late.SentBytes != local.Messages.SentBytes-then.SentBytes ||
			!floating.Near(late.Seconds, local.SimSeconds-central.SimSeconds, 1e-12) {
			t.Errorf("%s: it converges in round %d and stops in %d, which is late by %+v", flags, central.Rounds, local.Rounds, late)
		}
		if halted[central.Rounds] != 0 || halted[len(halted)-1] != 8 {
			t.Errorf("%s: an observer saw so many agents halted: %v", flags, halted)
		}
	}
}

func TestAHaltAboveTheToleranceSaysSoAndWhy(t *testing.T) {
	for flags, want := range map[string]string{
		"algorithm=mb-adm:on-loss=hold loss=20%": "wrong answer",
		"algorithm=diffusion":                    "wrong answer",
		// Each half gives the other up, and settles by itself.
		"algorithm=relaxed-admm scheduler=sync:give-up=5ms fault=partition:agents=0+1+2,for=150ms": "too early",
	} {
		r := runFlags(t, flags+" agents=6 graph=ring stop=local")
		if r.Status != bench.Stopped || r.Reached() || !(r.Error > 1e-6) || !strings.Contains(r.Cause, "above --tol") || !strings.Contains(r.Cause, want) {
			t.Errorf("%s: %s with an error of %g. %s", flags, r.Status, r.Error, r.Cause)
		}
	}
}

func TestTheDefaultDiameterBoundsTheNetworksThroughTheRun(t *testing.T) {
	for flags, want := range map[string]int{
		"graph=ring": 4, "graph=path": 8, "graph=ring scheduler=sync:give-up=1s": 8, "graph=path algorithm=async-admm": 2,
	} {
		if got := prepare(t, flags+" agents=9 stop=local").Experiment.Stop; got != fmt.Sprint("local:diameter=", want) {
			t.Errorf("%s: got %s, want a diameter of %d", flags, got, want)
		}
	}
}

// mute is an agent that sends nothing.
type mute struct{ actor.Agent }

func (mute) Step(*actor.Inbox, *actor.Outbox) {}

func TestTheRuleRefusesWhereLevelsCannotTravel(t *testing.T) {
	requireRefusal(t, "stop=local algorithm=push-sum graph=ring directed=true", "one-way links")
	requireRefusal(t, "stop=local algorithm=censored-admm:decay=1", "falls silent")
	requireRefusal(t, "stop=local:diameter=70000", "2 bytes")
	_, err := prepare(t, "stop=local agents=3").RunOn(t.Context(), func(ctx context.Context, cfg actor.Config) (*actor.Outcome, error) {
		newAgent := cfg.NewAgent
		cfg.NewAgent = func(agent int) actor.Agent { return mute{newAgent(agent)} }
		return actor.Run(ctx, cfg)
	})
	if _, isInput := errors.AsType[*bench.InputError](err); !isInput || !strings.Contains(err.Error(), "agent 0 has sent nothing to 1 in 501 steps") {
		t.Errorf("a method that sends nothing gives %v", err)
	}
}
