package problem_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/problemtest"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/floating"
)

func TestGaugeFollowsTheDefinitions(t *testing.T) {
	c := problemtest.BuiltConsensus(t, "box:lower=0,upper=4", problemtest.InlineSource(3, "1,0,3\n0,1,4\n0,0,2\n", problem.Data{Raw: true})) // x* = (3, 4)
	estimates := [][]float64{{3, 4}, {5, 8}, {math.NaN(), 0}}
	g := problemtest.GaugeFor(t, c, []bool{false, false, true}, false)
	m := g.Measure(estimates)
	problemtest.WantVector(t, "measures", []float64{m.Error, m.Disagreement, m.Violation}, []float64{math.Sqrt(10) / 5, math.Sqrt(5) / 5, 0.4}, 1e-15)
	problemtest.WantVector(t, "solution", g.Solution(estimates), []float64{4, 6}, 0)
	own := problemtest.GaugeFor(t, c, []bool{false, false, true}, true)
	problemtest.WantVector(t, "objectives", []float64{g.Objective(estimates), own.Objective(estimates)}, []float64{4.5, 2.5}, 1e-15)

	for _, bad := range []float64{math.NaN(), math.Inf(1)} {
		estimates[2][0] = bad
		if m := problemtest.GaugeFor(t, c, nil, false).Measure(estimates); dense.AllFinite([]float64{m.Error}) {
			t.Errorf("an estimate of %g gave %+v", bad, m)
		}
	}
	if _, err := c.Gauge([]bool{true, true, true}, false); err == nil {
		t.Error("a gauge of no agents was made")
	}
}

func TestGaugeFollowsTheDefinitionsAtAnyLength(t *testing.T) {
	for _, dim := range []int{3, 31, 32, 70} {
		c := problemtest.BuiltConsensus(t, fmt.Sprint("least-squares:rows=50,dim=", dim), problemtest.SeededSource(2))
		g := problemtest.GaugeFor(t, c, nil, false)
		best := g.Optimum()
		// At 2x* and 4x* the agents are 1 and 3 from the optimum, and 1 from their mean.
		m := g.Measure([][]float64{floats.ScaleTo(make([]float64, dim), 2, best), floats.ScaleTo(make([]float64, dim), 4, best)})
		problemtest.WantVector(t, fmt.Sprint(dim, " unknowns"), []float64{m.Error, m.Disagreement}, []float64{math.Sqrt(5), 1}, 1e-14)
	}
}

func TestDisagreementIsResolvedFarFromTheOptimum(t *testing.T) {
	const agents, gap = 10000, 0x1p-50
	g := problemtest.GaugeFor(t, problemtest.BuiltConsensus(t, "average:sd=0", problemtest.SeededSource(agents)), nil, false) // x* = 1
	estimates := problemtest.ZeroEstimates(agents, 1)
	for i := range estimates {
		estimates[i][0] = 1.7 + gap*float64(i%2)
	}
	if m := g.Measure(estimates); !floating.Near(m.Disagreement/(gap/2), 1, 1e-12) || !floating.Near(m.Error, 0.7, 1e-14) {
		t.Errorf("got %+v, want a disagreement of %g", m, gap/2)
	}
}

func TestErrorNearAnOptimumOfZeroIsRelativeToAThousandthOfTheScale(t *testing.T) {
	const noSlope = "1,107\n1,93\n-1,107\n-1,93\n" // the target's deviation is 7
	for _, c := range []struct {
		choice, table string
		raw           bool
		gone          []bool
		scale, whole  float64 // of the agents that remain, and of all
	}{
		{"average", "5\n-5\n", false, nil, 5, 5},
		{"average", "5\n-5\n10\n", false, []bool{false, false, true}, 5, math.Sqrt(50)},
		{"least-squares", noSlope, false, nil, 7, 7},
		{"least-squares", noSlope + "1,114\n-1,86\n", false, []bool{false, false, true}, 7, math.Sqrt(98)},
		{"least-squares", "100,7\n100,-7\n-100,7\n-100,-7\n", true, nil, 0.07, 0.07},
		{"huber:delta=10", noSlope + "1,1e9\n1,-1e9\n", false, nil, 7, 7},
	} {
		agents := max(2, len(c.gone))
		p := problemtest.BuiltConsensus(t, c.choice, problemtest.InlineSource(agents, c.table, problem.Data{Raw: c.raw}))
		g := problemtest.GaugeFor(t, p, c.gone, true)
		estimates := problemtest.ZeroEstimates(agents, p.Dim)
		estimates[0][0], estimates[1][0] = c.scale, -c.scale
		m := g.Measure(estimates)
		got := []float64{m.Error, m.Disagreement, g.(problem.AgentGauge).AgentError(1, estimates[1]), m.Scale * c.scale / c.whole}
		problemtest.WantVector(t, fmt.Sprintf("%s on %q", c.choice, c.table), got, []float64{1000, 1000, 1000, 1000}, 1e-12)
	}
}

func TestYourOwnCostsKeepARelativeErrorButHaveAScale(t *testing.T) {
	var costs []problem.Func
	for _, theta := range []float64{4.001, -3.999} {
		costs = append(costs, problem.Func{
			Value:    func(x []float64) float64 { return (x[0] - theta) * (x[0] - theta) },
			Gradient: func(dst, x []float64) { dst[0] = 2 * (x[0] - theta) },
		})
	}
	c, err := problem.NewConsensus(1, costs)
	if err != nil {
		t.Fatal(err)
	}
	m := problemtest.GaugeFor(t, c, nil, false).Measure(problemtest.ZeroEstimates(2, 1))
	problemtest.WantVector(t, "error and scale", []float64{m.Error, m.Scale}, []float64{1, 4000}, 1e-6)
}

func TestErrorIsAbsoluteWhereAllTheDataAreZero(t *testing.T) {
	g := problemtest.GaugeFor(t, problemtest.BuiltConsensus(t, "average:mean=0,sd=0", problemtest.SeededSource(2)), nil, false)
	problemtest.WantVector(t, "error", []float64{g.Measure([][]float64{{3}, {-3}}).Error}, []float64{3}, 0)
}
