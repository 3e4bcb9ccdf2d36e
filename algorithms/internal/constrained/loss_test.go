package constrained_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/internal/methodtest"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
)

// lossRound is the round in which these tests lose a single message.
const lossRound = 6

// losing returns the experiment with the loss of what one agent sends another in lossRound.
func losing(t *testing.T, e bench.Experiment, from, to string) bench.Experiment {
	t.Helper()
	file := filepath.Join(t.TempDir(), "loss.csv")
	if err := os.WriteFile(file, fmt.Appendf(nil, "round,from,to\n%d,%s,%s\n", lossRound, from, to), 0o600); err != nil {
		t.Fatal(err)
	}
	e.Loss = []string{"script:file=" + file}
	return e
}

// history has every agent's estimate after each round. The last agent is the hub, and its estimate is λ.
type history [][][]float64

func record(t *testing.T, e bench.Experiment) (h history) {
	t.Helper()
	setup, err := bench.Prepare(e, nil)
	if err != nil {
		t.Fatal(err)
	}
	if _, err = setup.RunOn(t.Context(), func(ctx context.Context, cfg actor.Config) (*actor.Outcome, error) {
		observe := cfg.Observe
		cfg.Observe = func(s *actor.Sample) bool {
			h = append(h[:s.Round], nil)
			for _, x := range s.Estimates {
				if floats.HasNaN(x) {
					t.Errorf("an estimate of round %d is %v", s.Round, x)
				}
				h[s.Round] = append(h[s.Round], slices.Clone(x))
			}
			return observe(s)
		}
		return actor.Run(ctx, cfg)
	}); err != nil {
		t.Fatal(err)
	}
	return h
}

// move is what an agent's estimate gained in a round. Agent −1 is the hub.
func (h history) move(round, agent int) []float64 {
	if agent < 0 {
		agent = len(h[round]) - 1
	}
	return plus(h[round][agent], -1, h[round-1][agent])
}

func (h history) moved(round, agent int) bool { return floats.Norm(h.move(round, agent), 2) > 0 }

// withRule returns a method with an on-loss rule, on blocks that all move in every round.
func withRule(entry algorithms.Entry, rule string) bench.Experiment {
	e := bench.Experiment{Algorithm: entry.Name + ":on-loss=" + rule, Problem: looseQP, Agents: 3, Graph: "path", Rounds: lossRound + 1}
	switch {
	case strings.HasSuffix(entry.Needs.Words, "two blocks"):
		e.Agents = 2
	case entry.Name == "two-level-admm":
		e.Problem = ""
	case entry.Name == "flexible-coupled-admm":
		e.Algorithm += ",active=1"
	}
	return e
}

func repeatsItsReport(t *testing.T, entry algorithms.Entry) {
	damp, hold := losing(t, withRule(entry, "damp"), "hub", "0"), losing(t, withRule(entry, "hold"), "hub", "0")
	if h := record(t, damp); h.moved(lossRound+1, 0) || !h.moved(lossRound+1, 1) {
		t.Errorf("the block with no price moves by %v, and the next by %v", h.move(lossRound+1, 0), h.move(lossRound+1, 1))
	}
	if damped, held := methodtest.MustRun(t, damp).Messages.Sent, methodtest.MustRun(t, hold).Messages.Sent; damped != held {
		t.Errorf("%d messages are sent, and %d under hold, where every block reports", damped, held)
	}
}

// Both rules hold the same reports in that round, so their steps differ by the share that is new.
func shortensItsStep(t *testing.T, entry algorithms.Entry) {
	e := withRule(entry, "damp")
	if entry.Name == "fast-admm" {
		return // its step is mixed with its momentum, and restartsItsMomentum checks both
	}
	damped, held := record(t, losing(t, e, "0", "hub")), record(t, losing(t, withRule(entry, "hold"), "0", "hub"))
	want := held.move(lossRound, -1)
	floats.Scale(1-1/float64(e.Agents), want)
	if got := damped.move(lossRound, -1); !floats.EqualApprox(got, want, 1e-12) || !damped.moved(lossRound, -1) {
		t.Errorf("the dual step is %v, want %v", got, want)
	}
}

// The step is half of ρ times the residual that the hub knows, and nothing is extrapolated.
func restartsItsMomentum(t *testing.T, entry algorithms.Entry) {
	e := withRule(entry, "damp,rho=0.7")
	_, b := iterates(t, e)
	h := record(t, losing(t, e, "1", "hub"))
	want := b.residual([][]float64{h[lossRound][0], h[lossRound-1][1]})
	floats.Scale(boxRho/2, want)
	if !floats.EqualApprox(h.move(lossRound, -1), want, 1e-12) {
		t.Errorf("the dual step is %v, want %v", h.move(lossRound, -1), want)
	}
}

func waitsForTheLastBlock(t *testing.T, entry algorithms.Entry) {
	for from, want := range map[string]bool{"0": true, "2": false} {
		if h := record(t, losing(t, withRule(entry, "damp"), from, "hub")); h.moved(lossRound, -1) != want {
			t.Errorf("without block %s's report the dual step is %v", from, h.move(lossRound, -1))
		}
	}
}

func leavesItsMultipliers(t *testing.T, _ algorithms.Entry) {
	wantTwoLevelBox(t, "localization", lossRound)
}

func recoversWhereHoldDoesNot(t *testing.T, entry algorithms.Entry) {
	e := losing(t, withRule(entry, "heal"), "0", "1")
	e.Algorithm = entry.Name // its default rule
	e.Rounds, e.Tol = 0, new(1e-9)
	rounds := wantConvergence(t, e).Rounds
	e.Algorithm, e.Rounds = entry.Name+":on-loss=hold", 2*rounds
	if r := methodtest.MustRun(t, e); !(r.Violation >= 1e-4) {
		t.Errorf("hold too recovers, to a violation of %g", r.Violation)
	}
}

// endsAsWithoutLoss compares the errors after 400 rounds, to within a factor.
func endsAsWithoutLoss(factor float64) func(*testing.T, algorithms.Entry) {
	return func(t *testing.T, entry algorithms.Entry) {
		e := bench.Experiment{Algorithm: entry.Name, Rounds: 400}
		lossless := methodtest.MustRun(t, e)
		e.Loss = []string{"20%"}
		lossy := methodtest.MustRun(t, e)
		short := lossless.Status == bench.Unfinished || lossless.Status == bench.Biased
		if !short || !floating.Near(math.Log(lossy.Error/lossless.Error), 0, math.Log(factor)) {
			t.Errorf("%s at an error of %g, and with loss %g", lossless.Status, lossless.Error, lossy.Error)
		}
	}
}

func TestEachConstrainedMethodDoesOnLossWhatTheCatalogueSays(t *testing.T) {
	clauses := map[string]func(*testing.T, algorithms.Entry){
		"a block with no new price repeats its report":                              repeatsItsReport,
		"a sensor with no new target repeats its report":                            repeatsItsReport,
		"the hub shortens its dual step (damp)":                                     shortensItsStep,
		"the momentum starts again":                                                 restartsItsMomentum,
		"the multiplier waits for the last block (damp)":                            waitsForTheLastBlock,
		"the hub leaves its multipliers as they are (damp)":                         leavesItsMultipliers,
		"the link's variable stays as it is (wave)":                                 recoversWhereHoldDoesNot,
		"the two ends of a link average what they think has flowed along it (heal)": recoversWhereHoldDoesNot,
		"it ends as near the optimum as it does without loss":                       endsAsWithoutLoss(1 + 1e-6),
		"it closes in too slowly to be exact, with loss or without":                 endsAsWithoutLoss(2),
	}
	forEachConstrainedMethod(t, func(t *testing.T, entry algorithms.Entry) {
		for clause := range strings.SplitSeq(strings.ReplaceAll(entry.OnLoss, ", and ", "; "), "; ") {
			check, ok := clauses[clause]
			if !ok {
				t.Fatalf("nothing checks that %q", clause)
			}
			check(t, entry)
		}
	})
}

func TestEveryExactMethodConvergesUnderRecurringLoss(t *testing.T) {
	forEachConstrainedMethod(t, func(t *testing.T, entry algorithms.Entry) {
		if !entry.Exact {
			return
		}
		for _, scheduler := range entry.Schedulers {
			for _, loss := range []string{"period=2", "period=2,first=2", "period=5,length=4,first=3"} {
				e := fewBlocks(entry)
				e.Scheduler, e.Loss = string(scheduler), []string{"recurring:" + loss}
				wantConvergence(t, e)
			}
		}
	})
	for _, first := range []string{"1", "2"} {
		wantConvergence(t, bench.Experiment{Algorithm: "flexible-coupled-admm:activation=cyclic,period=2", Loss: []string{"recurring:first=" + first}})
	}
}

// Each link delivers in one round of three. In some of the orders a block
// always answers its price before it hears the block before it.
func TestBlocksThatTakeTurnsConvergeInWhateverOrderTheLinksDeliver(t *testing.T) {
	file := filepath.Join(t.TempDir(), "loss.csv")
	for order := range 27 {
		script := "round,from,to\n"
		for link, delivers := range map[string]int{"hub,0": order % 3, "hub,1": order % 3, "0,1": order / 3 % 3, "0,hub": order / 9, "1,hub": order / 9} {
			script += fmt.Sprintf("%d,%s\n%d,%[2]s\n", (delivers+1)%3+1, link, (delivers+2)%3+1)
		}
		if err := os.WriteFile(file, []byte(script), 0o600); err != nil {
			t.Fatal(err)
		}
		for _, name := range []string{"classic-admm", "symmetric-admm"} {
			wantConvergence(t, bench.Experiment{Algorithm: name, Loss: []string{"script:period=3,file=" + file}})
		}
	}
}

func TestABlockAndAHubThatGaveEachOtherUpFindEachOtherAgain(t *testing.T) {
	for _, name := range []string{"parallel-admm", "two-level-admm"} {
		for _, scheduler := range []string{"color", "sync", "async"} {
			wantConvergence(t, bench.Experiment{
				Algorithm: name, Agents: 3, Scheduler: scheduler + ":give-up=10ms",
				Fault: []string{"partition:agents=0,at=3ms,for=50ms"}, Rounds: 1000,
			})
		}
	}
}

func TestAHubWhoseMessagesAreAllLateDivergesAndSaysWhy(t *testing.T) {
	r := methodtest.MustRun(t, bench.Experiment{Algorithm: "classic-admm", Scheduler: "color:deadline=1ms", Delay: []string{"10ms:for=1s"}})
	if r.Status != bench.Diverged || !strings.Contains(r.Advice, "deadline") {
		t.Errorf("%s, with the advice %q", r.Status, r.Advice)
	}
}

func TestWithAHubTheSurvivorsMeetTheDemandAroundABlockThatIsGone(t *testing.T) {
	r := methodtest.MustRun(t, bench.Experiment{Algorithm: "parallel-admm", Fault: []string{"crash:agents=1,at=10ms"}})
	if r.Status != bench.Biased || !floating.Near(r.Violation, 0, 1e-6) {
		t.Errorf("%s, with a violation of %g", r.Status, r.Violation)
	}
}
