package bench_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/testenv"
)

var (
	gridRuns = flag.Int("grid.runs", 30, "runs in the grid of statuses")
	gridSeed = flag.Int("grid.seed", 1, "seed of its first run")
)

var gridFaults = []string{
	"", "loss=30%", "loss=burst:rate=20%,length=10", "delay=exp:mean=5ms", "delay=20ms", "compute=exp:mean=1ms",
	"fault=duplicate:p=30%", "fault=jitter:max=10ms", "fault=bandwidth:rate=64kbit", "fault=noise:sd=1e-3", "fault=noise:sd=1e-7",
	"fault=quantize:bits=4", "fault=quantize:bits=12,rounding=stochastic", "fault=corrupt:p=5%", "fault=corrupt:p=5%,checksum=true",
	"fault=link-down:agents=1", "fault=link-down:agents=1,at=10ms,for=300ms", "fault=flap:up=1ms,down=1ms", "fault=flap:up=200ms,down=200ms",
	"fault=straggler:factor=10", "fault=pause:at=10ms,for=200ms", "fault=crash:at=10ms", "fault=crash:at=10ms,for=50ms",
	"fault=churn:up=50ms,down=10ms", "fault=churn:up=50ms,down=10ms,state=forget", "fault=partition:at=10ms", "fault=partition:at=10ms,for=100ms",
}

// gridCase is a small experiment.
type gridCase struct {
	bench.Experiment
	mayDiverge bool
}

// drawGridCase draws one of the main methods. One case in three has its penalty
// far off, to be slow, and one in six a rule for loss that is not exact.
func drawGridCase(t *testing.T, seed int) gridCase {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	data := func(name string) string { return testenv.Data(t, name) }
	method := pick("mb-adm", "mb-adm", "mb-adm", "tb-adm", "relaxed-admm", "d-admm", "async-admm")
	scheduler := pick("sync", "color", "async", "async:S=n,tau=1", "sync:deadline=2ms", "sync:give-up=30ms", "free")
	if method == "d-admm" {
		scheduler = "color"
	} else if _, err := bench.Prepare(bench.Experiment{Algorithm: method, Scheduler: scheduler, Agents: 2}, nil); err != nil {
		scheduler = "async" // not all of them run free
	}
	fault := pick(gridFaults...)
	c := gridCase{
		Experiment: fromFlags(t, fmt.Sprint("rounds=1500 seed=", seed, " algorithm=", method, " scheduler=", scheduler, " tol=", pick("1e-6", "1e-6", "1e-3"), " ", fault)),
		mayDiverge: fault == "fault=corrupt:p=5%",
	}
	c.Graph = pick(data("Abilene.gml"), data("Abilene.gml"), data("Heawood.dot"), data("Geant2012.gml"), "ring", "grid", "star", "path", "geometric:radius=0.6")
	if !strings.Contains(c.Graph, "/") {
		c.Agents = 4 + random.IntN(7)
	}
	if strings.Contains(fault, "agents=1") { // real graphs have names of their own
		c.Fault[0] = strings.Replace(c.Fault[0], "agents=1", "agents="+mustPrepare(t, bench.Experiment{Graph: c.Graph, Agents: c.Agents}).Graph.Name(1), 1)
	}
	c.Problem = pick("least-squares", "lasso", "logistic", "huber")
	switch {
	case random.IntN(3) > 0:
		c.Problem += ":dim=3"
	case c.Problem == "logistic":
		c.Data = data("heart_scale")
	default:
		c.Data = data("diabetes.tab.txt")
	}
	switch random.IntN(6) {
	case 0, 1:
		setup := mustPrepare(t, c.Experiment)
		key := setup.Algorithm.Penalty
		factor := []float64{1e-6, 1e-3, 1e-2, 1e2, 1e3, 1e6}[random.IntN(6)]
		c.Algorithm, c.mayDiverge = fmt.Sprint(method, ":", key, "=", factor*testenv.NumberIn(setup.Experiment.Algorithm, key)), true
	case 2:
		if strings.HasSuffix(method, "-adm") && scheduler != "color" {
			c.Algorithm, c.mayDiverge = method+":on-loss="+pick("hold", "skip"), true
		}
	}
	return c
}

// drawAnyMethod draws from the whole catalogue, with two faults at once.
func drawAnyMethod(t *testing.T, seed int) gridCase {
	random := rand.New(rand.NewPCG(uint64(seed), 1))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	methods := algorithms.Catalogue()
	for {
		method := methods[random.IntN(len(methods))]
		e := fromFlags(t, fmt.Sprint(
			"rounds=1000 agents=", 3+random.IntN(4), " seed=", seed, " algorithm=", method.Name, pick("", "", "", ":on-loss=hold"),
			" graph=", pick("ring", "star", "complete"), " tol=", pick("1e-6", "1e-3"), " ", pick(gridFaults...), " ", pick("", pick(gridFaults...)), " ",
			pick("", "", "", "scheduler=async", "scheduler=sync:deadline=2ms", "scheduler=sync:give-up=30ms", "scheduler=color:deadline=2ms"),
		))
		if _, err := bench.Prepare(e, nil); err == nil && method.Credit != "" { // the tests' own methods have no credit
			return gridCase{e, true}
		}
	}
}

func mustPrepare(t *testing.T, e bench.Experiment) *bench.Setup {
	t.Helper()
	setup, err := bench.Prepare(e, nil)
	if err != nil {
		t.Fatal(e.Command(), ": ", err)
	}
	return setup
}

// meanOfTheEnd is the mean error in the last quarter of a run.
func meanOfTheEnd(r *bench.Result) (mean float64) {
	end := r.Trace[len(r.Trace)*3/4:]
	for _, p := range end {
		mean += p.Error / float64(len(end))
	}
	return mean
}

func TestVerdictsHoldOnAGridOfRuns(t *testing.T) { checkVerdicts(t, drawGridCase) }

func TestVerdictsHoldForEveryMethod(t *testing.T) { checkVerdicts(t, drawAnyMethod) }

// A run that is called biased or floor is run on for ten times its rounds, and
// must stay where it was. Any advice is followed, and must lower the error.
func checkVerdicts(t *testing.T, draw func(*testing.T, int) gridCase) {
	testenv.Long(t)
	tally := map[string]int{}
	for seed := *gridSeed; seed < *gridSeed+*gridRuns; seed++ {
		c := draw(t, seed)
		run := func(e bench.Experiment) *bench.Result {
			result, err := mustPrepare(t, e).Run(t.Context())
			if err != nil {
				t.Fatal(e.Command(), ": ", err)
			}
			return result
		}
		got := run(c.Experiment)
		fail := func(format string, args ...any) {
			t.Errorf("%s\n%s at %.3g after %d rounds (%s): %s", c.Command(), got.Status, got.Error, got.Rounds, got.Cause, fmt.Sprintf(format, args...))
		}
		tally[string(got.Status)]++
		if (got.Cause == "") != (got.Status == bench.Converged) {
			fail("a cause belongs to every status but converged")
		}
		if got.Status != bench.Converged {
			t.Logf("%s\n%s at %.3g after %d rounds: %s [%s]", c.Command(), got.Status, got.Error, got.Rounds, got.Cause, got.Advice)
		}
		if !c.mayDiverge {
			tally["with defaults"]++
			if got.Status == bench.Diverged {
				fail("a default diverges")
			}
		}
		if got.Status == bench.Biased || got.Status == bench.Floor {
			on := c.Experiment
			on.Rounds, on.Tol = 10*got.Rounds, new(0.0)
			if later := meanOfTheEnd(run(on)); later < meanOfTheEnd(got)/2 {
				fail("running on gives %.3g", later)
			}
		}
		if got.Advice != "" {
			tally["advised"]++
			e := follow(t, c.Experiment, got)
			e.Rounds = min(e.Rounds, 6000)
			before := got.Error
			if got.Status == bench.Diverged {
				before = got.Trace[0].Error
			}
			if after := run(e); after.Status != bench.Converged && !(after.Error < before || after.Error <= c.Tolerance()) {
				fail("following %q gives %s at %.3g", got.Advice, after.Status, after.Error)
			}
		}
	}
	t.Log(tally)
}
