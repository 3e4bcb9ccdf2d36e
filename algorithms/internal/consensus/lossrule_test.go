package consensus_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/methodtest"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/testenv"
)

// withFlags returns the experiment of flags written as key=value. A value that
// starts with public/ names a public data set.
func withFlags(t *testing.T, flags string) (e bench.Experiment) {
	t.Helper()
	for _, flag := range strings.Fields(flags) {
		key, value, _ := strings.Cut(flag, "=")
		if name, public := strings.CutPrefix(value, "public/"); public {
			value = testenv.Data(t, name)
		}
		if err := e.Set(key, value); err != nil {
			t.Fatal(err)
		}
	}
	return e
}

func mustPrepare(t *testing.T, e bench.Experiment) *bench.Setup {
	t.Helper()
	setup, err := bench.Prepare(e, nil)
	if err != nil {
		t.Fatal(err)
	}
	return setup
}

// lossScript returns a loss model that drops the lines round,from,to.
func lossScript(t *testing.T, lines string) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "drops.csv")
	if err := os.WriteFile(file, []byte("round,from,to\n"+lines), 0o600); err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("script:file=%q", file)
}

// everyIterate runs 40 rounds, and returns all the agents' estimates after each, end to end.
func everyIterate(t *testing.T, e bench.Experiment) (iterates []float64, r *bench.Result) {
	t.Helper()
	e.Rounds, e.Tol = 40, new(0.0)
	r = methodtest.MustRun(t, e, bench.Observer{Round: func(p *bench.Progress) error {
		iterates = append(iterates, slices.Concat(p.Estimates...)...)
		return nil
	}})
	return iterates, r
}

func wantSameIterates(t *testing.T, got, want []float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return floating.Near(a, b, 1e-11) }) {
		t.Errorf("the iterates differ; the last are %v and %v", got[len(got)-1], want[len(want)-1])
	}
}

// hold keeps the papers' own variables, and the golden files check it.
func TestWithNoFaultWaveAndRelaxAreThePublishedMethods(t *testing.T) {
	together := []string{"sync", "async", "async:tau=1 delay=exp:mean=3ms loss=20%"} // resends hide the loss
	for _, c := range []struct {
		method            string
		rules, schedulers []string
	}{
		{"mb-adm:mu=2,beta=1.3", []string{"relax", "wave"}, together},
		{"mb-adm:mu=2,beta=0.4", []string{"relax", "wave"}, together},
		{"tb-adm:c=2", []string{"relax", "wave"}, together},
		{"inexact-admm:c=2", []string{"relax", "wave"}, together},
		{"d-admm:rho=3", []string{"wave"}, []string{"color"}},
		{"sequential-admm:rho=3", []string{"wave"}, []string{"color"}},
	} {
		for _, cost := range []string{"least-squares", "lasso", "logistic"} {
			for _, scheduler := range c.schedulers {
				flags := "graph=barabasi-albert:m=2 agents=7 problem=" + cost + " scheduler=" + scheduler + " algorithm=" + c.method
				want, _ := everyIterate(t, withFlags(t, flags+",on-loss=hold"))
				for _, rule := range c.rules {
					t.Run(flags+" "+rule, func(t *testing.T) {
						got, r := everyIterate(t, withFlags(t, flags+",on-loss="+rule))
						wantSameIterates(t, got, want)
						if r.RelaxedFromRound != 0 {
							t.Errorf("it is said to relax in round %d", r.RelaxedFromRound)
						}
					})
				}
			}
		}
	}
}

func TestUnderColorRelaxIsRelaxedADMMWithTwiceMu(t *testing.T) {
	const flags = "graph=ring agents=7 scheduler=color loss=20% algorithm="
	got, r := everyIterate(t, withFlags(t, flags+"mb-adm:mu=2,beta=1.3,alpha=0.8"))
	want, _ := everyIterate(t, withFlags(t, flags+"relaxed-admm:rho=4,alpha=0.8"))
	wantSameIterates(t, got, want)
	if r.RelaxedFromRound != 1 {
		t.Errorf("it is said to relax in round %d", r.RelaxedFromRound)
	}
}

func TestResultAndSummarySayWhenRelaxBecameRelaxedADMM(t *testing.T) {
	for _, clock := range []string{"virtual", "real"} {
		// What is lost in round 7 is missed in round 8.
		for rule, want := range map[string]int{"relax": 8, "wave": 0} {
			e := withFlags(t, "graph=ring agents=6 rounds=12 clock="+clock+" algorithm=mb-adm:on-loss="+rule)
			e.Loss = []string{lossScript(t, "7,2,3\n")}
			r := methodtest.MustRun(t, e)
			summary := mustPrepare(t, e).Explain(r)
			said := strings.Contains(summary, "relaxed ADMM") && strings.Contains(summary, "round 8")
			if r.RelaxedFromRound != want || said != (want > 0) {
				t.Errorf("%s on the %s clock: round %d, want %d; %s", rule, clock, r.RelaxedFromRound, want, summary)
			}
		}
	}
}

func TestDefaultRulesComeThroughRestartsAndGiveUps(t *testing.T) {
	for method, scheduler := range map[string]string{
		"mb-adm": "sync", "mb-adm:on-loss=relax": "async", "mb-adm:on-loss=wave": "async", "tb-adm": "sync", "inexact-admm": "async", "d-admm": "color",
	} {
		for _, faults := range []string{
			" fault=crash:agents=2,at=5ms,for=1us,state=forget",
			":give-up=8ms fault=crash:agents=2,at=5ms,for=60ms,state=forget",
			":give-up=8ms fault=partition:agents=0+1,at=5ms,for=60ms loss=10%",
			":give-up=8ms fault=churn:up=20ms,down=10ms,state=forget,for=200ms",
			":give-up=8ms fault=link-down:links=0-1,at=5ms",
		} {
			wantOptimum(t, withFlags(t, "graph=ring agents=6 tol=1e-8 algorithm="+method+" scheduler="+scheduler+faults))
		}
	}
}

func TestALinkThatIsGivenUpComesBackGently(t *testing.T) {
	// The ring is at its optimum, with no flow from 0 to 1, when that link returns in round 401.
	r := methodtest.MustRun(t, withFlags(t, "graph=ring agents=6 scheduler=sync:give-up=5ms fault=link-down:links=0-1,for=400ms rounds=450 tol=0"))
	for _, p := range r.Trace[395:] {
		if !(p.Error < 1e-8) {
			t.Fatalf("the error is %g in round %d", p.Error, p.Round)
		}
	}
}

func TestDefaultRulesConvergeWhereHealDiverges(t *testing.T) {
	everySecondRound := func(int, int) int { return 2 }
	upThenDown := func(from, to int) int {
		if from < to {
			return 1
		}
		return 2
	}
	const wine = " data=public/winequality-red.csv"
	for _, c := range []struct {
		methods, flags string
		lostIn         func(from, to int) (round int) // of every two
	}{
		{"mb-adm", "graph=path agents=2 data=public/diabetes.tab.txt fault=flap:up=1ms,down=1ms", nil},
		{"mb-adm", "graph=public/Geant2012.gml deal=sorted scheduler=sync:deadline=2ms delay=20ms" + wine, nil},
		{"mb-adm tb-adm", "graph=public/Geant2012.gml" + wine, everySecondRound},
		{"mb-adm tb-adm", "graph=public/Abilene.gml" + wine, everySecondRound},
		{"mb-adm tb-adm", "graph=ring agents=50", everySecondRound},
		{"d-admm", "graph=ring agents=50", upThenDown},
	} {
		for _, method := range strings.Fields(c.methods) {
			t.Run(method+" "+c.flags, func(t *testing.T) {
				e := withFlags(t, c.flags)
				if c.lostIn != nil {
					var lines strings.Builder
					g := mustPrepare(t, e).Graph
					for from := range g.Len() {
						for _, to := range g.Neighbors(from) {
							fmt.Fprintf(&lines, "%d,\"%s\",\"%s\"\n", c.lostIn(from, to), g.Name(from), g.Name(to))
						}
					}
					e.Loss = []string{lossScript(t, lines.String()) + ",period=2"}
				}
				for algorithm, want := range map[string]bench.Status{method: bench.Converged, method + ":on-loss=heal": bench.Diverged} {
					e.Algorithm = algorithm
					if r := methodtest.MustRun(t, e); r.Status != want {
						t.Errorf("%s is %s after %d rounds, want %s", algorithm, r.Status, r.Rounds, want)
					}
				}
			})
		}
	}
}

func TestAFlexibleWorkerIsHeardThoughEveryReplyToANewValueIsLost(t *testing.T) {
	for _, method := range []string{"flexible-admm", "flexible-linearized-admm"} {
		e := withFlags(t, "agents=8 graph=ring algorithm="+method)
		e.Loss = []string{lossScript(t, "1,hub,7\n2,7,hub\n") + ",period=2"}
		wantOptimum(t, e)
	}
}

func TestRelaxConvergesOnAFlappingPairAtEverySeed(t *testing.T) {
	for seed := range 5 {
		wantOptimum(t, withFlags(t, fmt.Sprint("graph=path agents=2 data=public/diabetes.tab.txt fault=flap:up=1ms,down=1ms seed=", seed+1)))
	}
}

func TestRelaxConvergesWhenEveryMessageIsSevenRoundsLate(t *testing.T) {
	testenv.Long(t)
	for _, graph := range []string{
		"path agents=2", "path agents=8", "ring agents=20", "star agents=12", "grid agents=16", "complete agents=8", "regular agents=20",
		"geometric:radius=0.4 agents=25", "public/Abilene.gml", "public/Geant2012.gml", "public/karate.gml",
	} {
		for _, cost := range []string{"least-squares", "lasso", "logistic", "huber"} {
			wantOptimum(t, withFlags(t, "scheduler=sync:deadline=2ms delay=20ms problem="+cost+" graph="+graph))
		}
	}
}

func TestDefaultBetaAndAlphaSuitTheRuleAndTheScheduler(t *testing.T) {
	// On an even ring ν = 2, so 1.25/ν = 0.625.
	for flags, want := range map[string][2]float64{
		"algorithm=mb-adm:mu=1":                              {0.625, 0.625},
		"algorithm=mb-adm:mu=1 scheduler=sync:deadline=1ms":  {0.625, 0.625},
		"algorithm=mb-adm:mu=1 scheduler=async":              {0.625, 0.625},
		"algorithm=mb-adm:mu=2,beta=0.6":                     {0.6, 0.3},
		"algorithm=mb-adm:mu=1,beta=0.95":                    {0.95, 0.9},
		"algorithm=mb-adm:mu=1,beta=0.95 scheduler=async":    {0.95, 0.7},
		"algorithm=tb-adm:on-loss=relax":                     {0, 0.5},
		"algorithm=inexact-admm:on-loss=relax":               {0, 0.5},
		"algorithm=mb-adm:mu=1,on-loss=wave":                 {0.5, 0},
		"algorithm=mb-adm:mu=1,on-loss=heal":                 {0.625, 0},
		"algorithm=mb-adm:mu=1,on-loss=heal scheduler=async": {0.5, 0},
	} {
		used := mustPrepare(t, withFlags(t, "graph=ring agents=6 "+flags)).Experiment.Algorithm
		if !floating.Near(testenv.NumberIn(used, "beta"), want[0], 1e-9) || !floating.Near(testenv.NumberIn(used, "alpha"), want[1], 1e-9) {
			t.Errorf("%s: got %s, want beta and alpha %v", flags, used, want)
		}
	}
}

func TestUnsafeRulesAndParametersGetAWarning(t *testing.T) {
	for algorithm, want := range map[string]string{
		"mb-adm": "", "mb-adm:on-loss=wave": "", "tb-adm": "", "d-admm": "",
		"mb-adm:on-loss=heal":               "can diverge when both directions",
		"d-admm:on-loss=heal":               "on-loss=wave is the safe rule",
		"mb-adm:on-loss=wave,mu=1,beta=0.6": "proved up to 0.5",
		"mb-adm:alpha=1":                    "below 1",
		"tb-adm:alpha=0.8":                  "alpha is not used",
	} {
		notes := strings.Join(mustPrepare(t, smallNetwork(algorithm)).Notes, "\n")
		if !strings.Contains(notes, want) || want == "" && notes != "" {
			t.Errorf("%s: got the notes %q, want %q", algorithm, notes, want)
		}
	}
}

func TestARelaxedStepDoesNotAllocate(t *testing.T) {
	e := withFlags(t, "graph=ring agents=6 loss=50% rounds=5 tol=0")
	r := methodtest.RunWrapped(t, e, func(a actor.Agent) actor.Agent { return methodtest.AllocationCounter{Agent: a, T: t} })
	if r.RelaxedFromRound != 2 {
		t.Errorf("it relaxed in round %d", r.RelaxedFromRound)
	}
}

// BenchmarkLossRules runs 200 rounds of 200 agents at 20% loss.
func BenchmarkLossRules(b *testing.B) {
	for _, rule := range []string{"relax", "wave", "heal", "hold"} {
		b.Run(rule, func(b *testing.B) {
			setup, err := bench.Prepare(bench.Experiment{
				Algorithm: "mb-adm:on-loss=" + rule, Agents: 200, Loss: []string{"20%"}, Rounds: 200, Tol: new(0.0),
			}, nil)
			if err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				if _, err := setup.Run(b.Context()); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
