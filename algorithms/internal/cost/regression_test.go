package cost_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/problemtest"
	"github.com/admmsim/admmsim/algorithms/problem"
)

func normalVector(r *rand.Rand, dim int, sd float64) []float64 {
	x := make([]float64, dim)
	for k := range x {
		x[k] = sd * r.NormFloat64()
	}
	return x
}

func TestProxMeetsItsOptimalityConditionsFromAnyStart(t *testing.T) {
	for _, choice := range problemtest.ConsensusModels {
		t.Run(choice, func(t *testing.T) {
			c, r := problemtest.BuiltConsensus(t, choice, problemtest.SeededSource(12)), rand.New(rand.NewPCG(5, 6))
			for _, w := range []float64{0.01, 1, 300} {
				prox := c.Costs[0].Prox(w)
				for _, size := range []float64{1, 1e-6, 100, 0.1, 1} {
					x, v := normalVector(r, c.Dim, 1/size), normalVector(r, c.Dim, size)
					prox.Solve(x, v)
					problemtest.WantStationary(t, c.Costs[:1], x, v, w)
					floats.Scale(1+1e-9, v) // as late in a run
					prox.Solve(x, v)
					problemtest.WantStationary(t, c.Costs[:1], x, v, w)
				}
			}
		})
	}
}

func TestProxPassesNaNThroughAndThenRecovers(t *testing.T) {
	for _, choice := range problemtest.ConsensusModels {
		c := problemtest.BuiltConsensus(t, choice, problemtest.SeededSource(12))
		prox, x, v := c.Costs[0].Prox(1), make([]float64, c.Dim), make([]float64, c.Dim)
		for _, bad := range []float64{math.NaN(), math.Inf(1)} {
			v[0] = bad
			prox.Solve(x, v)
			if dense.AllFinite(x) {
				t.Errorf("%s: v = %v gave %v", choice, v, x)
			}
			v[0] = 1
			prox.Solve(x, v)
			problemtest.WantStationary(t, c.Costs[:1], x, v, 1)
		}
	}
}

func TestWhatRunsEveryRoundDoesNotAllocate(t *testing.T) {
	for _, choice := range problemtest.ConsensusModels {
		c := problemtest.BuiltConsensus(t, choice, problemtest.SeededSource(12))
		cost, g := c.Costs[0], problemtest.GaugeFor(t, c, nil, false)
		prox, x, v := cost.Prox(1), problemtest.ZeroEstimates(12, c.Dim), make([]float64, c.Dim)
		if allocations := testing.AllocsPerRun(10, func() {
			v[0] = 1 - 2*v[0]
			prox.Solve(x[0], v)
			cost.Gradient(x[1], x[0])
			cost.Shrink(x[1], 1)
			g.Measure(x)
		}); allocations != 0 {
			t.Errorf("%s: %g allocations a round", choice, allocations)
		}
	}
}

func TestCostsMatchTheirFormulas(t *testing.T) {
	// Two agents; the first holds the rows (1, 2 | 1) and (3, −1 | 0), which predict −1.5 and 2.5 at x.
	const table = "1,2,1\n3,-1,0\n1,1,1\n2,5,0\n"
	x := []float64{0.5, -1}
	sigmoid := func(z float64) float64 { return 1 / (1 + math.Exp(-z)) }
	s1, s2 := -sigmoid(1.5), sigmoid(2.5)
	lo, hi := (15-math.Sqrt(29))/2, (15+math.Sqrt(29))/2 // of AᵀA = [10 −1; −1 5]
	for _, test := range []struct {
		choice                      string
		value                       float64
		gradient, curvature, shrunk []float64
	}{
		{"least-squares", 6.25, []float64{5, -7.5}, []float64{lo, hi}, x},
		{"ridge:l2=4", 6.25 + 1.25, []float64{6, -9.5}, []float64{lo + 2, hi + 2}, x},
		{"lasso:l1=3", 6.25 + 2.25, []float64{5, -7.5}, []float64{lo, hi}, []float64{0, -0.25}},
		{"box:lower=-0.5,upper=0.25", 6.25, []float64{5, -7.5}, []float64{lo, hi}, []float64{0.25, -0.5}},
		{"huber:delta=2", 6, []float64{4, -6}, []float64{0, hi}, x},
		{"logistic:l2=4", -math.Log(sigmoid(-1.5)*sigmoid(-2.5)) + 1.25, []float64{s1 + 3*s2 + 1, 2*s1 - s2 - 2}, []float64{2, hi/4 + 2}, x},
	} {
		t.Run(test.choice, func(t *testing.T) {
			cost := problemtest.BuiltConsensus(t, test.choice, problemtest.InlineSource(2, table, problem.Data{Raw: true})).Costs[0]
			gradient, shrunk := []float64{7, 7}, slices.Clone(x)
			cost.Gradient(gradient, x)
			cost.Shrink(shrunk, 2)
			least, most := cost.Curvature()
			problemtest.WantVector(t, "value", []float64{cost.Value(x)}, []float64{test.value}, 1e-15)
			problemtest.WantVector(t, "gradient", gradient, test.gradient, 1e-15)
			problemtest.WantVector(t, "curvature", []float64{least, most}, test.curvature, 1e-14)
			problemtest.WantVector(t, "shrunk x", shrunk, test.shrunk, 0)
		})
	}
}

func BenchmarkProx(b *testing.B) {
	for _, choice := range []string{"least-squares", "least-squares:dim=100", "lasso", "logistic", "huber"} {
		b.Run(choice, func(b *testing.B) {
			c := problemtest.BuiltConsensus(b, choice, problemtest.SeededSource(20))
			prox, x, v := c.Costs[0].Prox(10), make([]float64, c.Dim), make([]float64, c.Dim)
			for b.Loop() {
				v[0] = 1e-3 - v[0]
				prox.Solve(x, v)
			}
		})
	}
}

func BenchmarkSetUp(b *testing.B) {
	for _, agents := range []int{10_000, 100_000} {
		b.Run(strconv.Itoa(agents), func(b *testing.B) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			for b.Loop() {
				for _, cost := range problemtest.BuiltConsensus(b, "least-squares", problemtest.SeededSource(agents)).Costs {
					cost.Prox(1)
				}
			}
			runtime.ReadMemStats(&after)
			b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N*agents), "B/agent")
		})
	}
}
