package cost

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/solver"
	"github.com/admmsim/admmsim/internal/floating"
)

// design draws entry k of a row, whose earlier entries are given.
type design func(r *rand.Rand, row []float64, k int) float64

var designs = map[string]design{
	"normal": func(r *rand.Rand, _ []float64, _ int) float64 { return r.NormFloat64() },
	"correlated": func(r *rand.Rand, row []float64, k int) float64 {
		return row[max(k-1, 0)] + r.NormFloat64()/float64(1+k*k)
	},
	"mixed units": func(r *rand.Rand, _ []float64, k int) float64 {
		return (1 + r.NormFloat64()) * math.Pow(10, float64(k%7-4))
	},
	"huge": func(r *rand.Rand, _ []float64, _ int) float64 { return 1e5 * r.NormFloat64() },
	"centred sparse": func(r *rand.Rand, _ []float64, k int) float64 {
		if r.Float64() < 0.02 {
			return 7 * r.Float64()
		}
		return -0.01 * float64(k%9)
	},
}

// drawRows has labels ±1 for targets. Its last row repeats the first with the other label.
func drawRows(r *rand.Rand, count, dim int, draw design) dense.Rows {
	rows := dense.NewRows(count, dim)
	for j := range count {
		row := rows.Row(j)
		for k := range dim {
			row[k] = draw(r, row, k)
		}
		row[dim] = float64(2*r.IntN(2) - 1)
	}
	if count > 1 {
		copy(rows.Row(count-1), rows.Row(0))
		rows.Row(count - 1)[dim] *= -1
	}
	return rows
}

// backwardError is how far x is from meeting the prox's optimality conditions, relative to the terms in
// them: in the worst entry, and as a whole. It uses nothing of the solvers or the kernels.
func backwardError(c *Regression, x, v []float64, w float64) (entry, whole float64) {
	steepest := c.Loss.maxCurvature()
	gradient, size := make([]float64, len(x)), make([]float64, len(x))
	var predictions float64
	for a, b := range c.Rows.All() {
		var z, bound float64
		for k, ak := range a {
			z += ak * x[k]
			bound += math.Abs(ak * x[k])
		}
		predictions = math.Hypot(predictions, math.Abs(c.Loss.slope(z, b))+steepest*bound)
		for k, ak := range a {
			gradient[k] += c.Loss.slope(z, b) * ak
			size[k] = math.Hypot(size[k], ak)
		}
	}
	for k := range x {
		pull := (c.Penalty.L2[k] + w) * x[k]
		gradient[k] = math.Abs(c.Penalty.Residual(k, x[k], gradient[k]+v[k]+pull))
		size[k] = size[k]*predictions + math.Abs(v[k]) + math.Abs(pull) + dense.SmallestNormal
		entry = max(entry, gradient[k]/size[k])
	}
	return entry, floats.Max(gradient) / floats.Max(size)
}

func TestLargeProxesAreExactToRoundingAllThroughARun(t *testing.T) {
	for name, draw := range designs {
		for _, shape := range [][2]int{{0, 13}, {3, 50}, {30, 70}, {70, 37}} {
			for _, kind := range []struct {
				loss  Loss
				l1    float64
				lower float64
			}{{Logistic{}, 0, math.Inf(-1)}, {Huber{0.3}, 0, math.Inf(-1)}, {Squared{}, 0, math.Inf(-1)}, {Logistic{}, 0, -0.1}, {Huber{0.3}, 0, -0.1}, {Squared{}, 0.5, -1}} {
				t.Run(fmt.Sprintf("%s %v %T%v", name, shape, kind.loss, kind), func(t *testing.T) {
					r, dim := rand.New(rand.NewPCG(1, 2)), shape[1]
					p := solver.NoPenalty(dim)
					for k := range dim - 1 {
						p.L2[k], p.L1[k], p.Lower[k] = 0.01, kind.l1, kind.lower
					}
					c := NewRegression(&Objective{Loss: kind.loss, Penalty: p}, drawRows(r, shape[0], dim, draw))
					for _, w := range []float64{0.02, 30} {
						wantExactRun(t, &c, w, r)
					}
				})
			}
		}
	}
}

// wantExactRun moves v by less and less, as a method that converges does.
func wantExactRun(t *testing.T, c *Regression, w float64, r *rand.Rand) {
	t.Helper()
	prox, x, v := c.Prox(w), make([]float64, c.Rows.Dim), make([]float64, c.Rows.Dim)
	for move := 3.0; move > 1e-16; move /= 30 {
		for k := range v {
			v[k] += move * r.NormFloat64()
		}
		prox.Solve(x, v)
		entry, whole := backwardError(c, x, v, w)
		tol := 2e-14
		if c.quadratic() && c.Penalty.Smooth() {
			entry, tol = whole, 1e-13 // a product with an inverse mixes the entries' errors, and adds its own
		}
		if !floating.Near(entry, 0, tol) {
			t.Fatalf("w = %g, after a move of %.0e: the backward error is %.1e", w, move, entry)
		}
	}
}

func TestIterativeProxFollowsARunThatDiverges(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	c := NewRegression(&Objective{Loss: Logistic{}, Penalty: solver.NoPenalty(20)}, drawRows(r, 12, 20, designs["normal"]))
	prox, x, v := c.Prox(2), make([]float64, 20), make([]float64, 20)
	for _, size := range []float64{1e3, 1e9, 1e20, 1e160, 1e300, 1e-300, 1} {
		for k := range v {
			v[k] = size * r.NormFloat64()
		}
		prox.Solve(x, v)
		if entry, _ := backwardError(&c, x, v, 2); !floating.Near(entry, 0, 2e-15) {
			t.Errorf("v of size %g: the backward error is %.1e", size, entry)
		}
	}
}

func TestOnlyRowsThatAreMostlyAlikeAreKeptSparse(t *testing.T) {
	for name, draw := range designs {
		rows := drawRows(rand.New(rand.NewPCG(1, 2)), 30, 70, draw)
		if sparse := dense.NewSparse(rows) != nil; sparse != (name == "centred sparse") {
			t.Errorf("%s: sparse is %t", name, sparse)
		}
	}
}

func TestCurvatureBoundsMatchTheSingularValues(t *testing.T) {
	for _, count := range []int{9, 90} {
		rows, p := drawRows(rand.New(rand.NewPCG(1, 2)), count, 40, designs["normal"]), solver.NoPenalty(40)
		floats.AddConst(3, p.L2)
		var svd mat.SVD
		svd.Factorize(mat.NewDense(count, 41, rows.Cells).Slice(0, count, 0, 40), mat.SVDNone)
		values := append(svd.Values(nil), make([]float64, 40)...)
		for loss, want := range map[Loss][2]float64{
			Squared{}:  {3 + values[39]*values[39], 3 + values[0]*values[0]},
			Logistic{}: {3, 3 + values[0]*values[0]/4},
		} {
			c := NewRegression(&Objective{Loss: loss, Penalty: p}, rows)
			if lo, hi := c.Curvature(); !floating.Near(lo, want[0], 1e-12) || !floating.Near(hi, want[1], 1e-12) {
				t.Errorf("%T on %d rows: %v and %v, want %v", loss, count, lo, hi, want)
			}
		}
	}
}

func TestLargeCentralOptimumMeetsItsConditions(t *testing.T) {
	const dim = 70
	for _, name := range []string{"normal", "mixed units", "centred sparse"} {
		for _, loss := range []Loss{Logistic{}, Huber{0.3}} {
			rows, p := drawRows(rand.New(rand.NewPCG(1, 2)), 300, dim, designs[name]), solver.NoPenalty(dim)
			floats.AddConst(0.01, p.L2[:dim-1])
			for a := range rows.All() {
				a[dim-1] = 1
			}
			c := NewRegression(&Objective{Loss: loss, Penalty: p}, rows)
			best, err := CentralOptimum(c.Objective, rows, dense.Reduce(rows))
			if err != nil {
				t.Fatalf("%s, %T: %v", name, loss, err)
			}
			if entry, _ := backwardError(&c, best.X, make([]float64, dim), 0); !floating.Near(entry, 0, 2e-15) || best.Flat != nil {
				t.Errorf("%s, %T: the backward error is %.1e, with %d flat directions", name, loss, entry, len(best.Flat))
			}
		}
	}
}

func TestOneFeatureWithoutARidgeCanSeparateALargeProblem(t *testing.T) {
	const dim = 70
	rows, p := drawRows(rand.New(rand.NewPCG(1, 2)), 300, dim, designs["normal"]), solver.NoPenalty(dim)
	floats.AddConst(1, p.L2[1:])
	for j := range rows.Len() {
		rows.Row(j)[0] = 0
	}
	rows.Row(5)[0] = rows.Row(5)[dim]
	if _, err := CentralOptimum(&Objective{Loss: Logistic{}, Penalty: p}, rows, dense.Reduce(rows)); !errors.Is(err, errSeparable) {
		t.Errorf("got %v, want a refusal", err)
	}
}
