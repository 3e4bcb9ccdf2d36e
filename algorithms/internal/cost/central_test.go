package cost_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/algorithms/internal/problemtest"
	"github.com/admmsim/admmsim/algorithms/problem"
)

func TestOptimumOfAnOrthogonalDesignIsTheClosedForm(t *testing.T) {
	// Standardised, the columns are ±1 and y = 10 + 3a − b; their sd are 2 and 0.5, and their means 3 and 0.5.
	const table = "a,b,y\n1,0,8\n1,1,6\n5,0,14\n5,1,12\n"
	inUnits := func(a, b float64) []float64 { return []float64{a / 2, b / 0.5, 10 - 3*a/2 - b} }
	for choice, want := range map[string][]float64{
		"least-squares":           inUnits(3, -1),
		"ridge:l2=4":              inUnits(1.5, -0.5),
		"lasso:l1=6":              inUnits(1.5, 0),
		"lasso":                   inUnits(2.7, -0.7),
		"lasso:l1=12":             inUnits(0, 0),
		"box":                     inUnits(2, -0.5),
		"box:lower=0":             inUnits(3, 0),
		"huber":                   inUnits(3, -1),
		"least-squares:upper=0.5": inUnits(1, -1),
	} {
		t.Run(choice, func(t *testing.T) {
			for _, agents := range []int{1, 3, 7} {
				problemtest.WantOptimum(t, problemtest.BuiltConsensus(t, choice, problemtest.InlineSource(agents, table, problem.Data{})), want...)
			}
		})
	}
}

func TestOptimumSurvivesConditioningThatRuinsTheNormalEquations(t *testing.T) {
	// Läuchli's matrix: AᵀA rounds to rank one. The rows repeat to span several chunks.
	table := strings.Repeat("1,1,3\n1e-8,0,1e-8\n0,1e-8,2e-8\n", 400)
	c := problemtest.BuiltConsensus(t, "least-squares", problemtest.InlineSource(3, table, problem.Data{Raw: true}))
	problemtest.WantVector(t, "optimum", problemtest.GaugeFor(t, c, nil, false).Optimum(), []float64{1, 2}, 1e-6)
}

func TestNearlyDependentColumnsDoNotPassForConverged(t *testing.T) {
	// Each of three groups has its own odds, 1:2, 3:1 and 1:1, which only huge coefficients can tell apart.
	const gap = 0x1p-24
	groups := fmt.Sprintf("1,1,0,1\n1,1,0,0\n1,1,0,0\n%[1]s1\n%[1]s1\n%[1]s1\n%[1]s0\n0,0,1,0\n0,0,1,1\n", fmt.Sprintf("1,%v,0,", 1+gap))
	c := problemtest.BuiltConsensus(t, "logistic:l2=0", problemtest.InlineSource(2, groups, problem.Data{Raw: true}))
	problemtest.WantVector(t, "logistic optimum", problemtest.GaugeFor(t, c, nil, false).Optimum(), []float64{math.Log(0.5) - math.Log(6)/gap, math.Log(6) / gap, 0}, 1e-7)

	// The fit would be exact at (−1/gap, 1/gap). Whether a bound on the way binds is lost in rounding, and is not guessed.
	_, err := problemtest.ChosenModel(t, "box:upper=1e6").Build(problemtest.InlineSource(2, fmt.Sprintf("1,1,0\n1,%v,1\n", 1+gap), problem.Data{Raw: true}))
	if !errors.Is(err, cost.ErrNoOptimum) {
		t.Errorf("the box gave %v, want a refusal", err)
	}
}

func TestOptimumThatIsOnlyRoundingIsZero(t *testing.T) {
	for choice, table := range map[string]string{
		"average":       "0.1\n0.2\n-0.3\n",
		"least-squares": "1,0.1\n1,0.2\n1,-0.3\n",
		"huber:delta=1": "1,0.1\n1,0.2\n1,-0.3\n",
	} {
		c := problemtest.BuiltConsensus(t, choice, problemtest.InlineSource(3, table, problem.Data{Raw: true}))
		problemtest.WantVector(t, choice, problemtest.GaugeFor(t, c, nil, false).Optimum(), []float64{0}, 0)
	}
}
