package theory

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
)

// fixedTable gives every seed the same problem, so that seeds differ only in their losses.
func fixedTable(string) ([]byte, error) {
	table := []byte("u,v,y\n")
	for i := range 200 {
		table = fmt.Appendf(table, "%d,%d,%d\n", i%7, 4*(i%7)+i*i%11, 2*(i%7)-i*i%11+i%3)
	}
	return table, nil
}

// On a ring the scatter of the runs outlasts the error of their mean, and they take up to a third longer.
func TestOnAGridThePredictedRoundsUnderLossAreWithinATenthOfTheMedian(t *testing.T) {
	for _, e := range []bench.Experiment{
		{Algorithm: "relaxed-admm", Loss: []string{"20%"}},
		{Algorithm: "relaxed-admm:alpha=0.6", Loss: []string{"50%"}, Problem: "ridge", Scheduler: "color"},
		{Algorithm: "relaxed-admm", Loss: []string{"30%", "40%"}, Delay: []string{"exp:mean=5ms"}},
		{Algorithm: "mb-adm:on-loss=relax", Loss: []string{"40%"}},
		{Algorithm: "tb-adm:on-loss=wave", Loss: []string{"40%"}},
	} {
		e.Graph, e.Agents, e.Data = "grid", 16, "table.csv"
		a := must(Analyze(e, fixedTable))
		var rounds []int
		for seed := range uint64(7) {
			e.Seed = &seed
			rounds = append(rounds, must(must(bench.Prepare(e, fixedTable)).Run(t.Context())).Rounds)
		}
		slices.Sort(rounds)
		median := float64(rounds[len(rounds)/2])
		if a.PredictedRoundsUnderLoss == nil {
			t.Errorf("%s: no prediction: %v", e.Command(), a.Omitted)
		} else if got := *a.PredictedRoundsUnderLoss; !floating.Near(float64(got), median, median/10) {
			t.Errorf("%s: predicted %d rounds, and the runs took %v", e.Command(), got, rounds)
		}
	}
}

func TestNoRoundsArePredictedWhereTheArgumentDoesNotHold(t *testing.T) {
	for _, c := range []struct{ key, value, reason string }{
		{"loss", "burst", "independent loss"},
		{"loss", "20%:links=0-1", "every link"},
		{"loss", "20%:for=5ms", "all the time"},
		{"loss", "100%", "every message"},
		{"algorithm", "mb-adm:on-loss=heal", "on-loss=relax"},
		{"algorithm", "auto-admm", "relaxed-admm"},
		{"algorithm", "relaxed-admm:compress=adaptive", "not compressed"},
		{"algorithm", "relaxed-admm:alpha=3", "diverges"},
		{"loss", "1e-6", "published form"},
		{"problem", "logistic", "quadratic"},
		{"problem", "ridge:lower=0", "no bounds"},
		{"scheduler", "async", "under sync"},
		{"scheduler", "sync:deadline=1ms", "no deadline"},
		{"fault", "noise", "no other --fault"},
		{"rounds", "5", "after 5 rounds"},
		{"tol", "0", "tolerance is 0"},
	} {
		e := bench.Experiment{Algorithm: "mb-adm:on-loss=relax", Graph: "ring", Agents: 8}
		if c.key != "loss" {
			e.Loss = []string{"20%"}
		}
		if err := e.Set(c.key, c.value); err != nil {
			t.Fatal(err)
		}
		a := must(Analyze(e, nil))
		if why := a.Omitted["predicted_rounds_under_loss"]; a.PredictedRoundsUnderLoss != nil || !strings.Contains(why, c.reason) {
			t.Errorf("--%s %s: the reason is %q, want one with %q", c.key, c.value, why, c.reason)
		}
	}
}
