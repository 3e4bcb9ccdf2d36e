package problem

import (
	"fmt"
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
