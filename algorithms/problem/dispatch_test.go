package problem_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/problemtest"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/floating"
)

// At a price of 10 the outputs are 8, 12 and, held at its limit, 3.
func TestDispatchHasEqualMarginalCostsWithinTheLimits(t *testing.T) {
	for name, table := range map[string]string{
		"plain":       problemtest.ThreeGenerators,
		"spreadsheet": "Plant list\r\n\r\nP max (MW);P_min;Unit;c0;c1;c2;fuel\r\n100;0;north;10;2;0,5;gas\r\n100;0;south;20;4;0,25;gas\r\n3;0;old;0;0;1;oil\r\n",
		"letters":     strings.Replace(problemtest.ThreeGenerators, "quadratic,linear,constant", "a,b,c", 1),
	} {
		t.Run(name, func(t *testing.T) {
			c, g := problemtest.BuiltCoupled(t, "dispatch:demand=23", problemtest.InlineSource(3, table, problem.Data{}))
			problemtest.WantVector(t, "outputs", g.Optimum(), []float64{8, 12, 3}, 1e-13)
			problemtest.WantVector(t, "price and cost", []float64{-c.Multiplier()[0], g.Objective(c.OptimalBlocks())}, []float64{10, 58 + 104 + 9}, 1e-13)
			if !slices.Equal(c.Variables(), []string{"north", "south", "old"}) {
				t.Errorf("the variables are %v", c.Variables())
			}
		})
	}
}

// FuzzGenerators requires an error of one line, or a dispatch within the limits that meets the demand.
func FuzzGenerators(f *testing.F) {
	f.Add(problemtest.ThreeGenerators, 23.0)
	f.Add(problemtest.ThreeGenerators+"Total,,,,0,203\n", 203.0)
	f.Add("a;b;Pmin (MW);Pmax (MW)\n-;-;MW;MW\n0;2,5;-5;5\n0;2,5;1;1\n1e-9;0;0;1e9\n", 0.5)
	f.Fuzz(func(t *testing.T, table string, demand float64) {
		if !dense.AllFinite([]float64{demand}) {
			return // which no flag can give
		}
		m := problemtest.ChosenModel(t, "dispatch:demand="+strconv.FormatFloat(demand, 'g', -1, 64))
		src := problemtest.InlineSource(0, table, problem.Data{})
		var p problem.Problem
		var err error
		src.Agents, _, err = m.(problem.Sizer).Size(src)
		if err == nil {
			p, err = m.Build(src)
		}
		if err != nil {
			if strings.Contains(err.Error(), "\n") {
				t.Errorf("the error has several lines: %q", err)
			}
			return
		}
		c, size := p.(*problem.Coupled), 0.0
		outputs := slices.Concat(c.OptimalBlocks()...)
		for i, b := range c.Blocks {
			size += max(-b.Lower[0], b.Upper[0])
			if !(b.Lower[0] <= outputs[i] && outputs[i] <= b.Upper[0]) {
				t.Errorf("generator %d gives %g, outside %g to %g", i, outputs[i], b.Lower[0], b.Upper[0])
			}
		}
		if !floating.Near(floats.SumCompensated(outputs), demand, 1e-12*size) || !dense.AllFinite([]float64{c.Penalty, c.Multiplier()[0]}) || c.Penalty <= 0 {
			t.Errorf("the outputs are %v, the multiplier %v and the penalty %g", outputs, c.Multiplier(), c.Penalty)
		}
	})
}

// Small whole numbers make ties, linear costs, fixed outputs and demands at the ends.
func TestTheClosedFormOfDispatchAgreesWithTheGeneralSolver(t *testing.T) {
	random, shared := rand.New(rand.NewPCG(3, 4)), 0
	for range 200 {
		table, least, most := "quadratic,linear,min,max\n", 0, 0
		for range 4 {
			lo, width := random.IntN(3), random.IntN(4)
			table += fmt.Sprintf("%d,%d,%d,%d\n", random.IntN(3)/2, random.IntN(3), lo, lo+width)
			least, most = least+lo, most+lo+width
		}
		choice := fmt.Sprint("dispatch:demand=", least+random.IntN(most-least+1))
		c, g := problemtest.BuiltCoupled(t, choice, problemtest.InlineSource(4, table, problem.Data{}))
		var blocks []problem.Block
		for _, b := range c.Blocks {
			blocks = append(blocks, b.Terms)
		}
		general, err := problem.NewCoupled(blocks, c.B, nil)
		if err != nil {
			t.Fatal(choice, table, err)
		}
		wantSaddle(t, c)
		if e := g.Measure(general.OptimalBlocks()).Error; !floating.Near(e, 0, 1e-9) || general.Unique() && !c.Unique() {
			t.Fatalf("%s on\n%sgives %v and %v", choice, table, c.OptimalBlocks(), general.OptimalBlocks())
		}
		if !c.Unique() {
			shared++
		}
	}
	if shared == 0 {
		t.Error("no draw had many optima")
	}
}

// Bus 2 has two generators and bus 1 none. At a price of 10 the outputs are 8 and 12.
func TestAGridsGeneratorsAreAgentsOrStandAtTheirBuses(t *testing.T) {
	const grid = "mpc.bus = [1 1 15; 2 3 5];\nmpc.gen = [2 0 0 0 0 1 1 1 99 0; 2 0 0 0 0 1 1 1 99 0];\nmpc.gencost = [2 0 0 3 0.5 2 0; 2 0 0 3 0.25 4 0];"
	src := problemtest.InlineSource(2, grid, problem.Data{})
	_, g := problemtest.BuiltCoupled(t, "dispatch", src)
	problemtest.WantVector(t, "outputs", g.Optimum(), []float64{8, 12}, 1e-13)

	nodes := []string{"1", "2", "gen2_bus2"}
	src.Agents = len(nodes)
	src.Name = func(agent int) string { return nodes[agent] }
	src.Index = func(name string) (int, bool) { return max(slices.Index(nodes, name), 0), slices.Contains(nodes, name) }
	c, g := problemtest.BuiltCoupled(t, "dispatch", src)
	problemtest.WantVector(t, "outputs", g.Optimum(), []float64{0, 8, 12}, 1e-13)
	if !slices.Equal(c.Variables(), []string{"bus1", "gen1_bus2", "gen2_bus2"}) {
		t.Errorf("the variables are %v", c.Variables())
	}
}

func TestGeneratorsNamedAfterNodesAreAtThoseNodes(t *testing.T) {
	c, g := problemtest.BuiltCoupled(t, "dispatch:demand=3", problemtest.InlineSource(2, "node,quadratic,linear,min,max\n1,1,0,0,9\n0,2,0,0,9\n", problem.Data{}))
	problemtest.WantVector(t, "outputs", g.Optimum(), []float64{1, 2}, 1e-13)
	if !slices.Equal(c.Variables(), []string{"0", "1"}) {
		t.Errorf("the variables are %v", c.Variables())
	}
}
