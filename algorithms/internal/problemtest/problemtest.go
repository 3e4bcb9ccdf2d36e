// Package problemtest has the sources and checks that the tests of problem and its parts share.
package problemtest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/spec"
)

// ConsensusModels covers every loss with every kind of penalty.
var ConsensusModels = []string{
	"least-squares", "average:dim=3", "ridge:l2=30", "lasso", "logistic", "huber", "box",
	"least-squares:rows=2,dim=19", "lasso:rows=2,dim=19,lower=-0.2,upper=0.6", "ridge:lower=0.1",
	"logistic:l2=0,upper=0.3", "huber:delta=0.05,lower=-0.5", "box:lower=0.25,upper=0.25",
	"ridge:rows=40,dim=21", "logistic:rows=5,dim=21", "logistic:rows=40,dim=21", "logistic:dim=21,lower=-0.5", "huber:dim=21",
}

// SeededSource draws the same numbers every time.
func SeededSource(agents int) problem.Source {
	return problem.Source{Agents: agents, Rand: rand.New(rand.NewPCG(1, 2)), ReadFile: os.ReadFile}
}

// FileSource reads the file that d names.
func FileSource(agents int, d problem.Data) problem.Source {
	src := SeededSource(agents)
	src.Data = d
	return src
}

// InlineSource serves content as the table t.csv.
func InlineSource(agents int, content string, d problem.Data) problem.Source {
	d.File = "t.csv"
	src := FileSource(agents, d)
	src.ReadFile = func(string) ([]byte, error) { return []byte(content), nil }
	return src
}

// ChosenModel returns the catalogue's model for a choice, with its parameters set.
func ChosenModel(t testing.TB, choice string) problem.Model {
	t.Helper()
	c, err := spec.Parse(choice)
	if err != nil {
		t.Fatal(err)
	}
	entries := problem.Catalogue()
	m := entries[slices.IndexFunc(entries, func(e problem.Entry) bool { return e.Name == c.Name })].New()
	if err := spec.Decode(c, m); err != nil {
		t.Fatal(err)
	}
	return m
}

// BuiltConsensus builds a choice such as "ridge:l2=4".
func BuiltConsensus(t testing.TB, choice string, src problem.Source) *problem.Consensus {
	t.Helper()
	p, err := ChosenModel(t, choice).Build(src)
	if err != nil {
		t.Fatal(err)
	}
	return p.(*problem.Consensus)
}

// GaugeFor is c.Gauge, which must succeed.
func GaugeFor(t testing.TB, c *problem.Consensus, gone []bool, own bool) problem.Gauge {
	t.Helper()
	g, err := c.Gauge(gone, own)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// WantOptimum checks the optimum in the data file's units.
func WantOptimum(t *testing.T, c *problem.Consensus, want ...float64) {
	t.Helper()
	WantVector(t, "optimum", GaugeFor(t, c, nil, false).Optimum(), want, 1e-13)
}

// WantVector checks that got is finite and within tol of want, relative to a length above 1.
func WantVector(t *testing.T, what string, got, want []float64, tol float64) {
	t.Helper()
	if len(got) != len(want) || !dense.AllFinite(got) || !floating.Near(floats.Distance(got, want, 2), 0, tol*max(1, floats.Norm(want, 2))) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// WantStationary checks that x minimises Σ costs + vᵀx + w/2‖x‖², as the fixed point of a proximal
// gradient step. It uses neither the prox nor the central solver.
func WantStationary(t *testing.T, costs []problem.Cost, x, v []float64, w float64) {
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
	WantVector(t, "a gradient step from the minimum", step, x, 1e-13)
}

// ZeroEstimates returns a vector of zeros for each agent.
func ZeroEstimates(agents, dim int) [][]float64 {
	x := make([][]float64, agents)
	for i := range x {
		x[i] = make([]float64, dim)
	}
	return x
}

// WantADMMToReach runs textbook consensus ADMM among the agents that are not gone, to an error of 1e-10.
func WantADMMToReach(t *testing.T, c *problem.Consensus, gone []bool) {
	t.Helper()
	g, rho := GaugeFor(t, c, gone, true), math.Sqrt(c.MinCurvature*c.MaxCurvature)
	agents := slices.DeleteFunc(dense.Indices(len(c.Costs)), func(i int) bool { return gone != nil && gone[i] })
	x, lambda := ZeroEstimates(len(c.Costs), c.Dim), ZeroEstimates(len(c.Costs), c.Dim)
	z, v := make([]float64, c.Dim), make([]float64, c.Dim)
	var proxes []problem.Prox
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

// DrawnTable has the features that columns makes from three normal numbers, then a noisy target.
func DrawnTable(count int, columns func(a, b, c float64) []float64) string {
	r := rand.New(rand.NewPCG(3, 4))
	var s strings.Builder
	for range count {
		a, b, c := r.NormFloat64(), r.NormFloat64(), r.NormFloat64()
		fmt.Fprintln(&s, strings.Trim(fmt.Sprint(append(columns(a, b, c), 5+3*a-2*b+r.NormFloat64())), "[]"))
	}
	return s.String()
}

// BuiltCoupled builds a choice such as "dispatch", with a gauge of all its blocks.
func BuiltCoupled(t *testing.T, choice string, src problem.Source) (*problem.Coupled, problem.Gauge) {
	t.Helper()
	p, err := ChosenModel(t, choice).Build(src)
	if err != nil {
		t.Fatal(err)
	}
	g, err := p.Gauge(nil, false)
	if err != nil {
		t.Fatal(err)
	}
	return p.(*problem.Coupled), g
}

// GeneratorHeader is the header that the manual gives for a table of generators.
const GeneratorHeader = "name,quadratic,linear,constant,min,max"

// ThreeGenerators is such a table.
const ThreeGenerators = GeneratorHeader + "\nnorth,0.5,2,10,0,100\nsouth,0.25,4,20,0,100\nold,1,0,0,0,3\n"
