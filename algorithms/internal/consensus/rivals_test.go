package consensus_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/internal/methodtest"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/testenv"
	"github.com/admmsim/admmsim/internal/work"
)

var (
	exactRivals = []string{"robust-tracking", "admm-tracking-gradient", "newton-consensus", "self-healing", "async-primal-dual", "lt-admm"}
	otherRivals = []string{"push-pull", "nids", "censored-admm"}
)

func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// In averaging every curvature is 1. On a ring of 6 the eigenvalues of W run from −1/3 to 2/3, λ₂(D − A) = 1 and λmax(D + A) = 4.
func TestTheRivalsDefaultsOnARing(t *testing.T) {
	rootGap := math.Sqrt(1.0 / 3)
	for name, want := range map[string]map[string]float64{
		"robust-tracking":        {"step": 0.25},
		"push-pull":              {"step": 0.25},
		"admm-tracking-gradient": {"step": 0.3, "delta": rootGap / 0.3, "rho": 1, "alpha": 0.9},
		"newton-consensus":       {"step": 1, "floor": 0.001},
		"self-healing":           {"step": rootGap},
		"async-primal-dual":      {"step": 1.0 / 3, "eta": 0.5},
		"lt-admm":                {"step": rootGap / 5, "beta": 0.1, "rho": 1, "inner": 5},
		"nids":                   {"step": rootGap},
		"diffusion":              {"step": 0.1},
		"censored-admm":          {"c": 0.5, "threshold": 0.1, "decay": 1 - 0.4*rootGap},
	} {
		setup, err := bench.Prepare(bench.Experiment{Algorithm: name, Problem: "average", Graph: "ring", Agents: 6}, nil)
		if err != nil {
			t.Fatal(err)
		}
		for key, value := range want {
			if !floating.Near(testenv.NumberIn(setup.Experiment.Algorithm, key), value, 1e-9) {
				t.Errorf("%s, want %s=%g", setup.Experiment.Algorithm, key, value)
			}
		}
	}
}

func TestAsyncPrimalDualsDefaultHoldsAroundAHubOnPoissonClocks(t *testing.T) {
	mustConverge(t, bench.Experiment{
		Algorithm: "async-primal-dual", Graph: "star", Agents: 12, Tol: new(1e-4),
		Scheduler: "free", Compute: []string{"exp:mean=1ms"}, Delay: []string{"uniform:max=3ms"}, Loss: []string{"20%"},
	}, nil)
}

// A plain loop over the rule, outside the engine, converges at 50% and diverges at 70% too.
func TestSelfHealingDivergesUnderHeavyLoss(t *testing.T) {
	for loss, want := range map[string]bench.Status{"50%": bench.Converged, "70%": bench.Diverged} {
		e := bench.Experiment{Algorithm: "self-healing:step=0.3", Problem: "average", Graph: "ring", Agents: 12, Loss: []string{loss}}
		if r := methodtest.MustRun(t, e); r.Status != want {
			t.Errorf("%s: %s, want %s", e.Command(), r.Status, want)
		}
	}
}

func TestRobustTrackingWarnsWhereLatenessOnOneWayLinksDefeatsItsDefault(t *testing.T) {
	for _, e := range []bench.Experiment{
		{Scheduler: "free", Directed: true, Delay: []string{"6ms"}},
		{Scheduler: "sync:deadline=1ms", Directed: true, Delay: []string{"12ms"}},
		{Scheduler: "sync", Directed: true, Delay: []string{"12ms"}},
		{Scheduler: "free", Delay: []string{"1ms"}},
	} {
		e.Algorithm, e.Problem, e.Graph, e.Agents = "robust-tracking", "average", "ring", 3
		setup, err := bench.Prepare(e, nil)
		if err != nil {
			t.Fatal(err)
		}
		warned := strings.Contains(strings.Join(setup.Notes, " "), "far below its default")
		if r := methodtest.MustRun(t, e); warned != (r.Status == bench.Diverged) {
			t.Errorf("%s: %s, with the notes %q", e.Command(), r.Status, setup.Notes)
		}
	}
}

func TestTuningReachesEveryRivalsStep(t *testing.T) {
	for _, name := range append(otherRivals, exactRivals...) {
		tuning, err := work.Tune(t.Context(), bench.Experiment{Algorithm: name, Problem: "logistic:dim=2", Graph: "path", Agents: 6}, 1, work.SearchOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if best, given := tuning.Best.Rounds.Median, tuning.Given.Rounds.Median; !(best < given) {
			t.Errorf("%s takes %g rounds, and %s %g", tuning.Best.Algorithm, best, name, given)
		}
	}
}

func TestTheExactRivalsRecoverFromLostState(t *testing.T) {
	for _, name := range exactRivals {
		e := smallNetwork(name)
		e.Loss, e.Fault = []string{"0.2"}, []string{"churn:up=30ms,down=5ms,for=200ms,state=forget"}
		wantOptimum(t, e)
	}
}

func TestDirectedMethodsReachTheOptimumOnOneWayLinks(t *testing.T) {
	// Degrees differ, so neither matrix is doubly stochastic; 0 and 1 hear each other.
	arcs := writeFile(t, "arcs.txt", "0 1\n1 0\n1 2\n2 3\n3 4\n4 0\n0 2\n0 3\n")
	forEachConsensusMethod(t, func(t *testing.T, entry algorithms.Entry) {
		if !entry.Directed {
			return
		}
		for _, graph := range []string{arcs, "ring"} {
			e := bench.Experiment{Algorithm: entry.Name, Graph: graph, Agents: 5, Directed: true, Tol: new(1e-8)}
			wantOptimum(t, e)
			if entry.Exact {
				e.Scheduler, e.Loss = "sync:give-up=20ms", []string{"0.2"}
				e.Fault = []string{"crash:agents=1,at=10ms,for=60ms,state=forget"}
				wantOptimum(t, e)
			}
		}
	})
}

func TestUnderFlapSelfIsMixingOnATimeVaryingGraph(t *testing.T) {
	for _, c := range []struct{ name, problem string }{{"gradient-tracking:", "ridge"}, {"oreshkin:alpha=0,", "average"}} {
		for rule, exact := range map[string]bool{"self": true, "hold": false} {
			e := smallNetwork(c.name + "on-loss=" + rule)
			e.Problem, e.Fault, e.Rounds = c.problem, []string{"flap:up=10ms,down=4ms"}, 3000
			if r := methodtest.MustRun(t, e); exact && r.Status != bench.Converged || !exact && !(r.Error > 1e-4) {
				t.Errorf("%s is %s, with an error of %.2g", e.Algorithm, r.Status, r.Error)
			}
		}
	}
}

func TestCensoringSavesMessagesAndWithNoThresholdIsTBADM(t *testing.T) {
	plain := methodtest.MustRun(t, smallNetwork("tb-adm:c=2,on-loss=hold"))
	uncensored := methodtest.MustRun(t, smallNetwork("censored-admm:c=2,threshold=0"))
	if uncensored.Rounds != plain.Rounds || !floating.Near(uncensored.Error/plain.Error, 1, 1e-4) {
		t.Errorf("%d rounds and an error of %g, want %d and %g", uncensored.Rounds, uncensored.Error, plain.Rounds, plain.Error)
	}
	censored := methodtest.MustRun(t, smallNetwork("censored-admm:c=2,decay=0.9"))
	if all := int64(2 * censored.Edges * censored.Rounds); censored.Status != bench.Converged || censored.Messages.Sent > all*3/4 {
		t.Errorf("%s, with %d of %d messages sent", censored.Status, censored.Messages.Sent, all)
	}
}

func TestNewtonConsensusTakesFullStepsOnlyOnQuadraticCosts(t *testing.T) {
	e := smallNetwork("newton-consensus")
	for _, e.Problem = range []string{"huber", "huber:delta=1e-4", "logistic", "least-squares"} {
		used := mustPrepare(t, e).Experiment.Algorithm
		if fullStep := testenv.NumberIn(used, "step") == 1; fullStep != (e.Problem == "least-squares") {
			t.Errorf("%s: %s", e.Problem, used)
		}
	}
	e.Problem = "least-squares:rows=1,dim=8" // 6 rows in all
	methodtest.WantRefusal(t, e, "singular")
}

func TestNewtonConsensusConvergesOnCostsThatAreFlatFarAway(t *testing.T) {
	for _, task := range []string{
		"huber", "huber:delta=0.05", "huber:rows=2", "huber data=public/diabetes.tab.txt",
		"huber:delta=5 data=public/diabetes.tab.txt", "huber data=public/winequality-red.csv",
	} {
		t.Run(task, func(t *testing.T) {
			for _, graph := range []string{"complete agents=20", "complete agents=4", "star agents=12", "grid agents=16 loss=20%"} {
				wantOptimum(t, withFlags(t, "algorithm=newton-consensus rounds=3000 problem="+task+" graph="+graph))
			}
		})
	}
}
