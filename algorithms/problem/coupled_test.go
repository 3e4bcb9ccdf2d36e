package problem_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/problemtest"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/floating"
)

// wantSaddle checks the Karush–Kuhn–Tucker conditions from the blocks' public
// fields alone, and returns the number of unknowns at a kink.
func wantSaddle(t *testing.T, c *problem.Coupled) (kinks int) {
	t.Helper()
	const tol = 1e-9
	r, e := floats.ScaleTo(slices.Clone(c.B), -1, c.B), floats.ScaleTo(slices.Clone(c.D), -1, c.D)
	for i, b := range c.Blocks {
		for j := range r {
			r[j] += floats.Dot(b.A[j], c.OptimalBlocks()[i])
		}
		for j := range e {
			e[j] += floats.Dot(b.C[j], c.OptimalBlocks()[i])
		}
	}
	if !floating.Near(floats.Norm(r, 2), 0, tol) {
		t.Errorf("the constraints are off by %v", r)
	}
	for i, b := range c.Blocks {
		for k, x := range c.OptimalBlocks()[i] {
			g := b.Linear[k] + floats.Dot(b.H[k], c.OptimalBlocks()[i])
			for j := range r {
				g += b.A[j][k] * c.Multiplier()[j]
			}
			for j := range e {
				g += b.C[j][k] * e[j]
			}
			up, down := g+math.Copysign(b.L1[k], x), -g-math.Copysign(b.L1[k], x)
			if x == 0 {
				up, down = g+b.L1[k], b.L1[k]-g
			}
			inside := b.Lower[k] <= x && x <= b.Upper[k]
			optimal := (x == b.Upper[k] || up >= -tol) && (x == b.Lower[k] || down >= -tol)
			if !inside || !optimal || !floating.Finite(g) {
				t.Errorf("block %d gains by moving unknown %d from %g: the slopes are %g up and %g down", i, k, x, up, down)
			}
			if x == b.Lower[k] || x == b.Upper[k] || x == 0 {
				kinks++
			}
		}
	}
	return kinks
}

func TestEveryCoupledReferenceMeetsTheOptimalityConditions(t *testing.T) {
	for _, choice := range []string{"two-block-lasso", "two-block-lasso:l2=20", "dispatch", "qp", "qp:dim=1,constraints=25,bound=0.1", "sharing", "sharing:joint=0"} {
		t.Run(choice, func(t *testing.T) {
			c, g := problemtest.BuiltCoupled(t, choice, problemtest.SeededSource(20))
			if kinks := wantSaddle(t, c); kinks == 0 && !strings.Contains(choice, "constraints") {
				t.Error("no bound or l1 term binds, so the problem is too easy")
			}
			if m := g.Measure(c.OptimalBlocks()); m.Error != 0 || !floating.Near(m.Disagreement, 0, 1e-12) || g.Optimum() == nil {
				t.Errorf("the optimum %v measures %+v", g.Optimum(), m)
			}
			if n := testing.AllocsPerRun(5, func() { g.Measure(c.OptimalBlocks()) }); n > 0 {
				t.Errorf("a measure allocates %g times", n)
			}
		})
	}
}

func TestTwoBlockLassoHasTheConsensusLassosAnswerInTheFilesUnits(t *testing.T) {
	table := problemtest.DrawnTable(30, func(a, b, c float64) []float64 { return []float64{a, 100 * b, c + 5, 3*a - b + 0.05*c + 7} })
	c, split := problemtest.BuiltCoupled(t, "two-block-lasso", problemtest.InlineSource(2, table, problem.Data{}))
	whole := problemtest.BuiltConsensus(t, "lasso", problemtest.InlineSource(1, table, problem.Data{}))
	gauge := problemtest.GaugeFor(t, whole, nil, false)
	wantSaddle(t, c)
	problemtest.WantVector(t, "optimum", split.Optimum(), gauge.Optimum(), 1e-12)
	problemtest.WantVector(t, "objective", []float64{split.Objective(c.OptimalBlocks())}, []float64{gauge.Objective(c.OptimalBlocks()[:1])}, 1e-10)
}

func scalarBlock(h, linear float64) problem.Block {
	return problem.Block{H: [][]float64{{h}}, Linear: []float64{linear}, A: [][]float64{{1}}}
}

func TestTheGaugeOfACoupledProblemMeasuresByHand(t *testing.T) {
	// x²/2 + 3y²/2 with x + y = 4 is least at (3, 1).
	c, err := problem.NewCoupled([]problem.Block{scalarBlock(1, 0), scalarBlock(3, 0)}, []float64{4}, nil)
	if err != nil {
		t.Fatal(err)
	}
	at := [][]float64{{0}, {5}}
	all, _ := c.Gauge(nil, false)
	first, _ := c.Gauge([]bool{false, true}, false)
	m := all.Measure(at)
	problemtest.WantVector(t, "measures", []float64{m.Error, m.Violation, m.Disagreement, all.Objective(at), first.Measure(at).Error},
		[]float64{5 / math.Sqrt(10), 1, 1 / math.Sqrt(10), 37.5, 3 / math.Sqrt(10)}, 1e-12)
	each := all.(problem.AgentGauge)
	problemtest.WantVector(t, "agents' errors", []float64{each.AgentError(0, at[0]), each.AgentError(1, at[1])}, []float64{3 / math.Sqrt(5), 4 / math.Sqrt(5)}, 1e-12)
}

func TestAnOptimumAtZeroIsFoundExactly(t *testing.T) {
	c, err := problem.NewCoupled([]problem.Block{scalarBlock(1, 0.3), scalarBlock(3, 0.3)}, []float64{0}, nil)
	if err != nil || !slices.Equal(slices.Concat(c.OptimalBlocks()...), []float64{0, 0}) {
		t.Fatalf("got %+v, %v", c, err)
	}
}

func TestAnOptimumNearZeroIsFoundAndMeasuredByTheStepWithoutAPrice(t *testing.T) {
	c, err := problem.NewCoupled([]problem.Block{scalarBlock(1, 0.3), scalarBlock(4, 0.3)}, []float64{1e-9}, nil)
	if err != nil {
		t.Fatal(err)
	}
	problemtest.WantVector(t, "optimum", slices.Concat(c.OptimalBlocks()...), []float64{0.8e-9, 0.2e-9}, 1e-15)
	g, _ := c.Gauge(nil, false)
	// The penalty is 2, so the blocks' steps are 0.3/(1 + 2) and 0.3/(4 + 2).
	m := g.Measure([][]float64{{0.1}, {0.05}})
	problemtest.WantVector(t, "error and scale", []float64{m.Error, m.Scale}, []float64{1000, 1000}, 1e-7)
}

func TestWhereTheOptimumIsNotUniqueEveryOptimumHasNoError(t *testing.T) {
	flat := scalarBlock(0, 2)
	flat.Lower, flat.Upper = []float64{0}, []float64{10}
	// The third block runs until its slope is 2, and the others share what is left in any way.
	c, err := problem.NewCoupled([]problem.Block{flat, flat, scalarBlock(1, 0)}, []float64{8}, nil)
	if err != nil {
		t.Fatal(err)
	}
	g, _ := c.Gauge(nil, false)
	if g.Optimum() != nil {
		t.Errorf("the optimum is given as %v", g.Optimum())
	}
	for _, c := range []struct {
		x       [][]float64
		optimal bool
	}{
		{[][]float64{{6}, {0}, {2}}, true}, {[][]float64{{1}, {5}, {2}}, true},
		{[][]float64{{1}, {4}, {3}}, false}, {[][]float64{{1}, {4}, {2}}, false},
	} {
		if e := g.Measure(c.x).Error; !floating.Finite(e) || c.optimal && e > 1e-12 || !c.optimal && e < 0.05 {
			t.Errorf("%v has the error %g", c.x, e)
		}
	}
}

func TestNewCoupledRefusesWhatItCannotSolve(t *testing.T) {
	one := [][]float64{{1}}
	for want, blocks := range map[string][]problem.Block{
		"at least one block":                nil,
		"block 0: the matrix A is empty":    {{}},
		"block 1: A has 2 rows, expected 1": {{A: one}, {A: [][]float64{{1}, {2}}}},
		"Linear has 2 entries":              {{A: one, Linear: []float64{1, 2}}},
		"holds NaN":                         {{A: one, H: [][]float64{{math.NaN()}}}},
		"Lower ≤ Upper":                     {{A: one, Lower: []float64{2}, Upper: []float64{1}}},
		"positive semidefinite":             {scalarBlock(-1, 0)},
		"must be symmetric":                 {{A: [][]float64{{1, 1}}, H: [][]float64{{2, 1}, {0, 2}}}},
		"no point within the bounds meets":  {{A: one, Upper: []float64{0.999}}},
		"the cost falls without limit":      {scalarBlock(0, 1), scalarBlock(0, 2)},
	} {
		if _, err := problem.NewCoupled(blocks, []float64{1}, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// In units of 1 this is x²/2 + 3y²/2 with x + y = 4, x ≤ 2.5 said twice, and y ≥ 0. So x = 2.5 and y = 1.5.
func TestTheCentralOptimumDoesNotDependOnUnits(t *testing.T) {
	for _, u := range [][4]float64{{1e-4, 1e6, 1, 1}, {1e6, 1e-4, 1e-4, 1e6}, {1e6, 1e6, 1e6, 1e-4}} {
		x, y, row, cost := u[0], u[1], u[2], u[3]
		c, err := problem.NewCoupled([]problem.Block{
			{H: [][]float64{{cost / x / x}}, A: [][]float64{{row / x}}, Upper: []float64{2.5 * x}, G: [][]float64{{1 / x}}, Limit: []float64{2.5}},
			{H: [][]float64{{3 * cost / y / y}}, A: [][]float64{{row / y}}, Lower: []float64{0}},
		}, []float64{4 * row}, nil)
		if err != nil {
			t.Fatal(u, err)
		}
		got := []float64{c.OptimalBlocks()[0][0] / x, c.OptimalBlocks()[1][0] / y, c.Multiplier()[0] * row / cost}
		problemtest.WantVector(t, "optimum and multiplier", got, []float64{2.5, 1.5, -4.5}, 1e-13)
	}
}
