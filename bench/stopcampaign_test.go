package bench_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/origin"
)

var stopRuns = flag.Int("stop.runs", 20, "random runs under --stop local")

// drawStopping returns the flags of an exact method under loss that lasts, delay, and outages that end.
// It draws again if the method refuses the setting, or warns of it.
func drawStopping(t *testing.T, seed int) string {
	r := rand.New(rand.NewPCG(uint64(seed), 0))
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	var methods []string
	for _, e := range algorithms.Catalogue() {
		for _, scheduler := range e.Schedulers {
			if !e.Exact || origin.IsUsers(origin.Algorithm, e.Name) {
				continue
			}
			name := e.Problem
			switch e.Class {
			case problem.ClassConsensus:
				name = pick("least-squares", "average", "ridge", "lasso", "box", "logistic", "huber")
			case problem.ClassCoupled:
				name = pick(name, name, "dispatch", "qp")
			}
			methods = append(methods, fmt.Sprintf("algorithm=%s scheduler=%s problem=%s", e.Name, scheduler, name))
		}
	}
	for {
		flags := fmt.Sprintf("%s seed=%d agents=%d graph=%s tol=%s rounds=100000 delay=%s loss=%s", pick(methods...), seed, 2+r.IntN(15),
			pick("ring", "path", "star", "complete", "barabasi-albert"), pick("1e-3", "1e-6"), pick("0s", "2ms", "exp:mean=3ms"),
			pick(fmt.Sprint(5+r.IntN(46), "%"), fmt.Sprintf("burst:rate=%d%%,length=%d", 10+r.IntN(31), 2+r.IntN(19))))
		for range 1 + r.IntN(2) {
			outage := pick("link-down:agents=1", "partition:fraction=0.5", "crash:state=keep,agents=0", "pause:agents=1", "flap:up=10ms,down=5ms")
			flags += fmt.Sprintf(" fault=%s,at=%dms,for=%dms", outage, r.IntN(200), 1+r.IntN(300))
		}
		s, err := bench.Prepare(fromFlags(t, flags), nil)
		if err == nil && !slices.ContainsFunc(s.Notes, func(note string) bool { return strings.Contains(note, s.Algorithm.Name) }) {
			return flags
		}
	}
}

// With -v it logs the figures of docs/stopping.md.
func TestEveryAgentHaltsInRandomRunsAndAHaltAboveTheToleranceIsToldAsThat(t *testing.T) {
	var overTol, lateness []float64
	for seed := 1; seed <= *stopRuns; seed++ {
		flags := drawStopping(t, seed)
		r := runFlags(t, flags+" stop=local")
		if r.Status != bench.Stopped || len(r.Halted) < r.Agents {
			t.Errorf("%s: %s, and %d agents halted. %s", flags, r.Status, len(r.Halted), r.Cause)
			continue
		}
		ratio := r.Error / *r.Experiment.Tol
		overTol = append(overTol, ratio)
		switch above := ratio > 1; {
		case above != strings.Contains(r.Cause, "above --tol") || above == r.Reached():
			t.Errorf("%s: the error is %g times the tolerance. %s", flags, ratio, r.Cause)
		case above:
			t.Logf("%s: %s", flags, r.Cause)
		default:
			lateness = append(lateness, float64(r.Rounds)/float64(r.Rounds-r.Late.Rounds))
		}
	}
	if len(lateness) == 0 {
		t.Fatal("no run stopped within the tolerance")
	}
	slices.Sort(lateness)
	t.Logf("%d runs stopped, %d within the tolerance; the worst error is %.3g times it; rounds over those needed: median %.2f, 95th percentile %.2f",
		len(overTol), len(lateness), slices.Max(overTol), lateness[len(lateness)/2], lateness[len(lateness)*95/100])
}
