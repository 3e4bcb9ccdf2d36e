package bench

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/testenv"
)

func tableFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "table.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func learn(t *testing.T, e Experiment, observers ...Observer) *Result {
	t.Helper()
	r, err := Run(t.Context(), e, observers...)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// unevenRows is a regression on two features, of which five workers hold 2, 9, 0, 4 and 5 rows.
func unevenRows(t *testing.T) (e Experiment, rows [][][3]float64) {
	r, table := rand.New(rand.NewPCG(1, 2)), "agent,u,v,target\n"
	rows = make([][][3]float64, 5)
	for i, count := range []int{2, 9, 0, 4, 5} {
		for range count {
			row := [3]float64{r.NormFloat64() + float64(i)/2, r.NormFloat64(), r.NormFloat64() + float64(i)}
			rows[i] = append(rows[i], row)
			table += fmt.Sprintf("%d,%v,%v,%v\n", i, row[0], row[1], row[2])
		}
	}
	return Experiment{Graph: "ring", Agents: 5, Data: tableFile(t, table), AgentColumn: "agent", Raw: true}, rows
}

// train takes three steps of 0.05 from x on the rows' mean cost, and returns where they end and their mean gradient.
func train(rows [][3]float64, x, correction [2]float64, ridge, mu float64) (y, control [2]float64) {
	y = x
	for range 3 {
		g := [2]float64{ridge * y[0], ridge * y[1]}
		for _, row := range rows {
			floats.AddScaled(g[:], (row[0]*y[0]+row[1]*y[1]-row[2])/float64(len(rows)), row[:2])
		}
		for k := range y {
			y[k] -= 0.05 * (g[k] + correction[k] + mu*(y[k]-x[k]))
		}
	}
	for k := range y {
		control[k] = (x[k]-y[k])/(3*0.05) - correction[k] // the paper's option II
	}
	return y, control
}

func TestFedAvgAndScaffoldEqualACentralLoopRoundByRoundUnderLoss(t *testing.T) {
	for name, mu := range map[string]float64{"fedavg:": 0, "fedavg:prox=2,": 2, "scaffold:": 0} {
		e, rows := unevenRows(t)
		e.Algorithm, e.Problem, e.Loss, e.Rounds, e.Tol = name+"step=0.05,local-steps=3", "ridge:l2=3", []string{"30%"}, 25, new(0.0)
		var x, c [2]float64
		var controls [5][2]float64
		models := [][2]float64{x, x} // in round 1 a worker still has the first
		for range e.Rounds {
			var next, nextControl [2]float64
			for i, own := range rows {
				var correction, y [2]float64
				if name == "scaffold:" {
					floats.SubTo(correction[:], c[:], controls[i][:])
				}
				y, controls[i] = train(own, x, correction, 3.0/20, mu)
				floats.AddScaled(next[:], float64(len(own))/20, y[:])
				floats.AddScaled(nextControl[:], float64(len(own))/20, controls[i][:])
			}
			x, c, models = next, nextControl, append(models, next)
		}
		rounds := 0
		learn(t, e, Observer{Round: func(p *Progress) error {
			// Under loss a worker may be a round behind the fastest.
			at := func(round int) func([]float64) bool {
				return func(x []float64) bool { return floats.EqualApprox(x, models[max(round, 0)][:], 1e-12) }
			}
			if !slices.ContainsFunc(p.Estimates, at(p.Round)) || slices.ContainsFunc(p.Estimates, func(x []float64) bool { return !at(p.Round)(x) && !at(p.Round-1)(x) }) {
				t.Errorf("%s round %d: %v, and the loop has %v", name, p.Round, p.Estimates, models[p.Round])
			}
			rounds = p.Round
			return nil
		}})
		if rounds != e.Rounds {
			t.Errorf("%s saw %d rounds", name, rounds)
		}
	}
}

func TestScaffoldWithSomeWorkersEqualsACentralLoopOverThose(t *testing.T) {
	e, rows := unevenRows(t)
	e.Algorithm, e.Rounds, e.Tol = "scaffold:step=0.05,local-steps=3,participation=0.6", 60, new(0.0)
	var x, c [2]float64
	var controls [5][2]float64
	var turns [5]int
	// step is a round of the loop in which the workers of a set of bits train.
	step := func(set int) (next [2]float64, after [5][2]float64) {
		var weight float64
		after = controls
		for i, own := range rows {
			if set>>i&1 == 1 && own != nil {
				var y [2]float64
				y, after[i] = train(own, x, [2]float64{c[0] - controls[i][0], c[1] - controls[i][1]}, 0, 0)
				floats.AddScaled(next[:], float64(len(own)), y[:])
				weight += float64(len(own))
			}
		}
		floats.Scale(1/weight, next[:])
		return next, after
	}
	learn(t, e, Observer{Round: func(p *Progress) error {
		for set := 0; p.Round >= 2; set++ {
			if set == 32 {
				return fmt.Errorf("round %d: no three workers lead to any of %v", p.Round, p.Estimates)
			}
			next, after := step(set)
			if bits.OnesCount(uint(set)) != 3 || !slices.ContainsFunc(p.Estimates, func(x []float64) bool { return floats.EqualApprox(x, next[:], 1e-12) }) {
				continue
			}
			x, controls, c = next, after, [2]float64{}
			for i, own := range rows {
				floats.AddScaled(c[:], float64(len(own))/20, controls[i][:])
				turns[i] += set >> i & 1
			}
			break
		}
		return nil
	}})
	if slices.Min(turns[:]) < 25 {
		t.Errorf("the workers trained %v times in 59 rounds", turns)
	}
}

func TestFedAvgIsBiasedAtItsFixedPointAndScaffoldIsNot(t *testing.T) {
	e, rows := unevenRows(t)
	// A round is x ← Mx + b, so its fixed point solves (I − M)x = b.
	round := func(x [2]float64) (next [2]float64) {
		for _, own := range rows {
			y, _ := train(own, x, [2]float64{}, 0, 0)
			floats.AddScaled(next[:], float64(len(own))/20, y[:])
		}
		return next
	}
	b, u, v := round([2]float64{}), round([2]float64{1, 0}), round([2]float64{0, 1})
	var fixed mat.VecDense
	if err := fixed.SolveVec(mat.NewDense(2, 2, []float64{1 - u[0] + b[0], b[0] - v[0], b[1] - u[1], 1 - v[1] + b[1]}), mat.NewVecDense(2, b[:])); err != nil {
		t.Fatal(err)
	}
	e.Algorithm = "fedavg:step=0.05,local-steps=3"
	if r := learn(t, e); r.Status != Biased || !floats.EqualApprox(r.Solution, fixed.RawVector().Data, 1e-9) {
		t.Errorf("%s at %v, and the fixed point is %v", r.Status, r.Solution, fixed.RawVector().Data)
	}
	e.Algorithm, e.Problem = "scaffold:participation=0.5", "ridge:l2=3"
	if r := learn(t, e); r.Status != Converged {
		t.Errorf("half the workers: %s", r.Status)
	}
	e.Scheduler, e.Fault = "async:S=2,tau=4,give-up=50ms", []string{"crash:agents=1,at=10ms"}
	if r := learn(t, e); r.Status != Converged || r.MeasuredAgainst != AgainstSurvivors {
		t.Errorf("without the largest worker: %s, %g from the %s", r.Status, r.Error, r.MeasuredAgainst)
	}
}

func TestEveryMethodThatTakesBatchesSamplesAndReplays(t *testing.T) {
	names := []string{"async-admm:local-steps=2", "flexible-admm:local-steps=2"}
	for _, entry := range algorithms.Catalogue() {
		if entry.Class == problem.ClassConsensus && choice.Method(entry.Name).Problem == "least-squares" {
			names = append(names, entry.Name)
		}
	}
	var took []string
	for _, name := range names {
		e := Experiment{Algorithm: name, Graph: "ring", Agents: 4, Problem: "softmax", Rounds: 12, Tol: new(0.0), Batch: 3}
		s, err := Prepare(e, nil)
		if err != nil {
			continue
		}
		took, e = append(took, name), s.Experiment
		first, _ := s.Run(t.Context())
		again, _ := s.Run(t.Context())
		e.Batch = 10 // all the rows
		if !slices.Equal(first.Solution, again.Solution) || floats.EqualApprox(first.Solution, learn(t, e).Solution, 1e-6) {
			t.Errorf("%s: %v, and again %v", name, first.Solution, again.Solution)
		}
	}
	for _, name := range []string{"async-admm:local-steps=2", "inexact-admm", "flexible-linearized-admm", "diffusion", "lt-admm", "fedavg", "scaffold", "push-pull"} {
		if !slices.Contains(took, name) || slices.Contains(took, "mb-adm") {
			t.Errorf("these take --batch: %v; %s should, and mb-adm should not", took, name)
		}
	}
}

func TestSamplingMakesAFloorAndIsNamed(t *testing.T) {
	for cause, e := range map[string]Experiment{
		"batch of rows":              {Algorithm: "scaffold", Batch: 2},
		"estimate from a batch":      {Algorithm: "fedavg", Batch: 5},
		"random part of the workers": {Algorithm: "fedavg:participation=0.5"},
	} {
		e.Agents, e.Rounds = 6, 800
		if r := learn(t, e); r.Status != Floor || !strings.Contains(r.Cause, cause) {
			t.Errorf("%s: %s: %s", e.Algorithm, r.Status, r.Cause)
		}
	}
}

// The optimum and its 271 test rows are scikit-learn's.
func TestSoftmaxOnDigitsHasTheKnownOptimum(t *testing.T) {
	s, err := Prepare(Experiment{
		Problem: "softmax", Data: testenv.Data(t, "digits-train.csv"), Test: testenv.Data(t, "digits-test.csv"),
		Algorithm: "fedavg", Agents: 20, Deal: "dirichlet:alpha=0.1", Rounds: 1, Tol: new(0.0),
	}, nil)
	if err != nil {
		t.Fatal(err)
	}
	r, _ := s.Run(t.Context())
	statement, _ := s.Problem.(*problem.Consensus).Statement()
	gauge, _ := s.Problem.Gauge(nil, false)
	objective := gauge.Objective(slices.Repeat([][]float64{statement.Optimum}, 20))
	if math.Abs(objective-86.652545) > 1e-6 || r.OptimumMeasures["accuracy"] != 271.0/297 {
		t.Errorf("objective %v, and %v", objective, r.OptimumMeasures)
	}
}

func TestTestRowsAreMatchedByHeadingAndChangeNothingElse(t *testing.T) {
	e := Experiment{Problem: "softmax", Graph: "ring", Agents: 3, Data: tableFile(t, "u,v,label\n1,5,cat\n2,3,dog\n9,4,Emu\n0,6,cat\n3,1,dog\n8,5,emu\n")}
	plain := learn(t, e)
	e.Test = tableFile(t, "Label,other,V,u\nemu,0,4,1000\ndog,0,6,0\nCAT,0,7,1\n")
	r := learn(t, e)
	var loss float64
	for _, row := range [][3]float64{{1000, 4, 2}, {0, 6, 1}, {1, 7, 0}} {
		var z []float64
		for w := range slices.Chunk(r.Optimum, 3) { // in the table's own units
			z = append(z, w[0]*row[0]+w[1]*row[1]+w[2])
		}
		loss += (floats.LogSumExp(z) - z[int(row[2])]) / 3
	}
	if r.Status != Converged || !slices.Equal(r.Solution, plain.Solution) || r.Variables[8] != "Emu/intercept" ||
		r.Measures["accuracy"] != 2.0/3 || math.Abs(r.OptimumMeasures["test_loss"]-loss) > 1e-12 {
		t.Errorf("%s with %v for %v: %v and %v, for a loss of %v", r.Status, r.Solution, r.Variables, r.Measures, r.OptimumMeasures, loss)
	}

	e.Problem = "logistic:positive=DOG"
	against := learn(t, e)
	e.Problem, e.Test, e.Data = "logistic", "", tableFile(t, "u,v,label\n1,5,0\n2,3,1\n9,4,0\n0,6,0\n3,1,1\n8,5,0\n")
	if want := learn(t, e).Optimum; !slices.Equal(against.Optimum, want) {
		t.Errorf("dog against the rest has %v, and relabelled %v", against.Optimum, want)
	}
}

func TestHeldOutRowsHaveNoPartInScalingAndLeaveEachClassARow(t *testing.T) {
	e := Experiment{Problem: "softmax", Agents: 2, Graph: "path", Test: "50%", Data: tableFile(t, "u,label\n1,a\n2,a\n4,a\n8,a\n16,b\n32,c\n")}
	s, err := Prepare(e, nil)
	if err != nil {
		t.Fatal(err)
	}
	statement, _ := s.Problem.(*problem.Consensus).Statement()
	if sum := math.Round(3*statement.Mean[0]) - 16 - 32; !slices.Contains([]float64{1, 2, 4, 8}, sum) {
		t.Errorf("the mean is %v, which is not that of b, c and one a", statement.Mean)
	}
}

func TestLIBSVMTestRowsMayLackTheLastFeatures(t *testing.T) {
	e := Experiment{Problem: "softmax", Agents: 2, Graph: "path", Data: tableFile(t, "1 1:1 3:2\n2 2:1\n3 1:-1 3:1\n")}
	e.Test = tableFile(t, "1 1:1\n2 2:2\n")
	short := learn(t, e).Measures
	e.Test = tableFile(t, "1 1:1 3:0\n2 2:2\n")
	if full := learn(t, e).Measures; short["test_loss"] != full["test_loss"] || !(full["test_loss"] > 0) {
		t.Errorf("%v, and with the zero written out %v", short, full)
	}
}

func TestOnlyACategoryThatTrainingLacksIsNoted(t *testing.T) {
	e := Experiment{Problem: "ridge", Agents: 2, Data: tableFile(t, "colour,target\nred,1\nblue,2\nred,3\nblue,5\n"), Test: tableFile(t, "colour,target\nblue,1\nred,2\nteal,3\n")}
	s, err := Prepare(e, nil)
	if err != nil {
		t.Fatal(err)
	}
	if notes := strings.Join(s.Notes, "\n"); !strings.Contains(notes, `:4: no training row has the category "teal"`) {
		t.Errorf("the notes are %s", notes)
	}
}

func TestDirichletSharesHaveThatDistributionsVariance(t *testing.T) {
	const agents, classes, alpha = 10, 200, 0.3
	var table strings.Builder
	for j := range classes * 50 {
		fmt.Fprintf(&table, "%d,%d\n", j%7, j%classes)
	}
	s, err := Prepare(Experiment{Problem: "softmax:l2=1000", Data: tableFile(t, table.String()), Raw: true, Agents: agents, Deal: fmt.Sprint("dirichlet:alpha=", alpha)}, nil)
	if err != nil {
		t.Fatal(err)
	}
	_, counts := s.Problem.(*problem.Consensus).Classes()
	var rows, variance float64
	for _, count := range slices.Concat(counts...) {
		rows += float64(count)
		variance += math.Pow(float64(count)/50-0.1, 2) / (agents * classes)
	}
	if want := 0.1 * 0.9 / (agents*alpha + 1); rows != classes*50 || math.Abs(variance/want-1) > 0.12 {
		t.Errorf("%v rows, whose shares have the variance %g for %g", rows, variance, want)
	}
}

func TestWideRidgeNeedsNoMatrix(t *testing.T) {
	e := Experiment{Problem: "ridge:dim=20000,rows=2,l2=5000", Algorithm: "async-admm", Agents: 3, Graph: "ring"}
	if r := learn(t, e); r.Status != Converged {
		t.Errorf("%s, with the error %g", r.Status, r.Error)
	}
}

func TestLearningFlagsThatCannotApplyAreRefused(t *testing.T) {
	table := tableFile(t, "u,label\n1,a\n2,b\n3,c\n4,a\n")
	for want, e := range map[string]Experiment{
		"mb-adm takes no gradients":             {Batch: 2},
		"no sums over rows":                     {Batch: 2, Problem: "average", Algorithm: "extra"},
		"average fits no model":                 {Test: "20%", Problem: "average"},
		"such as 20%":                           {Test: "20"},
		"name that with --data":                 {Test: table},
		"this problem has none":                 {Deal: "dirichlet"},
		"shares out classes":                    {Deal: "dirichlet", Problem: "average"},
		"use --problem softmax":                 {Problem: "logistic", Data: table},
		`no such label, but "a", "b", "c"`:      {Problem: "logistic:positive=d", Data: table},
		`:2: no training row has the label "d"`: {Problem: "softmax", Data: table, Test: tableFile(t, "u,label\n1,d\n")},
		`no column is headed like column 1`:     {Problem: "softmax", Data: table, Test: tableFile(t, "v,label\n1,a\n")},
		"ridge, logistic and softmax take":      {Problem: "lasso:dim=3000"},
		"relaxed-admm needs none":               {Problem: "softmax:dim=1000,rows=1", Algorithm: "auto-admm:metric=scalar", Agents: 3},
		"100,000":                               {Problem: "softmax:dim=50000"},
	} {
		if _, err := Prepare(e, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// A category that only held-out rows had would still make an unknown, and so have a part in the defaults.
func TestHoldingOutLeavesEachCategoryARow(t *testing.T) {
	rows := "colour,y\nazure,10\nred,30\n" + strings.Repeat("green,20\n", 8)
	for seed := range uint64(10) {
		r := learn(t, Experiment{Problem: "least-squares", Graph: "ring", Agents: 2, Data: tableFile(t, rows), Test: "50%", Seed: &seed})
		if want := []float64{10, 20, 10}; !floats.EqualApprox(r.Optimum, want, 1e-9) { // green and red against azure, and azure
			t.Errorf("seed %d: %v are %v, want %v", seed, r.Variables, r.Optimum, want)
		}
	}
}
