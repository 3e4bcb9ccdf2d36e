package bench_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
)

func requireRefusal(t *testing.T, flags, words string) {
	t.Helper()
	_, err := bench.Run(t.Context(), fromFlags(t, flags))
	if _, isInput := errors.AsType[*bench.InputError](err); !isInput || !strings.Contains(err.Error(), words) {
		t.Errorf("%s: got %v, want a refusal with %q", flags, err, words)
	}
}

func TestLiarsAreLeftOutAndTheRestAreMeasuredAgainstTheirOwnOptimum(t *testing.T) {
	flags := "agents=4 graph=ring problem=average data=" + tableFile(t, "value\n1\n2\n30\n6\n")
	var first []float64 // push-sum starts each agent at its own value
	r := runFlags(t, flags+" algorithm=push-sum rounds=1 fault=byzantine:agents=2", bench.Observer{Round: func(p *bench.Progress) error {
		if !slices.Equal(p.Lying, []bool{false, false, true, false}) {
			t.Errorf("in round %d these lie: %v", p.Round, p.Lying)
		}
		return nil
	}})
	var honest, worst float64
	for _, name := range []string{"0", "1", "3"} {
		first = append(first, r.Estimates[name][0])
		honest += r.Estimates[name][0] / 3
	}
	var squares float64
	for _, x := range first {
		squares, worst = squares+(x-honest)*(x-honest), max(worst, math.Abs(x-honest))
	}
	if r.MeasuredAgainst != bench.AgainstHonest || !slices.Equal(r.Liars, []string{"2"}) || !floating.Near(r.Optimum[0], honest, 1e-12) {
		t.Errorf("measured against the %s %v with the liars %v, want %v", r.MeasuredAgainst, r.Optimum, r.Liars, honest)
	}
	if want := math.Sqrt(squares/3) / honest; !floating.Near(r.Error, want, 1e-12) || !floating.Near(r.WorstError, worst/honest, 1e-12) {
		t.Errorf("the errors are %v and at worst %v, want %v and %v", r.Error, r.WorstError, want, worst/honest)
	}
}

func TestTheVerdictNamesTheLiars(t *testing.T) {
	for attack, want := range map[string]bench.Status{"constant": bench.Biased, "noise": bench.Floor, "flip,size=10": bench.Diverged} {
		r := runFlags(t, "agents=6 graph=ring rounds=600 fault=byzantine:agents=4,attack="+attack)
		if r.Status != want || !strings.Contains(r.Cause, "the lies of agent 4") {
			t.Errorf("%s: %s, want %s. %s", attack, r.Status, want, r.Cause)
		}
	}
}

func TestAnAgentThatStopsLyingCountsLikeAnyOther(t *testing.T) {
	r := runFlags(t, "agents=6 graph=ring algorithm=relaxed-admm fault=byzantine:agents=4,at=10ms,for=5ms", bench.Observer{Round: func(p *bench.Progress) error {
		if lying := p.Lying != nil && p.Lying[4]; lying != (10 <= p.Round && p.Round < 15) {
			t.Errorf("in round %d these lie: %v", p.Round, p.Lying)
		}
		return nil
	}})
	requireConverged(t, r)
	if r.MeasuredAgainst != bench.AgainstOptimum || !slices.Equal(r.Liars, []string{"4"}) {
		t.Errorf("measured against the %s, with the liars %v", r.MeasuredAgainst, r.Liars)
	}
}

func TestLiesThatCannotBeToldOrMeasuredAreRefused(t *testing.T) {
	requireRefusal(t, "agents=2 fault=byzantine:agents=0 fault=byzantine:agents=1", "every agent lies")
	requireRefusal(t, "agents=4 algorithm=relaxed-admm:compress=adaptive fault=byzantine", "only integers")
	requireRefusal(t, "agents=4 graph=ring fault=byzantine:links=0>1", "agents=")
	requireRefusal(t, "agents=4 fault=byzantine:size=-1", "standard deviation")
}

func TestALullBetweenRareErrorsDoesNotPassForConvergence(t *testing.T) {
	// About one message in 200 rounds is struck, and the method recovers in 60.
	for seed := 1; seed <= 3; seed++ {
		flags := fmt.Sprint("agents=6 graph=ring algorithm=relaxed-admm rounds=1000 fault=noise:sd=1,p=0.0004 seed=", seed)
		if first, settled := runFlags(t, flags+" stop=first"), runFlags(t, flags); first.Status != bench.Converged || settled.Status == bench.Converged {
			t.Errorf("seed %d: it is %s at first, and then %s in round %d", seed, first.Status, settled.Status, settled.Rounds)
		}
	}
}

func TestLiesAreNamedWhereTheyOutweighAMethodsOwnBias(t *testing.T) {
	const flags = "algorithm=fedavg agents=6 problem=ridge rounds=2000"
	honest := runFlags(t, flags)
	if honest.Status != bench.Biased {
		t.Fatalf("with no liar it is %s", honest.Status)
	}
	for _, stop := range []string{"settled", "local"} {
		r := runFlags(t, flags+" fault=byzantine:agents=1,attack=constant,size=100 stop="+stop)
		if r.Error < 10*honest.Error || !strings.Contains(r.Cause, "the lies of agent 1") || !strings.Contains(r.Cause, "by itself") {
			t.Errorf("--stop %s: the error is %g, and %g with no liar: %s", stop, r.Error, honest.Error, r.Cause)
		}
	}
	if r := runFlags(t, flags+" loss=0.2"); strings.Contains(r.Cause, "loss") {
		t.Errorf("loss costs only time, with an error of %g for %g, yet: %s", r.Error, honest.Error, r.Cause)
	}
}

// With no row of a class left, a classifier's intercept has no optimum.
func TestAgentsWithNoOptimumOfTheirOwnAreMeasuredAgainstThatOfAll(t *testing.T) {
	data := " graph=complete agents=3 rounds=60 algorithm=relaxed-admm data=" + tableFile(t, "u,label\n1,a\n4,a\n2,a\n6,a\n3,b\n5,b\n")
	for _, problem := range []string{"problem=logistic", "problem=softmax"} {
		whole := runFlags(t, problem+data)
		for _, fault := range []string{" fault=byzantine:agents=2", " fault=crash:agents=2,at=5ms scheduler=sync:give-up=5ms"} {
			r, err := bench.Run(t.Context(), fromFlags(t, problem+data+fault))
			if err != nil {
				t.Errorf("%s%s: %v", problem, fault, err)
			} else if r.MeasuredAgainst != bench.AgainstOptimum || !slices.Equal(r.Optimum, whole.Optimum) || !strings.Contains(r.Cause, "no optimum of their own") {
				t.Errorf("%s%s: measured against the %s %v, want %v: %s", problem, fault, r.MeasuredAgainst, r.Optimum, whole.Optimum, r.Cause)
			}
		}
	}
}
