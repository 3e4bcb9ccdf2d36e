package linked_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/methodtest"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/testenv"
)

const sixBuses = "testdata/six.m"

func mustConverge(t *testing.T, e bench.Experiment) *bench.Result {
	t.Helper()
	r := methodtest.MustRun(t, e)
	if r.Status != bench.Converged {
		t.Errorf("%s: %s after %d rounds, with an error of %.2g", e.Command(), r.Status, r.Rounds, r.Error)
	}
	return r
}

func mustPrepare(t *testing.T, e bench.Experiment) *bench.Setup {
	t.Helper()
	s, err := bench.Prepare(e, nil)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func written(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// edited is the six-bus case with some text replaced.
func edited(t *testing.T, oldAndNew ...string) string {
	t.Helper()
	raw, err := os.ReadFile(sixBuses)
	if err != nil || !strings.Contains(string(raw), oldAndNew[0]) {
		t.Fatalf("found no %q: %v", oldAndNew[0], err)
	}
	return written(t, "case.m", strings.NewReplacer(oldAndNew...).Replace(string(raw)))
}

// The figures of this test and the next are from a separate implementation in NumPy, with HiGHS for the optimum.
func TestTheFirstRoundsAreThoseOfNumPy(t *testing.T) {
	for model, want := range map[string]struct {
		cost             float64
		dispatch, errors []float64 // in round 20, and in rounds 1, 2, 3, 11, 15 and 20
	}{
		"matpower": {6478.139780151019, []float64{247.92365993, 10, 69.03833307, 20}, []float64{0.7537036112, 0.2387031736, 0.3406639971, 0.3331768377, 0.1841716491, 0.0221686518}},
		"pglib":    {6829.760964164406, []float64{242.76836533, 10, 74.17639826, 20}, []float64{0.7516714387, 0.3577051274, 0.4739016786, 0.3855625544, 0.0316088478, 0.03743028254}},
	} {
		e := bench.Experiment{Problem: "dc-opf:model=" + model, Data: sixBuses, Rounds: 20}
		r := methodtest.MustRun(t, e)
		var errors []float64
		for _, round := range []int{1, 2, 3, 11, 15, 20} {
			errors = append(errors, r.Trace[round].Error)
		}
		cost := mustPrepare(t, e).Problem.(*problem.Linked).OptimalCost()
		if !floats.EqualApprox(errors, want.errors, 1e-9) || !floats.EqualApprox(r.Solution, want.dispatch, 1e-9) || !floating.Near(cost/want.cost, 1, 1e-11) {
			t.Errorf("%s: got the cost %v, the dispatch %v and the errors %v; want %v", model, cost, r.Solution, errors, want)
		}
	}
}

func TestPGLibCasesTakeNumPysRoundsToItsCostsAndStayExactUnderLoss(t *testing.T) {
	for _, c := range []struct {
		name, problem string
		cost          float64
		rounds        int
	}{
		{"5_pjm", "areas=2", 17479.897, 51}, {"14_ieee", "areas=2", 2051.5263, 47}, {"24_ieee_rts", "areas=case", 61001.240, 83},
		{"30_ieee", "model=matpower", 7504.4405, 94}, {"30_ieee", "model=pglib", 7472.8147, 98}, {"30_ieee__api", "model=pglib", 16145.053, 83},
	} {
		e := bench.Experiment{Problem: "dc-opf:" + c.problem, Data: testenv.Data(t, "pglib_opf_case"+c.name+".m"), Stop: "first"}
		cost, rounds := mustPrepare(t, e).Problem.(*problem.Linked).OptimalCost(), mustConverge(t, e).Rounds
		e.Loss = []string{"30%"}
		if lossy := mustConverge(t, e); !floating.Near(cost/c.cost, 1, 5e-8) || rounds != c.rounds || !floating.Near(lossy.Objective/c.cost, 1, 1.1e-6) {
			t.Errorf("%+v: the cost is %v, reached in %d rounds, and %v under loss", c, cost, rounds, lossy.Objective)
		}
	}
}

func TestLinkedADMMIsExactUnderFaultsAndEveryScheduler(t *testing.T) {
	for _, scheduler := range []string{"sync", "color", "async:S=1,tau=4", "free", "sync:give-up=5ms"} {
		for _, task := range []string{"min-cost-flow", "min-cost-flow:curvature=0", "dc-opf:buses=20"} {
			for _, algorithm := range []string{"linked-admm", "linked-admm:adapt=false"} {
				mustConverge(t, bench.Experiment{
					Algorithm: algorithm, Scheduler: scheduler, Problem: task, Agents: 4, Loss: []string{"30%"}, Delay: []string{"exp:mean=1ms"},
					Fault: []string{"crash:agents=1,at=20ms,for=10ms,state=forget", "noise:sd=1,at=5ms,for=10ms"},
				})
			}
		}
	}
}

func TestLossBiasesTheMethodsThatReuseTheLastValue(t *testing.T) {
	for _, algorithm := range []string{"linked-admm:on-loss=hold", "atc:alpha=1,beta=30"} {
		e := bench.Experiment{Algorithm: algorithm, Problem: "dc-opf:buses=20"}
		mustConverge(t, e)
		e.Loss = []string{"30%"}
		if r := methodtest.MustRun(t, e); r.Status != bench.Biased {
			t.Errorf("%s is %s under loss, with an error of %g", algorithm, r.Status, r.Error)
		}
	}
}

// Two agents with the costs x²/2 and 3(x − 4)²/2 share x, so each step has a closed form.
func TestATCTakesThePublishedSteps(t *testing.T) {
	data := written(t, "two.csv", "agent,term,row,column,value,neighbor\na,H,0,0,1,\nb,H,0,0,3,\nb,linear,0,0,-12,\na,C,0,0,1,b\nb,C,0,0,1,a\n")
	var x, y, mu, mean float64
	beta := 0.7
	for range 6 {
		p := 2 * beta * beta
		x, y = (p*mean-mu)/(1+p), (12+p*mean+mu)/(3+p)
		mean = (x + y) / 2
		mu += p * (x - mean)
		if beta < 1 {
			beta *= 1.2
		}
	}
	r := methodtest.MustRun(t, bench.Experiment{Algorithm: "atc:alpha=1.2,beta=0.7,beta-max=1", Problem: "matrices", Data: data, Rounds: 6})
	if !floats.EqualApprox(r.Solution, []float64{x, y}, 1e-13) || !floats.EqualApprox(r.Optimum, []float64{3, 3}, 1e-13) {
		t.Errorf("got %v on the way to %v, want %v and %v on the way to 3", r.Solution, r.Optimum, x, y)
	}
}

func TestVotingMakesUpForAPenaltyThatIsFarOff(t *testing.T) {
	e := bench.Experiment{Problem: "dc-opf"}
	usual := mustConverge(t, e).Rounds
	for _, e.Algorithm = range []string{"linked-admm:rho=100", "linked-admm:rho=0.01"} {
		if rounds := mustConverge(t, e).Rounds; rounds > 3*usual {
			t.Errorf("%s takes %d rounds, against %d", e.Algorithm, rounds, usual)
		}
	}
}

func TestALinkedStepDoesNotAllocate(t *testing.T) {
	for _, algorithm := range []string{"linked-admm", "atc"} {
		e := bench.Experiment{Algorithm: algorithm, Problem: "dc-opf", Rounds: 5}
		methodtest.RunWrapped(t, e, func(a actor.Agent) actor.Agent { return methodtest.AllocationCounter{Agent: a, T: t} })
	}
}

// nanSender spoils its agent's messages from round 3 on.
type nanSender struct{ actor.Agent }

func (p nanSender) Step(in *actor.Inbox, out *actor.Outbox) {
	if p.Agent.Step(in, out); in.Round() >= 3 {
		floats.AddConst(math.NaN(), out.Post(0, len(in.Latest(0, 0))))
	}
}

func TestAMessageOfNaNEndsALinkedRunAsDiverged(t *testing.T) {
	for _, algorithm := range []string{"linked-admm", "atc"} {
		r := methodtest.RunWrapped(t, bench.Experiment{Algorithm: algorithm, Agents: 3}, func(a actor.Agent) actor.Agent { return nanSender{a} })
		if r.Status != bench.Diverged {
			t.Errorf("%s is %s, with an error of %g", algorithm, r.Status, r.Error)
		}
	}
}

// With no line at its limit, generator 1 runs to its kink at 200 MW, and generator 2 to its limit. Generator 3
// makes the last 5 MW, at 35 + 2·0.02·5 = 35.2 $/MWh, which is then the price everywhere.
func TestAPiecewiseLinearCostStopsAtItsKinkAndTiesShowThePrice(t *testing.T) {
	data := edited(t, "2\t0\t0\t3\t0\t12\t100;", "1 0 0 3 0 0 200 2000 300 7000;", "18\t0;", "18 0 0 0 0;", "35\t50;", "35 50 0 0 0;", "40\t0;", "40 0 0 0 0;",
		"0\t60\t0", "0 0 0", "0\t120\t0", "0 0 0", "0\t100\t0", "0 0 0")
	e := bench.Experiment{Problem: "dc-opf", Data: data, Tol: new(1e-9)}
	r := mustConverge(t, e)
	const cost = 2000 + (0.05*120+18)*120 + (0.02*5+35)*5 + 50 + 40*20
	if want := []float64{200, 120, 5, 20}; !floats.EqualApprox(r.Optimum, want, 1e-10) || !floating.Near(r.Objective, cost, 1e-4) {
		t.Errorf("the dispatch is %v and costs %v, want %v and %v", r.Optimum, r.Objective, want, cost)
	}
	tables := mustPrepare(t, e).Problem.(*problem.Linked).Tables([][]float64{r.Estimates["1"], r.Estimates["2"]})
	if want := []string{"1", "3", "115.00", "320.00", "4880.00", "35.20"}; !slices.Equal(tables[0][1], want) || tables[1][2][3] != "35.20" || len(tables[2]) != 1 {
		t.Errorf("got %q, want the first area as %q", tables, want)
	}
}

func TestEveryDivisionIntoAreasHasTheSameOptimum(t *testing.T) {
	file := written(t, "areas.csv", "area,bus\nwest,1\neast,2\nwest,3\nsouth,4\nwest,5\neast,6\n") // these are not connected
	for areas, agents := range map[string]int{"case": 2, "1": 1, "3": 3, "6": 6, file: 3} {
		e := bench.Experiment{Problem: "dc-opf:areas=" + areas, Data: sixBuses}
		r := mustConverge(t, e)
		if r.Agents != agents || !floats.EqualApprox(r.Optimum, []float64{250.63939048, 10, 64.36060952, 20}, 1e-9) {
			t.Errorf("areas=%s gives %d agents and the dispatch %v", areas, r.Agents, r.Optimum)
		}
		if again := mustConverge(t, r.Experiment); again.Error != r.Error {
			t.Errorf("%s does not repeat the run that it records", r.Experiment.Command())
		}
	}
}

func TestWhatPowerFlowCannotTakeIsRefusedByName(t *testing.T) {
	for want, data := range map[string]string{
		"infeasible: the buses draw 1345 MW": edited(t, "5\t1\t110", "5 1 1110"),
		"infeasible: no dispatch keeps":      edited(t, "1\t200\t0;", "1 30 0;"),
		"DC line":                            edited(t, "mpc.gencost", "mpc.dcline = [1 6 1 10 8 0 0 1 1 0 50 0 0 0 0 0 0];\nmpc.gencost"),
		"x = 0":                              edited(t, "0.02\t0.30", "0.02 0"),
		"no line leads from bus 1 to bus 7":  edited(t, "\t6\t2\t30", "7 1 5 0 0 0 2 1 0 230 1 1.1 0.9;\n6 2 30"),
	} {
		methodtest.WantRefusal(t, bench.Experiment{Problem: "dc-opf", Data: data}, want)
	}
	for want, areas := range map[string]string{
		"from 1 to that many":          "7",
		"case, a whole number or a fi": "three",
		"found no area for bus 3":      written(t, "a.csv", "1,1\n2,1\n4,2\n5,2\n6,2\n"),
		"b.csv:3: bus \"1\" is alread": written(t, "b.csv", "bus,area\n1,1\n1,2\n"),
	} {
		methodtest.WantRefusal(t, bench.Experiment{Problem: "dc-opf:areas=" + areas, Data: sixBuses}, want)
	}
	methodtest.WantRefusal(t, bench.Experiment{Algorithm: "linked-admm:on-loss=hold,adapt=true"}, "leave out adapt")
}

func TestAFileOfMatricesIsCheckedLineByLine(t *testing.T) {
	const two = "agent,term,row,column,value,neighbor\na,H,0,0,1,\nb,H,0,0,1,\na,C,0,0,1,b\nb,C,0,0,1,a\n"
	for want, more := range map[string]string{
		`m.csv:6: unknown term "liner"`:         "a,liner,0,0,1,",
		"m.csv:6: H already has an entry":       "a,H,0,0,2,",
		"m.csv:6: row: expected a whole number": "a,linear,-1,0,1,",
		"m.csv:6: expected a finite number":     "a,linear,0,0,inf,",
		"m.csv:6: linear is a vector":           "a,linear,0,1,1,",
		"m.csv:6: d does not belong here":       ",d,0,0,1,",
		"m.csv:6: C does not belong here":       "a,C,0,0,1,a",
		"agent a has 2 rows of C":               "a,C,1,0,1,b",
		"agent a: the matrix H must be":         "a,H,0,1,1,",
		"the problem is infeasible":             "a,lower,0,0,1,\nb,upper,0,0,0,",
		"the problem is unbounded":              "a,linear,1,0,1,",
		"falls into 2 separate ones":            "c,H,0,0,1,",
		"over the limit":                        "a,linear,20000000,0,1,",
		"there is an A and no b":                "a,A,0,0,1,",
	} {
		methodtest.WantRefusal(t, bench.Experiment{Problem: "matrices", Data: written(t, "m.csv", two+more)}, want)
	}
	methodtest.WantRefusal(t, bench.Experiment{Algorithm: "adal", Problem: "matrices", Data: written(t, "m.csv", two)}, "is a linked one")
}

// Agent 0 costs x²/2 − 1 with x ≥ 0, and agent 1 costs 3(y − 4)²/2. They agree on 2x = y + y₀, where y₀ = 3.
// So x = 42/13 and y = 45/13, and the shared row is 84/13.
func TestTheErrorIsTheLargestOfTheGapTheMismatchAndAnyBreach(t *testing.T) {
	p, err := problem.NewLinked(
		[]problem.Part{{H: [][]float64{{1}}, Constant: -1, Lower: []float64{0}}, {H: [][]float64{{3}}, Linear: []float64{-12}, Constant: 24}},
		[]problem.Link{{Ends: [2]int{0, 1}, C: [2][][]float64{{{2}}, {{1}}}, Offset: [2][]float64{nil, {3}}}},
	)
	if err != nil {
		t.Fatal(err)
	}
	g, err := p.Gauge(nil, false)
	if err != nil {
		t.Fatal(err)
	}
	const x, y = 42.0 / 13, 45.0 / 13
	const best = x*x/2 - 1 + 3*(y-4)*(y-4)/2
	got := []float64{p.OptimalCost(), g.Measure([][]float64{{4}, {5}}).Error, g.Measure([][]float64{{x}, {8 - y}}).Error}
	if want := []float64{best, 8.5/best - 1, (8 - 2*y) / (2 * x)}; !floats.EqualApprox(got, want, 1e-13) {
		t.Errorf("got the optimal cost, a gap and a mismatch as %v, want %v", got, want)
	}
	alone, err := problem.NewLinked([]problem.Part{{H: [][]float64{{1}}, Lower: []float64{1}}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	if g, err = alone.Gauge(nil, false); err != nil || !floating.Near(g.Measure([][]float64{{-1}}).Error, 2, 1e-13) {
		t.Errorf("x = −1 costs as little as x = 1, but breaks the bound by twice the optimum's size: %v", err)
	}
}
