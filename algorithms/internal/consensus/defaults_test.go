package consensus_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/algorithms/internal/methodtest"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/testenv"
)

var tunedDraws = flag.Int("tuned.draws", 2, "runs of each cost whose default penalty is compared with a tuned one")

// costOfDefault is the rounds that the default penalty takes, over those of the best
// among its multiples by 2⁻¹⁰ to 2⁶. It is infinite if the default does not converge.
func costOfDefault(t *testing.T, e bench.Experiment) float64 {
	t.Helper()
	untuned := methodtest.MustRun(t, e)
	if untuned.Status != bench.Converged {
		return math.Inf(1)
	}
	entry := mustPrepare(t, e).Algorithm
	penalty := testenv.NumberIn(untuned.Experiment.Algorithm, entry.Penalty)
	e.Rounds = untuned.Rounds
	for _, power := range []float64{1, -1, 0.5, -0.5, 2, -2, 1.5, -1.5, 3, -3, 4, -4, 6, -6, -8, -10} {
		e.Algorithm = fmt.Sprintf("%s:%s=%g", entry.Name, entry.Penalty, penalty*math.Exp2(power))
		if r := methodtest.MustRun(t, e); r.Status == bench.Converged {
			e.Rounds = r.Rounds
		}
	}
	return float64(untuned.Rounds) / float64(e.Rounds)
}

func TestDefaultPenaltiesSuitTheCasesThatThePlainRuleDoesNot(t *testing.T) {
	for _, flags := range []string{
		"graph=regular agents=20 data=public/diabetes.tab.txt deal=shuffled problem=lasso",
		"graph=ring agents=8 problem=logistic:l2=0.01,rows=3,dim=10",
		"graph=star agents=50",
	} {
		t.Run(flags, func(t *testing.T) {
			e := withFlags(t, flags)
			if cost := costOfDefault(t, e); !(cost <= 2) {
				t.Errorf("the default takes %.1f times the rounds of a tuned penalty", cost)
			}
		})
	}
}

// drawCase draws the flags of a run with that cost.
func drawCase(r *rand.Rand, cost string) string {
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	graph := pick("geometric:radius=0.4 agents=25", "ring agents=12", "star agents=20", "complete agents=8", "grid agents=16",
		"regular agents=20", "barabasi-albert agents=30", "public/Abilene.gml", "public/Geant2012.gml", "public/karate.gml")
	table := pick("diabetes.tab.txt", "winequality-red.csv", "auto-mpg.data target=1 exclude=9 drop-missing=true")
	var params []string
	switch cost {
	case "logistic":
		table = "heart_scale"
		params = append(params, pick("l2=1", "l2=0.1", "l2=0.01", "l2=0.001"))
	case "lasso":
		params = append(params, pick("", "", "l1=1", "l1=20"))
	}
	data := " data=public/" + table + " deal=" + pick("blocks", "shuffled", "sorted")
	if r.IntN(2) == 0 {
		data = ""
		params = append(params, pick("", "rows=3,dim=10", "rows=5,dim=15", "rows=20"))
	}
	if params = slices.DeleteFunc(params, func(p string) bool { return p == "" }); len(params) > 0 {
		cost += ":" + strings.Join(params, ",")
	}
	return fmt.Sprintf("algorithm=%s graph=%s problem=%s%s loss=%s seed=%d",
		pick("mb-adm", "mb-adm", "tb-adm", "d-admm", "relaxed-admm"), graph, cost, data, pick("0", "20%"), r.IntN(1000))
}

func TestDefaultPenaltiesAreWithinThreeTimesOfTuned(t *testing.T) {
	testenv.Long(t)
	r := rand.New(rand.NewPCG(1, 2))
	var costs []float64
	for range *tunedDraws {
		for _, cost := range []string{"least-squares", "lasso", "logistic", "huber"} {
			flags := drawCase(r, cost)
			ratio := costOfDefault(t, withFlags(t, flags))
			if ratio > 2 {
				t.Logf("%.1f times: %s", ratio, flags)
			}
			costs = append(costs, ratio)
		}
	}
	slices.Sort(costs)
	n := len(costs)
	t.Logf("of %d runs the median is %.2f, the 95th percentile %.2f and the worst %.2f", n, costs[n/2], costs[n*95/100], costs[n-1])
	if !(costs[n*95/100] <= 3) {
		t.Error("over 5% of the runs take more than 3 times the rounds of a tuned penalty")
	}
}

func TestTypicalCurvatureByHand(t *testing.T) {
	// One feature, and two agents. Σa² = 10, so m = M = 5 for least squares.
	for _, c := range []struct {
		problem, table string
		want           float64
	}{
		{"least-squares", "a,b\n1,2\n2,4\n-1,-2\n-2,-4\n", 5},
		{"lasso:l1=3", "a,b\n1,2\n2,4\n-1,-2\n-2,-4\n", 5 + 2*(3.0/2)/2}, // the coefficient alone is 2
		{"lasso:l1=1e6", "a,b\n1,2\n2,4\n-1,-2\n-2,-4\n", 3 * 5},
		// No row of 20 is wrong, so e = 1; the plain curvature is (0.1·50 + l2)/2.
		{"logistic:l2=0.01", "a,b\n" + strings.Repeat("1,1\n2,1\n-1,0\n-2,0\n", 5), 20*0.01/2 + 2.505*5/20},
		{"logistic:l2=0.01", "a,b\n" + strings.Repeat("1,0\n2,1\n-1,1\n-2,0\n", 5), 2.505},
	} {
		e := bench.Experiment{Graph: "path", Agents: 2, Data: "table.csv", Raw: true, Problem: c.problem}
		setup, err := bench.Prepare(e, func(string) ([]byte, error) { return []byte(c.table), nil })
		if err != nil {
			t.Fatal(err)
		}
		if got := setup.Problem.(*problem.Consensus).TypicalCurvature(); !floating.Near(got, c.want, 1e-12) {
			t.Errorf("%s: got %g, want %g", c.problem, got, c.want)
		}
	}
}
