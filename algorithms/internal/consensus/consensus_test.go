package consensus_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/internal/methodtest"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/testenv"
	"github.com/admmsim/admmsim/internal/trait"
)

// sublinear are the methods with a shrinking step, which no tolerance suits.
var sublinear = []string{"subgradient", "dual-averaging"}

// smallNetwork is an experiment on an irregular graph of six agents.
func smallNetwork(algorithm string) bench.Experiment {
	return bench.Experiment{Algorithm: algorithm, Graph: "barabasi-albert:m=2", Agents: 6, Tol: new(1e-8)}
}

func forEachConsensusMethod(t *testing.T, test func(*testing.T, algorithms.Entry)) {
	for _, entry := range algorithms.Catalogue() {
		if entry.Class == problem.ClassConsensus {
			t.Run(entry.Name, func(t *testing.T) { test(t, entry) })
		}
	}
}

// wantOptimum requires an error of 1e-8. A sublinear method's error falls as
// 1/√k, so sixteen times the rounds must come near a quarter of it.
func wantOptimum(t *testing.T, e bench.Experiment) {
	t.Helper()
	if e.Algorithm == "diffusion" || e.Algorithm == "fedavg" {
		wantErrorInProportionToStep(t, e)
		return
	}
	if !slices.Contains(sublinear, e.Algorithm) {
		if r := methodtest.MustRun(t, e); r.Status != bench.Converged {
			t.Errorf("%s: %s after %d rounds, with an error of %.2g", e.Command(), r.Status, r.Rounds, r.Error)
		}
		return
	}
	e.Rounds = 800
	r := methodtest.MustRun(t, e)
	if r.Status != bench.Converged && !(r.Error < r.Trace[50].Error/2.5) {
		t.Errorf("%s: the error went from %.2g to %.2g", e.Command(), r.Trace[50].Error, r.Error)
	}
}

// wantErrorInProportionToStep requires that a quarter of the step leaves about a quarter of the error.
func wantErrorInProportionToStep(t *testing.T, e bench.Experiment) {
	t.Helper()
	e.Rounds = 700
	long := methodtest.MustRun(t, e)
	e.Algorithm += fmt.Sprint(":step=", testenv.NumberIn(long.Experiment.Algorithm, "step")/4)
	e.Rounds *= 4
	short := methodtest.MustRun(t, e)
	fall := 2.5
	if strings.HasPrefix(e.Algorithm, "fedavg") && e.Asynchronous() {
		fall = math.Sqrt(fall) // the hub averages a sample of the workers, whose noise goes as √step
	}
	if short.Status != bench.Converged && !(short.Error < long.Error/fall) {
		t.Errorf("%s: the error went from %.2g to %.2g", e.Command(), long.Error, short.Error)
	}
}

// warnsOfScheduler reports whether the method says that it is not meant for the experiment's scheduler.
func warnsOfScheduler(t *testing.T, e bench.Experiment) bool {
	t.Helper()
	setup, err := bench.Prepare(e, nil)
	if err != nil {
		t.Fatal(err)
	}
	return slices.ContainsFunc(setup.Notes, func(note string) bool { return strings.Contains(note, "agents that step together") })
}

// takes reads what an entry says of the problems that it takes.
func takes(t *testing.T, entry algorithms.Entry, name string) bool {
	switch {
	case entry.Needs.Words == "":
		return true
	case strings.HasPrefix(entry.Needs.Words, "average only"):
		return name == "average"
	case strings.HasPrefix(entry.Needs.Words, "smooth costs only"):
		return name != "lasso" && name != "box"
	}
	t.Fatalf("teach this test what %q means", entry.Needs.Words)
	return false
}

func TestEveryConsensusEntryIsTrue(t *testing.T) {
	forEachConsensusMethod(t, func(t *testing.T, entry algorithms.Entry) {
		t.Parallel()
		t.Run("problems", func(t *testing.T) {
			for _, p := range problem.Catalogue() {
				e := smallNetwork(entry.Name)
				if e.Problem = p.Name; p.Name == "softmax" {
					e.Problem += ":l2=10" // as well conditioned as the others
				}
				if p.Class == problem.ClassConsensus && takes(t, entry, p.Name) {
					wantOptimum(t, e)
				} else {
					methodtest.WantRefusal(t, e, " --")
				}
			}
		})
		t.Run("schedulers", func(t *testing.T) {
			for _, scheduler := range []algorithms.Scheduler{algorithms.Sync, algorithms.Color, algorithms.Async, algorithms.Free} {
				e := smallNetwork(entry.Name)
				e.Scheduler, e.Delay = string(scheduler), []string{"exp:mean=2ms"}
				switch {
				case !slices.Contains(entry.Schedulers, scheduler):
					methodtest.WantRefusal(t, e, entry.Refusal+"; use --scheduler")
				case !warnsOfScheduler(t, e):
					wantOptimum(t, e)
				case scheduler == algorithms.Async: // with tau=1 the agents do step together
					e.Scheduler = "async:tau=1"
					wantOptimum(t, e)
				}
			}
		})
		t.Run("loss", func(t *testing.T) {
			for _, scheduler := range entry.Schedulers {
				e := smallNetwork(entry.Name)
				e.Scheduler, e.Loss = string(scheduler), []string{"0.2"}
				if warnsOfScheduler(t, e) {
					continue
				}
				if entry.Exact {
					wantOptimum(t, e)
					continue
				}
				e.Rounds = 1000
				r := methodtest.MustRun(t, e)
				unfinished := r.Status == bench.Unfinished
				if !(r.Error >= 1e-4) || entry.Name != "diffusion" && unfinished != slices.Contains(sublinear, entry.Name) {
					t.Errorf("it is said not to be exact under loss, and is %s with an error of %.2g", r.Status, r.Error)
				}
			}
		})
	})
}

func TestEveryConsensusMethodRunsWithNoOtherFlag(t *testing.T) {
	forEachConsensusMethod(t, func(t *testing.T, entry algorithms.Entry) {
		t.Parallel()
		r := methodtest.MustRun(t, bench.Experiment{Algorithm: entry.Name, Tol: new(0.1)})
		if r.Status != bench.Converged {
			t.Errorf("%s, with an error of %.2g", r.Status, r.Error)
		}
	})
}

func TestAnAgentAloneFindsItsOwnOptimum(t *testing.T) {
	forEachConsensusMethod(t, func(t *testing.T, entry algorithms.Entry) {
		e := bench.Experiment{Algorithm: entry.Name, Graph: "complete", Agents: 1, Tol: new(1e-8)}
		if entry.Problem == "least-squares" {
			e.Problem = "least-squares:rows=60" // as much data as a small network has
		}
		wantOptimum(t, e)
	})
}

func TestSurvivorsThatGiveUpReachTheirOwnOptimum(t *testing.T) {
	forEachConsensusMethod(t, func(t *testing.T, entry algorithms.Entry) {
		if !entry.Exact {
			return
		}
		e := smallNetwork(entry.Name)
		e.Scheduler = string(entry.Schedulers[0]) + ":give-up=100ms"
		e.Fault = []string{"crash:agents=5,at=10ms"}
		if r := methodtest.MustRun(t, e); r.Status != bench.Converged || r.MeasuredAgainst != bench.AgainstSurvivors {
			t.Errorf("%s against the %s, with an error of %.2g", r.Status, r.MeasuredAgainst, r.Error)
		}
	})
}

func TestExactMethodsConvergeWhenEverySecondRoundIsLost(t *testing.T) {
	forEachConsensusMethod(t, func(t *testing.T, entry algorithms.Entry) {
		if !entry.Exact || entry.Fragile&trait.Persistence != 0 {
			return
		}
		for _, graph := range []string{"barabasi-albert:m=2", "ring", "star"} {
			for _, loss := range []string{"recurring:period=2", "recurring:period=2,first=2"} {
				e := smallNetwork(entry.Name)
				e.Graph, e.Loss = graph, []string{loss}
				wantOptimum(t, e)
			}
		}
	})
}

func TestExactMethodsRecoverFromAnOutage(t *testing.T) {
	forEachConsensusMethod(t, func(t *testing.T, entry algorithms.Entry) {
		if entry.Exact {
			e := smallNetwork(entry.Name)
			e.Scheduler = string(entry.Schedulers[0]) + ":give-up=100ms"
			e.Fault = []string{"crash:agents=5,at=10ms,for=200ms"}
			wantOptimum(t, e)
		}
	})
}

func TestAConsensusStepDoesNotAllocate(t *testing.T) {
	forEachConsensusMethod(t, func(t *testing.T, entry algorithms.Entry) {
		e := smallNetwork(entry.Name)
		e.Rounds, e.Tol = 5, new(0.0)
		methodtest.RunWrapped(t, e, func(a actor.Agent) actor.Agent { return methodtest.AllocationCounter{Agent: a, T: t} })
	})
}

func TestLostMessageBiasesHoldButNotHeal(t *testing.T) {
	oneLoss := func(string) ([]byte, error) { return []byte("round,from,to\n2,0,1\n"), nil }
	for _, method := range []string{"mb-adm", "tb-adm", "d-admm", "sequential-admm", "inexact-admm"} {
		for rule, want := range map[string]bench.Status{"hold": bench.Biased, "skip": bench.Biased, "heal": bench.Converged} {
			e := smallNetwork(method + ":on-loss=" + rule)
			e.Loss = []string{"script:file=drops.csv"}
			setup, err := bench.Prepare(e, oneLoss)
			if err != nil {
				t.Fatal(err)
			}
			r, err := setup.Run(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			if r.Status != want || r.Messages.Dropped != 1 {
				t.Errorf("%s is %s after %d lost messages, want %s after one", e.Algorithm, r.Status, r.Messages.Dropped, want)
			}
		}
	}
}
