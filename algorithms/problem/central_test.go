package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/internal/spec"
)

func TestOptimumIsStationaryAndADMMReachesIt(t *testing.T) {
	for _, choice := range consensusModels {
		t.Run(choice, func(t *testing.T) {
			c := builtConsensus(t, choice, seededSource(12))
			wantStationary(t, c.Costs, c.optimum.x, make([]float64, c.Dim), 0)
			wantADMMToReach(t, c, nil)

			gone := slices.Repeat([]bool{false, true, false}, 4)
			wantStationary(t, remaining(c.Costs, gone), gaugeFor(t, c, gone, true).Optimum(), make([]float64, c.Dim), 0)
			wantVector(t, "the shared optimum", gaugeFor(t, c, gone, false).Optimum(), c.optimum.x, 0)
		})
	}
}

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
				wantOptimum(t, builtConsensus(t, choice, inlineSource(agents, table, Data{})), want...)
			}
		})
	}
}

func TestOptimumSurvivesConditioningThatRuinsTheNormalEquations(t *testing.T) {
	// Läuchli's matrix: AᵀA rounds to rank one. The rows repeat to span several chunks.
	table := strings.Repeat("1,1,3\n1e-8,0,1e-8\n0,1e-8,2e-8\n", 400)
	c := builtConsensus(t, "least-squares", inlineSource(3, table, Data{Raw: true}))
	wantVector(t, "optimum", c.optimum.x, []float64{1, 2}, 1e-6)
}

func TestNearlyDependentColumnsDoNotPassForConverged(t *testing.T) {
	// Each of three groups has its own odds, 1:2, 3:1 and 1:1, which only huge coefficients can tell apart.
	const gap = 0x1p-24
	groups := fmt.Sprintf("1,1,0,1\n1,1,0,0\n1,1,0,0\n%[1]s1\n%[1]s1\n%[1]s1\n%[1]s0\n0,0,1,0\n0,0,1,1\n", fmt.Sprintf("1,%v,0,", 1+gap))
	c := builtConsensus(t, "logistic:l2=0", inlineSource(2, groups, Data{Raw: true}))
	wantVector(t, "logistic optimum", c.optimum.x, []float64{math.Log(0.5) - math.Log(6)/gap, math.Log(6) / gap, 0}, 1e-7)

	// The fit would be exact at (−1/gap, 1/gap). Whether a bound on the way binds is lost in rounding, and is not guessed.
	_, err := chosenModel(t, "box:upper=1e6").Build(inlineSource(2, fmt.Sprintf("1,1,0\n1,%v,1\n", 1+gap), Data{Raw: true}))
	if !errors.Is(err, errNoOptimum) {
		t.Errorf("the box gave %v, want a refusal", err)
	}
}

func TestDependentColumnsGiveTheShortestOptimum(t *testing.T) {
	wantOptimum(t, builtConsensus(t, "least-squares", inlineSource(2, "1,2,0,5\n2,4,0,10\n", Data{Raw: true})), 1, 2, 0)

	// Celsius, Fahrenheit and a constant: the first two are one column once standardised.
	table := drawnTable(40, func(a, b, _ float64) []float64 { return []float64{a, 1.8*a + 32, 0.1, b} })
	for _, choice := range []string{"least-squares", "ridge", "lasso", "huber"} {
		x := builtConsensus(t, choice, inlineSource(4, table, Data{})).optimum.x
		if math.Abs(x[0]-x[1]) > 1e-12 || x[0] < 1 || math.Abs(x[2]) > 1e-15 {
			t.Errorf("%s: optimum %v does not split equal columns equally", choice, x)
		}
	}
}

func TestADMMReachesTheOptimumOfAwkwardTables(t *testing.T) {
	for name, table := range map[string]string{
		"repeated and constant":   drawnTable(24, func(a, b, _ float64) []float64 { return []float64{a, 1.8*a + 32, 0.1, b} }),
		"a sum of others":         drawnTable(24, func(a, b, c float64) []float64 { return []float64{a, b, c, a + c} }),
		"fewer rows than columns": drawnTable(3, func(a, b, c float64) []float64 { return []float64{a, b, c, a * b, b * c} }),
	} {
		for _, choice := range []string{"least-squares", "ridge", "lasso", "huber", "box"} {
			t.Run(name+"/"+choice, func(t *testing.T) {
				c := builtConsensus(t, choice, inlineSource(4, table, Data{}))
				wantStationary(t, c.Costs, c.optimum.x, make([]float64, c.Dim), 0)
				wantADMMToReach(t, c, nil)
				wantADMMToReach(t, c, []bool{true, false, false, false})
			})
		}
	}
}

func TestEveryOptimumOfManyHasNoError(t *testing.T) {
	// Any split of 3 between the equal columns is optimal in this box.
	c := builtConsensus(t, "box:lower=0,upper=2", inlineSource(1, "1,1,3\n2,2,6\n", Data{Raw: true}))
	wantOptimum(t, c, 1.5, 1.5)
	g := gaugeFor(t, c, nil, false)
	got := []float64{g.Measure([][]float64{{1, 2}}).Error, g.Measure([][]float64{{1, 1}}).Error}
	wantVector(t, "errors", got, []float64{0, 1.0 / 3}, 1e-14)
}

func TestOptimumThatIsOnlyRoundingIsZero(t *testing.T) {
	for choice, table := range map[string]string{
		"average":       "0.1\n0.2\n-0.3\n",
		"least-squares": "1,0.1\n1,0.2\n1,-0.3\n",
		"huber:delta=1": "1,0.1\n1,0.2\n1,-0.3\n",
	} {
		wantVector(t, choice, builtConsensus(t, choice, inlineSource(3, table, Data{Raw: true})).optimum.x, []float64{0}, 0)
	}
}

func TestLogisticTakesAnyTwoLabels(t *testing.T) {
	// The later label has odds 1:2 at dose 0, and 3:1 at dose 1.
	const pattern = "dose,outcome\n0,%[2]s\n0,%[1]s\n0,%[1]s\n1,%[2]s\n1,%[3]s\n1,%[2]s\n1,%[1]s\n"
	for _, labels := range [][3]string{{"0", "1", "1.0"}, {"-1", "+1", "1"}, {"2", "10", "10"}, {"no", "yes", "Yes"}, {"none", "some", "some"}} {
		table := fmt.Sprintf(pattern, labels[0], labels[1], labels[2])
		wantOptimum(t, builtConsensus(t, "logistic:l2=0", inlineSource(3, table, Data{})), math.Log(6), math.Log(0.5))
	}
}

func TestSeparableClassesNeedAPenaltyOrABound(t *testing.T) {
	for _, table := range []string{"1,0\n2,0\n3,1\n4,1\n", "1,0\n2,0\n2,1\n4,1\n"} {
		if _, err := chosenModel(t, "logistic:l2=0").Build(inlineSource(2, table, Data{})); err == nil || !strings.Contains(err.Error(), "separable") {
			t.Errorf("%q: got %v", table, err)
		}
		for _, choice := range []string{"logistic:l2=0.001", "logistic:l2=0,upper=2"} {
			c := builtConsensus(t, choice, inlineSource(2, table, Data{}))
			wantStationary(t, c.Costs, c.optimum.x, make([]float64, 2), 0)
		}
	}
}

func TestCurvaturesAreThoseOfTheMeanHessianWhereItIsNotFlat(t *testing.T) {
	const table = "2,0,0,1\n0,6,0,1\n"
	for choice, want := range map[string][]float64{"least-squares": {2, 18}, "ridge:l2=2": {3, 19}} {
		c := builtConsensus(t, choice, inlineSource(2, table, Data{Raw: true}))
		wantVector(t, choice, []float64{c.MinCurvature, c.MaxCurvature}, want, 1e-15)
	}
}

func TestDefaultsBindAndRebuildTheSameProblem(t *testing.T) {
	for _, name := range []string{"lasso", "huber", "box"} {
		m := chosenModel(t, name)
		p, err := m.Build(seededSource(9))
		if err != nil {
			t.Fatal(err)
		}
		written := spec.Encode(name, m).String()
		if written == spec.Encode(name, chosenModel(t, name)).String() {
			t.Errorf("%s wrote no default back", name)
		}
		first, again := p.(*Consensus), builtConsensus(t, written, seededSource(9))
		wantVector(t, written, again.optimum.x, first.optimum.x, 0)
		kink := func(x float64) bool { return x == 0 || first.limits != nil && math.Abs(x) == first.limits.upper[0] }
		if smooth := name == "huber"; first.Smooth != smooth || slices.ContainsFunc(first.optimum.x, kink) == smooth {
			t.Errorf("%s: smooth is %t, with the optimum %v", written, first.Smooth, first.optimum.x)
		}
	}
}

func TestAverageOfATableIsTheColumnsMeanHoweverItIsDealt(t *testing.T) {
	for _, agents := range []int{1, 2, 3, 8} {
		c := builtConsensus(t, "average", inlineSource(agents, "site,level\na,1\nb,2\nc,4\nd,8\ne,10\n", Data{}))
		wantOptimum(t, c, 5)
		var mean float64
		for _, theta := range c.Values {
			mean += theta[0] / float64(agents)
		}
		wantVector(t, "mean of the values", []float64{mean}, []float64{5}, 1e-15)
	}
}
