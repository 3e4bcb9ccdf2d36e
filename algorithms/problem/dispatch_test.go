package problem

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

const threeGenerators = generatorHeader + "\nnorth,0.5,2,10,0,100\nsouth,0.25,4,20,0,100\nold,1,0,0,0,3\n"

// At a price of 10 the outputs are 8, 12 and, held at its limit, 3.
func TestDispatchHasEqualMarginalCostsWithinTheLimits(t *testing.T) {
	for name, table := range map[string]string{
		"plain":       threeGenerators,
		"spreadsheet": "Plant list\r\n\r\nP max (MW);P_min;Unit;c0;c1;c2;fuel\r\n100;0;north;10;2;0,5;gas\r\n100;0;south;20;4;0,25;gas\r\n3;0;old;0;0;1;oil\r\n",
		"letters":     strings.Replace(threeGenerators, "quadratic,linear,constant", "a,b,c", 1),
	} {
		t.Run(name, func(t *testing.T) {
			c, g := builtCoupled(t, "dispatch:demand=23", inlineSource(3, table, Data{}))
			wantVector(t, "outputs", g.Optimum(), []float64{8, 12, 3}, 1e-13)
			wantVector(t, "price and cost", []float64{-c.saddle.lambda[0], g.Objective(c.saddle.x)}, []float64{10, 58 + 104 + 9}, 1e-13)
			if !slices.Equal(c.Variables(), []string{"north", "south", "old"}) {
				t.Errorf("the variables are %v", c.Variables())
			}
		})
	}
}

func TestRowsOfUnitsAndTotalsAreNotTakenForGeneratorsInSilence(t *testing.T) {
	for _, c := range []struct {
		table, note string
		generators  int
	}{
		{strings.Replace(threeGenerators, "\n", "\n-,$/MW²h,$/MWh,$/h,MW,MW\n", 1), "t.csv:2: passed over as a row of units", 3},
		{threeGenerators + "Total,1.75,6,30,0,203\n", "t.csv:5: passed over as a row of totals", 3},
		{threeGenerators + "Grand total:,,,,0,203\n", "t.csv:5: passed over as a row of totals", 3},
		{threeGenerators + "Gesamt,1.75,6,30,0,203\n", "t.csv:5: read as a generator, though it is the sum", 4},
	} {
		var notes []string
		src := inlineSource(c.generators, c.table, Data{})
		src.Note = func(line string) { notes = append(notes, line) }
		if builtCoupled(t, "dispatch:demand=23", src); len(notes) != 1 || !strings.HasPrefix(notes[0], c.note) {
			t.Errorf("the notes are %q, want %q", notes, c.note)
		}
	}
}

// FuzzGenerators requires an error of one line, or a dispatch within the limits that meets the demand.
func FuzzGenerators(f *testing.F) {
	f.Add(threeGenerators, 23.0)
	f.Add(threeGenerators+"Total,,,,0,203\n", 203.0)
	f.Add("a;b;Pmin (MW);Pmax (MW)\n-;-;MW;MW\n0;2,5;-5;5\n0;2,5;1;1\n1e-9;0;0;1e9\n", 0.5)
	f.Fuzz(func(t *testing.T, table string, demand float64) {
		if !allFinite([]float64{demand}) {
			return // which no flag can give
		}
		m, src := &dispatchModel{Demand: &demand}, inlineSource(0, table, Data{})
		var p Problem
		var err error
		if src.Agents, _, err = m.Size(src); err == nil {
			p, err = m.Build(src)
		}
		if err != nil {
			if strings.Contains(err.Error(), "\n") {
				t.Errorf("the error has several lines: %q", err)
			}
			return
		}
		c, size := p.(*Coupled), 0.0
		outputs := slices.Concat(c.saddle.x...)
		for i, b := range c.Blocks {
			if size += max(-b.Lower[0], b.Upper[0]); !(b.Lower[0] <= outputs[i] && outputs[i] <= b.Upper[0]) {
				t.Errorf("generator %d gives %g, outside %g to %g", i, outputs[i], b.Lower[0], b.Upper[0])
			}
		}
		if math.Abs(totalOutput(outputs)-demand) > 1e-12*size || !allFinite([]float64{c.Penalty, c.saddle.lambda[0]}) || c.Penalty <= 0 {
			t.Errorf("the outputs are %v, the multiplier %v and the penalty %g", outputs, c.saddle.lambda, c.Penalty)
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
		c, g := builtCoupled(t, choice, inlineSource(4, table, Data{}))
		general, err := NewCoupled(c.Blocks, c.B, nil)
		if err != nil {
			t.Fatal(choice, table, err)
		}
		wantSaddle(t, c)
		if e := g.Measure(general.saddle.x).Error; e > 1e-9 || general.saddle.unique && !c.saddle.unique {
			t.Fatalf("%s on\n%sgives %v and %v", choice, table, c.saddle, general.saddle)
		}
		if !c.saddle.unique {
			shared++
		}
	}
	if shared == 0 {
		t.Error("no draw had many optima")
	}
}

func TestGeneratorsNamedAfterNodesAreAtThoseNodes(t *testing.T) {
	c, g := builtCoupled(t, "dispatch:demand=3", inlineSource(2, "node,quadratic,linear,min,max\n1,1,0,0,9\n0,2,0,0,9\n", Data{}))
	wantVector(t, "outputs", g.Optimum(), []float64{1, 2}, 1e-13)
	if !slices.Equal(c.Variables(), []string{"0", "1"}) {
		t.Errorf("the variables are %v", c.Variables())
	}
}

func TestDispatchSaysWhatIsWrongWithItsInput(t *testing.T) {
	changed := func(old, replacement string) string { return strings.Replace(threeGenerators, old, replacement, 1) }
	for _, c := range []struct{ choice, table, want string }{
		{"dispatch", threeGenerators, "t.csv: give the demand, from 0 to 203"},
		{"dispatch:demand=203.001", threeGenerators, "demand=203.001 cannot be met: the generators' total output runs from 0 to 203"},
		{"dispatch:demand=-1", threeGenerators, "cannot be met"},
		{"dispatch:demand=1", changed("max", "top"), `found no column "max"`},
		{"dispatch:demand=1", changed("constant", "pmax"), `t.csv:1: both "pmax" and "max"`},
		{"dispatch:demand=1", "1,2,0,5\n1,3,0,5\n", "has the header " + generatorHeader},
		{"dispatch:demand=1", generatorHeader + "\n", "no generator"},
		{"dispatch:demand=1", changed("0.25", "-0.25"), "t.csv:3: the quadratic cost is -0.25"},
		{"dispatch:demand=1", changed("0,3\n", "4,3\n"), "t.csv:4: min 4 is above max 3"},
		{"dispatch:demand=1", changed("0.25", "cheap"), `t.csv:3: column "quadratic"`},
		{"dispatch:demand=1", changed(",0,3\n", "\n"), "t.csv:4: expected 6 cells"},
		{"dispatch:demand=1", changed("south", "north"), `t.csv:3: the name "north" is also on line 2`},
		{"qp", threeGenerators, "this problem is synthetic"},
	} {
		if _, err := chosenModel(t, c.choice).Build(inlineSource(3, c.table, Data{})); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
