package constrained_test

import (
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
	"github.com/admmsim/admmsim/algorithms/internal/sensor"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
)

func forEachConstrainedMethod(t *testing.T, test func(*testing.T, algorithms.Entry)) {
	for _, entry := range algorithms.Catalogue() {
		if entry.Class == problem.ClassCoupled || entry.Class == problem.ClassNonlinear {
			t.Run(entry.Name, func(t *testing.T) { test(t, entry) })
		}
	}
}

// fewBlocks is a method's own problem at a size that is quick to run. The two
// methods that are not exact are asked for what they reach in a few hundred rounds.
func fewBlocks(entry algorithms.Entry) bench.Experiment {
	e := bench.Experiment{Algorithm: entry.Name, Tol: new(1e-6)}
	if entry.Name == "semi-proximal-admm" {
		e.Problem = "qp"
	}
	if !strings.HasPrefix(entry.Problem, "two-block") {
		e.Agents = 3
	}
	if !entry.Exact {
		e.Tol = new(1e-2)
	}
	return e
}

func wantConvergence(t *testing.T, e bench.Experiment) *bench.Result {
	t.Helper()
	r := methodtest.MustRun(t, e)
	if r.Status != bench.Converged {
		t.Errorf("%s: %s after %d rounds, with an error of %.2g", e.Command(), r.Status, r.Rounds, r.Error)
	}
	return r
}

func convergenceWarnings(t *testing.T, e bench.Experiment) []string {
	t.Helper()
	setup, err := bench.Prepare(e, nil)
	if err != nil {
		t.Fatal(err)
	}
	return slices.DeleteFunc(setup.Notes, func(note string) bool { return !strings.Contains(note, "nothing promises") })
}

func TestEveryConstrainedMethodRunsWithNoOtherFlagAndNoWarning(t *testing.T) {
	forEachConstrainedMethod(t, func(t *testing.T, entry algorithms.Entry) {
		e := bench.Experiment{Algorithm: entry.Name}
		if warnings := convergenceWarnings(t, e); len(warnings) > 0 {
			t.Error(warnings)
		}
		if !entry.Exact {
			e.Tol = new(1e-2)
		}
		first := wantConvergence(t, e)
		if !(first.Violation < first.Trace[1].Violation/10) || !(math.Abs(first.Objective) > 0) {
			t.Errorf("the violation went from %g to %g, and the objective is %g", first.Trace[1].Violation, first.Violation, first.Objective)
		}
		stored := first.Experiment
		stored.Rounds = min(first.Rounds, 10)
		if again := methodtest.MustRun(t, stored); again.Error != first.Trace[stored.Rounds].Error {
			t.Errorf("%s does not repeat the run that it records", stored.Command())
		}
	})
}

func TestConstrainedMethodsConvergeUnderLossAndEachOfTheirSchedulers(t *testing.T) {
	forEachConstrainedMethod(t, func(t *testing.T, entry algorithms.Entry) {
		for _, scheduler := range entry.Schedulers {
			e := fewBlocks(entry)
			e.Scheduler = string(scheduler)
			e.Loss = []string{"30%"}
			e.Delay = []string{"exp:mean=2ms"}
			wantConvergence(t, e)
		}
	})
}

func TestConstrainedMethodsRecoverFromAmnesia(t *testing.T) {
	forEachConstrainedMethod(t, func(t *testing.T, entry algorithms.Entry) {
		e := fewBlocks(entry)
		e.Fault = []string{"crash:agents=1,at=20ms,for=10ms,state=forget"}
		if entry.Hub {
			e.Fault = append(e.Fault, "crash:agents=hub,at=40ms,for=10ms,state=forget")
		}
		wantConvergence(t, e)
	})
}

func TestAConstrainedStepDoesNotAllocate(t *testing.T) {
	forEachConstrainedMethod(t, func(t *testing.T, entry algorithms.Entry) {
		e := fewBlocks(entry)
		e.Rounds, e.Tol = 5, new(0.0)
		methodtest.RunWrapped(t, e, func(a actor.Agent) actor.Agent { return methodtest.AllocationCounter{Agent: a, T: t} })
	})
}

// nanSender sends NaN in place of its agent's messages from round 3 on. It takes
// their size from what it hears, which in these methods is the same.
type nanSender struct{ actor.Agent }

func (p nanSender) Step(in *actor.Inbox, out *actor.Outbox) {
	p.Agent.Step(in, out)
	for link := range in.Degree() {
		if in.Round() >= 3 && in.Heard(link) {
			floats.AddConst(math.NaN(), out.Post(link, len(in.Latest(link, 0))))
		}
	}
}

func TestAMessageOfNaNEndsAConstrainedRunAsDiverged(t *testing.T) {
	forEachConstrainedMethod(t, func(t *testing.T, entry algorithms.Entry) {
		if r := methodtest.RunWrapped(t, fewBlocks(entry), func(a actor.Agent) actor.Agent { return nanSender{a} }); r.Status != bench.Diverged {
			t.Errorf("%s, with an error of %g", r.Status, r.Error)
		}
	})
}

// The rate is the spectral radius that Chen, He, Ye and Yuan (2016) compute.
func TestGaussSeidelDivergesOnThreeBlocksWhereBackSubstitutionConverges(t *testing.T) {
	var z []float64 // the last block's error
	r := methodtest.MustRun(t, bench.Experiment{Algorithm: "gauss-seidel-admm", Problem: "three-block"}, bench.Observer{
		Round: func(p *bench.Progress) error { z = append(z, p.Estimates[2][0]-1); return nil },
	})
	if r.Status != bench.Diverged || r.Rounds < 400 {
		t.Fatalf("%s after %d rounds", r.Status, r.Rounds)
	}
	// For a pair of complex modes of modulus μ, this grows by exactly μ² a round.
	swing := func(k int) float64 { return z[k]*z[k] - z[k-1]*z[k+1] }
	if rate := math.Sqrt(swing(391) / swing(390)); !floating.Near(rate, 1.0278, 5e-5) {
		t.Errorf("the error grows by %.5f a round, want 1.0278", rate)
	}
	mended := wantConvergence(t, bench.Experiment{Algorithm: "back-substitution-admm", Problem: "three-block"})
	if !floats.EqualApprox(mended.Solution, []float64{1, 1, 1}, 1e-5) {
		t.Errorf("back substitution ends at %v", mended.Solution)
	}
}

func TestUnderHeavyLossHoldDivergesWhereDampConverges(t *testing.T) {
	for rule, want := range map[string]bench.Status{"hold": bench.Diverged, "damp": bench.Converged} {
		if r := methodtest.MustRun(t, bench.Experiment{Algorithm: "classic-admm:on-loss=" + rule, Loss: []string{"70%"}}); r.Status != want {
			t.Errorf("%s: %s, want %s", rule, r.Status, want)
		}
	}
}

func TestAsPublishedTheHublessMethodsMissTheDemandAfterALoss(t *testing.T) {
	for _, name := range []string{"tracking-admm", "dual-consensus-admm"} {
		e := bench.Experiment{Algorithm: name + ":on-loss=hold", Rounds: 200}
		wantConvergence(t, e)
		e.Loss = []string{"20%"}
		if r := methodtest.MustRun(t, e); !(r.Violation >= 1) || !floating.Near(r.Error/r.Trace[150].Error, 1, 1e-3) {
			t.Errorf("%s: the violation is %g, and the error went from %g to %g", name, r.Violation, r.Trace[150].Error, r.Error)
		}
	}
}

func TestMajorizedADMMDivergesAsPrintedWithNoProximalTermOnThePenalty(t *testing.T) {
	if r := methodtest.MustRun(t, bench.Experiment{Algorithm: "majorized-admm:prox=0", Problem: "sharing:joint=0"}); r.Status != bench.Diverged {
		t.Errorf("%s after %d rounds", r.Status, r.Rounds)
	}
}

// Its fixed point has Σp − demand = discount·λ/ρ, and a free generator's marginal
// cost is −λ − ρ(Σp − demand). With discount = ρ that is 1 + ρ times the shortfall.
func TestDiscountedADMMStopsWhereItsTheorySays(t *testing.T) {
	var p *problem.Coupled
	e := bench.Experiment{Algorithm: "discounted-admm:discount=0.01,rho=0.01", Rounds: 200}
	r := methodtest.MustRun(t, e, bench.Observer{Start: func(s *bench.Setup) error { p = s.Problem.(*problem.Coupled); return nil }})
	shortfall, free := p.B[0]-floats.SumCompensated(r.Solution), 0
	for i, b := range p.Blocks {
		if x := r.Solution[i]; b.Lower[0] < x && x < b.Upper[0] {
			free++
			if !floating.Near(b.H[0][0]*x+b.Linear[0], 1.01*shortfall, 1e-9) {
				t.Errorf("generator %d has the marginal cost %g, and the shortfall is %g", i, b.H[0][0]*x+b.Linear[0], shortfall)
			}
		}
	}
	if free == 0 {
		t.Error("every generator is at a limit")
	}
}

// With a step of 1/√k the last iterate's error falls as k^(−1/4): by 2.5 over a factor of 40.
func TestStochasticADMMClosesInAsItsStepShrinks(t *testing.T) {
	r := methodtest.MustRun(t, bench.Experiment{Algorithm: "stochastic-admm:noise=10", Rounds: 2000})
	mean := func(points []bench.Point) (sum float64) {
		for _, p := range points {
			sum += p.Error / float64(len(points))
		}
		return sum
	}
	early, late := mean(r.Trace[25:50]), mean(r.Trace[1000:])
	if !(1e-4 <= late && late <= early/1.7) {
		t.Errorf("the error went from %.2g to %.2g", early, late)
	}
}

func TestAParameterOutsideTheConditionsWarnsAndRuns(t *testing.T) {
	for _, c := range []struct{ algorithm, problem, want string }{
		{"classic-admm:step=1.62", "", "step=1.62 is not below 1.618"},
		{"symmetric-admm:r=1,s=1", "", "r=1 and s=1"},
		{"fast-admm", "two-block-lasso", "strongly convex"},
		{"fast-admm:rho=1000", "", "rho=1000"},
		{"generalized-admm:rho=2,p=1,linearize=true", "", "p=1 is below 2"},
		{"linearized-admm:beta=1", "", "beta=1"},
		{"stochastic-admm:decay=0", "", "decay=0"},
		{"gauss-seidel-admm", "three-block", "3 of the blocks"},
		{"semi-proximal-admm", "qp", "three blocks"},
		{"back-substitution-admm:alpha=1", "", "alpha=1"},
		{"block-wise-admm:rho=1,prox-y=1.9", "", "prox-y=1.9 is below 2"},
		{"block-wise-symmetric-admm:r=1,s=1", "", "r=1 and s=1"},
		{"block-wise-back-substitution-admm:rho=1,prox=0", "", "prox=0 is below 1"},
		{"proximal-jacobian-admm:rho=1,prox=4", "", "prox=4 is below 5"},
		{"corrected-jacobian-admm:gamma=2", "", "gamma=2"},
		{"adal:step=0.2", "", "step=0.2 is not below 0.1667"},
		{"discounted-admm:discount=1", "", "discount=1"},
		{"parallel-splitting-admm:mu=1,beta=0.2", "", "beta=0.2"},
		{"inexact-dual-consensus-admm:step=2", "", "step=2"},
		{"majorized-admm:lipschitz=0.1", "", "lipschitz=0.1"},
		{"majorized-admm:prox=0", "", "prox=0 is below"},
		{"majorized-admm:surrogate=lipschitz,lipschitz=1", "sharing:joint=0", "lipschitz=1 is below"},
		{"bregman-admm:distance=entropy,rho=1,prox=3", "routing:routes=5", "prox=3 is below 3.01"},
		{"classic-admm:rho=26", "two-block-lasso:penalty=mcp", "rho=26 is below 26.67"},
		{"coupled-admm", "qp", "last block"},
		{"bregman-admm", "qp", "last block"},
		{"flexible-coupled-admm", "sharing", "coupled term"},
		{"proximal-linearized-admm:prox-x=0.1", "", "prox-x=0.1"},
		{"two-level-admm:beta=2,rho=1", "", "beta=2"},
	} {
		e := bench.Experiment{Algorithm: c.algorithm, Problem: c.problem, Rounds: 2}
		if warnings := convergenceWarnings(t, e); len(warnings) != 1 || !strings.Contains(warnings[0], c.want) {
			t.Errorf("%s warns %q, want one line with %q", c.algorithm, warnings, c.want)
		}
		if r := methodtest.MustRun(t, e); r.Rounds == 0 {
			t.Errorf("%s did not run", c.algorithm)
		}
	}
}

func TestAConstrainedMethodRefusesWhatItCannotSolve(t *testing.T) {
	methodtest.WantRefusal(t, bench.Experiment{Algorithm: "classic-admm", Problem: "dispatch"}, "--agents 2")
	methodtest.WantRefusal(t, bench.Experiment{Algorithm: "bregman-admm:distance=entropy"}, "--problem routing")
	methodtest.WantRefusal(t, bench.Experiment{Algorithm: "bregman-admm:distance=mahalanobis,prox=0"}, "raise it")
	methodtest.WantRefusal(t, bench.Experiment{Algorithm: "flexible-coupled-admm:period=3"}, "activation=cyclic")
	methodtest.WantRefusal(t, bench.Experiment{Algorithm: "stochastic-admm", Problem: "qp:inequalities=1", Agents: 2}, "linearized-admm")
	methodtest.WantRefusal(t, bench.Experiment{Algorithm: "coupled-admm", Problem: "sharing:penalty=scad,gamma=2"}, "above 2")
	methodtest.WantRefusal(t, bench.Experiment{Algorithm: "coupled-admm", Problem: "sharing:gamma=3"}, "penalty=mcp")
	methodtest.WantRefusal(t, bench.Experiment{Algorithm: "two-level-admm", Problem: "localization:least=2,most=1"}, "swap")
	methodtest.WantRefusal(t, bench.Experiment{Algorithm: "adal", Problem: "sharing"}, "majorized-admm")
	methodtest.WantRefusal(t, bench.Experiment{Algorithm: "tracking-admm", Problem: "sharing"}, "majorized-admm")
	methodtest.WantRefusal(t, bench.Experiment{Algorithm: "gauss-seidel-admm", Scheduler: "async"}, "--scheduler color")
	methodtest.WantRefusal(t, bench.Experiment{Algorithm: "block-wise-admm:first=7"}, "only 6 blocks")
	methodtest.WantRefusal(t, bench.Experiment{Algorithm: "block-wise-back-substitution-admm:groups=7"}, "only 6 blocks")
	methodtest.WantRefusal(t, bench.Experiment{Algorithm: "generalized-admm:p=0,linearize=true"}, "raise it")
	methodtest.WantRefusal(t, bench.Experiment{Algorithm: "dual-consensus-admm:on-loss=hold", Scheduler: "color"}, "leave out on-loss")
	methodtest.WantRefusal(t, bench.Experiment{Algorithm: "gauss-seidel-admm", Problem: "dispatch", Graph: "ring", Agents: 1100}, "parallel-admm")
}

func TestTwoLevelADMMFindsTheTruePositionsFromExactRanges(t *testing.T) {
	var truth []float64
	r := methodtest.MustRun(t, bench.Experiment{Algorithm: "two-level-admm", Problem: "localization:noise=0,guess=0.05", Agents: 6, Tol: new(1e-9)},
		bench.Observer{Start: func(s *bench.Setup) error {
			for _, sensor := range s.Problem.(sensor.Network).Sensors() {
				truth = append(truth, sensor.Truth[:]...)
			}
			return nil
		}})
	if !floats.EqualApprox(r.Solution, truth, 1e-7) || r.MeasuredAgainst != bench.AgainstStationarity || r.Optimum != nil {
		t.Errorf("found %v against %s, want %v", r.Solution, r.MeasuredAgainst, truth)
	}
}

func TestTheDefaultNoiseFollowsTheTargetsUnit(t *testing.T) {
	errorIn := func(unit string) float64 {
		file := filepath.Join(t.TempDir(), "table.csv")
		if err := os.WriteFile(file, []byte(strings.ReplaceAll("x,y\n1,2U\n2,5U\n3,5U\n4,9U\n", "U", unit)), 0o600); err != nil {
			t.Fatal(err)
		}
		return methodtest.MustRun(t, bench.Experiment{Algorithm: "stochastic-admm", Data: file, Rounds: 100}).Error
	}
	if small, large := errorIn("e-15"), errorIn("e15"); !floating.Near(small/large, 1, 1e-6) {
		t.Errorf("the errors are %g and %g", small, large)
	}
}
