package problem_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/algorithms/internal/problemtest"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/testenv"
)

func TestOptimumIsStationaryAndADMMReachesIt(t *testing.T) {
	for _, choice := range problemtest.ConsensusModels {
		t.Run(choice, func(t *testing.T) {
			c := problemtest.BuiltConsensus(t, choice, problemtest.SeededSource(12))
			problemtest.WantStationary(t, c.Costs, c.WorkingOptimum(), make([]float64, c.Dim), 0)
			problemtest.WantADMMToReach(t, c, nil)

			gone := slices.Repeat([]bool{false, true, false}, 4)
			var left []problem.Cost
			for i, f := range c.Costs {
				if !gone[i] {
					left = append(left, f)
				}
			}
			problemtest.WantStationary(t, left, problemtest.GaugeFor(t, c, gone, true).Optimum(), make([]float64, c.Dim), 0)
			problemtest.WantVector(t, "the shared optimum", problemtest.GaugeFor(t, c, gone, false).Optimum(), c.WorkingOptimum(), 0)
		})
	}
}

func TestDependentColumnsGiveTheShortestOptimum(t *testing.T) {
	problemtest.WantOptimum(t, problemtest.BuiltConsensus(t, "least-squares", problemtest.InlineSource(2, "1,2,0,5\n2,4,0,10\n", problem.Data{Raw: true})), 1, 2, 0)

	// Celsius, Fahrenheit and a constant: the first two are one column once standardised.
	table := problemtest.DrawnTable(40, func(a, b, _ float64) []float64 { return []float64{a, 1.8*a + 32, 0.1, b} })
	for _, choice := range []string{"least-squares", "ridge", "lasso", "huber"} {
		x := problemtest.BuiltConsensus(t, choice, problemtest.InlineSource(4, table, problem.Data{})).WorkingOptimum()
		if !floating.Near(x[0], x[1], 1e-12) || x[0] < 1 || !floating.Near(x[2], 0, 1e-15) {
			t.Errorf("%s: optimum %v does not split equal columns equally", choice, x)
		}
	}
}

func TestADMMReachesTheOptimumOfAwkwardTables(t *testing.T) {
	for name, table := range map[string]string{
		"repeated and constant":   problemtest.DrawnTable(24, func(a, b, _ float64) []float64 { return []float64{a, 1.8*a + 32, 0.1, b} }),
		"a sum of others":         problemtest.DrawnTable(24, func(a, b, c float64) []float64 { return []float64{a, b, c, a + c} }),
		"fewer rows than columns": problemtest.DrawnTable(3, func(a, b, c float64) []float64 { return []float64{a, b, c, a * b, b * c} }),
	} {
		for _, choice := range []string{"least-squares", "ridge", "lasso", "huber", "box"} {
			t.Run(name+"/"+choice, func(t *testing.T) {
				c := problemtest.BuiltConsensus(t, choice, problemtest.InlineSource(4, table, problem.Data{}))
				problemtest.WantStationary(t, c.Costs, c.WorkingOptimum(), make([]float64, c.Dim), 0)
				problemtest.WantADMMToReach(t, c, nil)
				problemtest.WantADMMToReach(t, c, []bool{true, false, false, false})
			})
		}
	}
}

func TestSeparableClassesNeedAPenaltyOrABound(t *testing.T) {
	for _, table := range []string{"1,0\n2,0\n3,1\n4,1\n", "1,0\n2,0\n2,1\n4,1\n"} {
		if _, err := problemtest.ChosenModel(t, "logistic:l2=0").Build(problemtest.InlineSource(2, table, problem.Data{})); err == nil || !strings.Contains(err.Error(), "separable") {
			t.Errorf("%q: got %v", table, err)
		}
		for _, choice := range []string{"logistic:l2=0.001", "logistic:l2=0,upper=2"} {
			c := problemtest.BuiltConsensus(t, choice, problemtest.InlineSource(2, table, problem.Data{}))
			problemtest.WantStationary(t, c.Costs, c.WorkingOptimum(), make([]float64, 2), 0)
		}
	}
}

func TestCurvaturesAreThoseOfTheMeanHessianWhereItIsNotFlat(t *testing.T) {
	const table = "2,0,0,1\n0,6,0,1\n"
	for choice, want := range map[string][]float64{"least-squares": {2, 18}, "ridge:l2=2": {3, 19}} {
		c := problemtest.BuiltConsensus(t, choice, problemtest.InlineSource(2, table, problem.Data{Raw: true}))
		problemtest.WantVector(t, choice, []float64{c.MinCurvature, c.MaxCurvature}, want, 1e-15)
	}
}

func TestDefaultsBindAndRebuildTheSameProblem(t *testing.T) {
	for _, name := range []string{"lasso", "huber", "box"} {
		m := problemtest.ChosenModel(t, name)
		p, err := m.Build(problemtest.SeededSource(9))
		if err != nil {
			t.Fatal(err)
		}
		written := spec.Encode(name, m).String()
		if written == spec.Encode(name, problemtest.ChosenModel(t, name)).String() {
			t.Errorf("%s wrote no default back", name)
		}
		first, again := p.(*problem.Consensus), problemtest.BuiltConsensus(t, written, problemtest.SeededSource(9))
		problemtest.WantVector(t, written, again.WorkingOptimum(), first.WorkingOptimum(), 0)
		kink := func(x float64) bool { return x == 0 || first.IsAtBound(0, x) }
		if smooth := name == "huber"; first.Smooth != smooth || slices.ContainsFunc(first.WorkingOptimum(), kink) == smooth {
			t.Errorf("%s: smooth is %t, with the optimum %v", written, first.Smooth, first.WorkingOptimum())
		}
	}
}

func TestAverageOfATableIsTheColumnsMeanHoweverItIsDealt(t *testing.T) {
	for _, agents := range []int{1, 2, 3, 8} {
		c := problemtest.BuiltConsensus(t, "average", problemtest.InlineSource(agents, "site,level\na,1\nb,2\nc,4\nd,8\ne,10\n", problem.Data{}))
		problemtest.WantOptimum(t, c, 5)
		var mean float64
		for _, theta := range c.Values {
			mean += theta[0] / float64(agents)
		}
		problemtest.WantVector(t, "mean of the values", []float64{mean}, []float64{5}, 1e-15)
	}
}

func TestEveryOptimumOfManyHasNoError(t *testing.T) {
	// Any split of 3 between the equal columns is optimal in this box.
	c := problemtest.BuiltConsensus(t, "box:lower=0,upper=2", problemtest.InlineSource(1, "1,1,3\n2,2,6\n", problem.Data{Raw: true}))
	problemtest.WantOptimum(t, c, 1.5, 1.5)
	g := problemtest.GaugeFor(t, c, nil, false)
	got := []float64{g.Measure([][]float64{{1, 2}}).Error, g.Measure([][]float64{{1, 1}}).Error}
	problemtest.WantVector(t, "errors", got, []float64{0, 1.0 / 3}, 1e-14)
}

func TestSyntheticSizesPastALimitAreRefused(t *testing.T) {
	for choice, want := range map[string]string{
		"lasso:dim=2001":         "limit of 2,000",
		"average:dim=2000000000": "limit of 100,000",
		"huber:dim=1000":         "limit of 400,000,000",
		"huber:rows=2000000000":  "limit of 100,000,000",
		"ridge:noise=1e300":      "limit of 1e+100",
		"ridge:lower=1e300":      "limit of 1e+100",
	} {
		if _, err := problemtest.ChosenModel(t, choice).Build(problemtest.SeededSource(500)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", choice, err, want)
		}
	}
}

func TestPublicTablesAreSolved(t *testing.T) {
	for _, test := range []struct {
		choice string
		data   problem.Data
		dim    int
	}{
		{"lasso", problem.Data{File: "diabetes.tab.txt"}, 11},
		{"logistic", problem.Data{File: "heart_scale"}, 14},
		{"huber", problem.Data{File: "auto-mpg.data", Target: "1", Exclude: []string{"9"}, DropMissing: true}, 8},
		{"least-squares", problem.Data{File: "winequality-red.csv", Target: "quality"}, 12},
	} {
		t.Run(test.data.File, func(t *testing.T) {
			test.data.File = testenv.Data(t, test.data.File)
			c := problemtest.BuiltConsensus(t, test.choice, problemtest.FileSource(4, test.data))
			if c.Dim != test.dim {
				t.Fatalf("%d unknowns, want %d", c.Dim, test.dim)
			}
			problemtest.WantStationary(t, c.Costs, c.WorkingOptimum(), make([]float64, c.Dim), 0)
			problemtest.WantADMMToReach(t, c, nil)
		})
	}
}
