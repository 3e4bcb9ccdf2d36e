package cost

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

func normals(r *rand.Rand, count int) []float64 {
	x := make([]float64, count)
	for k := range x {
		x[k] = r.NormFloat64()
	}
	return x
}

func randomSoftmax(r *rand.Rand, rows, features, classes int) *Linear {
	c := &Linear{Rows: dense.Rows{Dim: features, Cells: normals(r, rows*(features+1))}, Outputs: classes, L2: slices.Repeat([]float64{0.3}, features)}
	for j := range rows {
		c.Rows.Row(j)[features] = float64(r.IntN(classes))
	}
	return c
}

// byDefinition is the softmax cost and its gradient, row by row.
func byDefinition(c *Linear, x []float64) (value float64, gradient []float64) {
	width := c.Rows.Dim
	value, gradient = 0.3*floats.Dot(x, x)/2, floats.ScaleTo(make([]float64, len(x)), 0.3, x)
	for a, b := range c.Rows.All() {
		var z []float64
		for w := range slices.Chunk(x, width) {
			z = append(z, floats.Dot(a, w))
		}
		value += floats.LogSumExp(z) - z[int(b)]
		floats.AddScaled(gradient[int(b)*width:][:width], -1, a)
		for k := range z {
			floats.AddScaled(gradient[k*width:][:width], math.Exp(z[k]-floats.LogSumExp(z)), a)
		}
	}
	return value, gradient
}

func TestSoftmaxMeetsItsDefinitionAtEveryShape(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, shape := range [][3]int{{0, 3, 2}, {1, 1, 2}, {7, 5, 3}, {70, 13, 10}, {37, 130, 7}, {9, 2, 100}, {5, 3, 400}} {
		c := randomSoftmax(r, shape[0], shape[1], shape[2])
		x, gradient := normals(r, c.dim()), make([]float64, c.dim())
		value, want := byDefinition(c, x)
		if c.Gradient(gradient, x); !floats.EqualApprox(gradient, want, 1e-11) || math.Abs(c.Value(x)-value) > 1e-12*value {
			t.Errorf("%v: the value is %g for %g, and the gradient is off by %g", shape, c.Value(x), value, floats.Distance(gradient, want, 2))
		}

		const w = 0.05
		v := normals(r, c.dim())
		c.Prox(w).Solve(x, v)
		_, residual := byDefinition(c, x)
		floats.Add(residual, v)
		if floats.AddScaled(residual, w, x); floats.Norm(residual, math.Inf(1)) > 1e-11 {
			t.Errorf("%v: the prox leaves a gradient of %g", shape, floats.Norm(residual, math.Inf(1)))
		}
	}
}

func TestSoftmaxHessianIsTheGradientsDerivativeAndWithinItsBounds(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	c := randomSoftmax(r, 12, 4, 3)
	x, got, want := normals(r, 12), make([]float64, 144), make([]float64, 144)
	c.Hessian(got, x)
	NewHessian(&Custom{f: Func{Gradient: c.Gradient}, dim: 12}, 12)(want, x)
	lo, hi := c.Curvature()
	if values := dense.Eigenvalues(got, 12); !floats.EqualApprox(got, want, 1e-7) || values[0] < lo-1e-12 || values[11] > hi {
		t.Errorf("off by %g, with eigenvalues %v for the bounds %g and %g", floats.Distance(got, want, 2), values, lo, hi)
	}
	if exact := 0.3 + dense.SquaredNorm(c.Rows.Matrix())/2; math.Abs(hi-exact) > 1e-9*exact {
		t.Errorf("the bound is %g, and half of ‖A‖² gives %g", hi, exact)
	}
}

func TestBatchGradientIsUnbiasedAndDrawsNoRowTwice(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	c := randomSoftmax(r, 5, 3, 3)
	x, gradient, mean := normals(r, 9), make([]float64, 9), make([]float64, 9)
	sampled, seen := Batched{c, 2}.Sampler(r), map[string]int{}
	const draws = 20_000
	for range draws {
		sampled.Gradient(gradient, x)
		floats.AddScaled(mean, 1.0/draws, gradient)
		seen[fmt.Sprintf("%.6f", gradient)]++
	}
	_, want := byDefinition(c, x)
	if len(seen) != 10 || floats.Distance(mean, want, 2) > 0.02*floats.Norm(want, 2) { // there are 10 pairs of 5 rows
		t.Errorf("%d different batches, with the mean %v for %v", len(seen), mean, want)
	}
}

func BenchmarkSoftmaxGradient(b *testing.B) {
	for _, shape := range [][3]int{{75, 65, 10}, {20_000, 785, 10}} {
		r := rand.New(rand.NewPCG(1, 2))
		c := randomSoftmax(r, shape[0], shape[1], shape[2])
		x, gradient := normals(r, c.dim()), make([]float64, c.dim())
		b.Run(fmt.Sprint(shape), func(b *testing.B) {
			for b.Loop() {
				c.Gradient(gradient, x)
			}
		})
	}
}
