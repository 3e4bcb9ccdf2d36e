package cost_test

import (
	"math"
	"testing"

	"github.com/admmsim/admmsim/algorithms/internal/problemtest"
	"github.com/admmsim/admmsim/algorithms/problem"
)

// coshCost is Σ cosh(xₖ − at) + (x₁ − x₂)², whose minimum is at (at, at).
func coshCost(at float64) problem.Func {
	return problem.Func{
		Value: func(x []float64) float64 { return math.Cosh(x[0]-at) + math.Cosh(x[1]-at) + (x[0]-x[1])*(x[0]-x[1]) },
		Gradient: func(dst, x []float64) {
			dst[0], dst[1] = math.Sinh(x[0]-at)+2*(x[0]-x[1]), math.Sinh(x[1]-at)-2*(x[0]-x[1])
		},
		Hessian: func(dst, x []float64) {
			dst[0], dst[1], dst[2], dst[3] = math.Cosh(x[0]-at)+2, -2, -2, math.Cosh(x[1]-at)+2
		},
	}
}

func TestOwnCostsAreSolvedExactlyWithOrWithoutAHessian(t *testing.T) {
	for _, hessian := range []bool{true, false} {
		costs := []problem.Func{coshCost(-1), coshCost(1), coshCost(3)}
		for i := range costs {
			if !hessian {
				costs[i].Hessian = nil
			}
		}
		c, err := problem.NewConsensus(2, costs)
		if err != nil {
			t.Fatal(err)
		}
		problemtest.WantOptimum(t, c, 1, 1)
		problemtest.WantVector(t, "optimum of the last two", problemtest.GaugeFor(t, c, []bool{true, false, false}, true).Optimum(), []float64{2, 2}, 1e-14)
		problemtest.WantVector(t, "optimum of the first two", problemtest.GaugeFor(t, c, []bool{false, false, true}, true).Optimum(), []float64{0, 0}, 0)
		problemtest.WantADMMToReach(t, c, nil)
		prox, x, v := c.Costs[0].Prox(0.5), []float64{9, -9}, []float64{3, -1}
		if allocations := testing.AllocsPerRun(1, func() { prox.Solve(x, v) }); allocations != 0 {
			t.Errorf("the prox allocates %g times", allocations)
		}
		problemtest.WantStationary(t, c.Costs[:1], x, v, 0.5)
	}
}

func TestOwnCostsWithNoMinimumAreRefused(t *testing.T) {
	value := func([]float64) float64 { return 0 }
	for name, gradient := range map[string]func(dst, x []float64){
		"linear":      func(dst, _ []float64) { dst[0] = 1 },
		"exponential": func(dst, x []float64) { dst[0] = math.Exp(x[0]) },
		"concave":     func(dst, x []float64) { dst[0] = 1 - x[0] },
		"NaN":         func(dst, _ []float64) { dst[0] = math.NaN() },
		"no gradient": nil,
	} {
		if c, err := problem.NewConsensus(1, []problem.Func{{Value: value, Gradient: gradient}}); err == nil {
			t.Errorf("%s: got the optimum %v", name, problemtest.GaugeFor(t, c, nil, false).Optimum())
		}
	}
}
