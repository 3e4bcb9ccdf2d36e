package problem

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/internal/spec"
)

// consensusModels covers every loss with every kind of penalty.
var consensusModels = []string{
	"least-squares", "average:dim=3", "ridge:l2=30", "lasso", "logistic", "huber", "box",
	"least-squares:rows=2,dim=19", "lasso:rows=2,dim=19,lower=-0.2,upper=0.6", "ridge:lower=0.1",
	"logistic:l2=0,upper=0.3", "huber:delta=0.05,lower=-0.5", "box:lower=0.25,upper=0.25",
}

func seededSource(agents int) Source {
	return Source{Agents: agents, Rand: rand.New(rand.NewPCG(1, 2)), ReadFile: os.ReadFile}
}

func fileSource(agents int, d Data) Source {
	src := seededSource(agents)
	src.Data = d
	return src
}

// inlineSource serves content as the table t.csv.
func inlineSource(agents int, content string, d Data) Source {
	d.File = "t.csv"
	src := fileSource(agents, d)
	src.ReadFile = func(string) ([]byte, error) { return []byte(content), nil }
	return src
}

func chosenModel(t testing.TB, choice string) Model {
	t.Helper()
	c, err := spec.Parse(choice)
	if err != nil {
		t.Fatal(err)
	}
	entries := Catalogue()
	m := entries[slices.IndexFunc(entries, func(e Entry) bool { return e.Name == c.Name })].New()
	if err := spec.Decode(c, m); err != nil {
		t.Fatal(err)
	}
	return m
}

func builtConsensus(t testing.TB, choice string, src Source) *Consensus {
	t.Helper()
	p, err := chosenModel(t, choice).Build(src)
	if err != nil {
		t.Fatal(err)
	}
	return p.(*Consensus)
}

func gaugeFor(t testing.TB, c *Consensus, gone []bool, own bool) Gauge {
	t.Helper()
	g, err := c.Gauge(gone, own)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func wantOptimum(t *testing.T, c *Consensus, want ...float64) {
	t.Helper()
	wantVector(t, "optimum", gaugeFor(t, c, nil, false).Optimum(), want, 1e-13)
}

func wantVector(t *testing.T, what string, got, want []float64, tol float64) {
	t.Helper()
	if len(got) != len(want) || !allFinite(got) || floats.Distance(got, want, 2) > tol*max(1, floats.Norm(want, 2)) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// wantStationary checks that x minimises Σ costs + vᵀx + w/2‖x‖², as the fixed point of a proximal
// gradient step. It uses neither the prox nor the central solver.
func wantStationary(t *testing.T, costs []Cost, x, v []float64, w float64) {
	t.Helper()
	step, gradient := make([]float64, len(x)), make([]float64, len(x))
	curvature := w
	floats.AddScaledTo(step, v, w, x)
	for _, cost := range costs {
		cost.Gradient(gradient, x)
		floats.Add(step, gradient)
		_, hi := cost.Curvature()
		curvature += hi
	}
	floats.AddScaledTo(step, x, -1/curvature, step)
	costs[0].Shrink(step, curvature/float64(len(costs)))
	wantVector(t, "a gradient step from the minimum", step, x, 1e-13)
}

func zeroEstimates(agents, dim int) [][]float64 {
	x := make([][]float64, agents)
	for i := range x {
		x[i] = make([]float64, dim)
	}
	return x
}

// wantADMMToReach runs textbook consensus ADMM among the agents that are not gone, to an error of 1e-10.
func wantADMMToReach(t *testing.T, c *Consensus, gone []bool) {
	t.Helper()
	g, rho := gaugeFor(t, c, gone, true), math.Sqrt(c.MinCurvature*c.MaxCurvature)
	agents := remaining(indices(len(c.Costs)), gone)
	x, lambda := zeroEstimates(len(c.Costs), c.Dim), zeroEstimates(len(c.Costs), c.Dim)
	z, v := make([]float64, c.Dim), make([]float64, c.Dim)
	var proxes []Prox
	for _, cost := range c.Costs {
		proxes = append(proxes, cost.Prox(rho))
	}
	for range 20000 {
		for _, i := range agents {
			proxes[i].Solve(x[i], floats.AddScaledTo(v, lambda[i], -rho, z))
		}
		clear(z)
		for _, i := range agents {
			floats.AddScaled(z, 1/float64(len(agents)), x[i])
		}
		for _, i := range agents {
			floats.AddScaled(lambda[i], rho, floats.SubTo(v, x[i], z))
		}
		if g.Measure(x).Error <= 1e-10 {
			return
		}
	}
	t.Errorf("ADMM ended at %+v", g.Measure(x))
}

// drawnTable has the features that columns makes from three normal numbers, then a noisy target.
func drawnTable(count int, columns func(a, b, c float64) []float64) string {
	r := rand.New(rand.NewPCG(3, 4))
	var s strings.Builder
	for range count {
		a, b, c := r.NormFloat64(), r.NormFloat64(), r.NormFloat64()
		fmt.Fprintln(&s, strings.Trim(fmt.Sprint(append(columns(a, b, c), 5+3*a-2*b+r.NormFloat64())), "[]"))
	}
	return s.String()
}
