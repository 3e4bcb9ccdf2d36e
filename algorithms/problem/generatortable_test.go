package problem_test

import (
	"strings"
	"testing"

	"github.com/admmsim/admmsim/algorithms/internal/problemtest"
	"github.com/admmsim/admmsim/algorithms/problem"
)

func TestRowsOfUnitsAndTotalsAreNotTakenForGeneratorsInSilence(t *testing.T) {
	for _, c := range []struct {
		table, note string
		generators  int
	}{
		{strings.Replace(problemtest.ThreeGenerators, "\n", "\n-,$/MW²h,$/MWh,$/h,MW,MW\n", 1), "t.csv:2: passed over as a row of units", 3},
		{problemtest.ThreeGenerators + "Total,1.75,6,30,0,203\n", "t.csv:5: passed over as a row of totals", 3},
		{problemtest.ThreeGenerators + "Grand total:,,,,0,203\n", "t.csv:5: passed over as a row of totals", 3},
		{problemtest.ThreeGenerators + "Gesamt,1.75,6,30,0,203\n", "t.csv:5: read as a generator, though it is the sum", 4},
	} {
		var notes []string
		src := problemtest.InlineSource(c.generators, c.table, problem.Data{})
		src.Note = func(line string) { notes = append(notes, line) }
		problemtest.BuiltCoupled(t, "dispatch:demand=23", src)
		if len(notes) != 1 || !strings.HasPrefix(notes[0], c.note) {
			t.Errorf("the notes are %q, want %q", notes, c.note)
		}
	}
}

func TestDispatchSaysWhatIsWrongWithItsInput(t *testing.T) {
	changed := func(old, replacement string) string {
		return strings.Replace(problemtest.ThreeGenerators, old, replacement, 1)
	}
	for _, c := range []struct{ choice, table, want string }{
		{"dispatch", problemtest.ThreeGenerators, "t.csv: give the demand, from 0 to 203"},
		{"dispatch:demand=203.001", problemtest.ThreeGenerators, "demand=203.001 cannot be met: the generators' total output runs from 0 to 203"},
		{"dispatch:demand=-1", problemtest.ThreeGenerators, "cannot be met"},
		{"dispatch:demand=1", changed("max", "top"), `found no column "max"`},
		{"dispatch:demand=1", changed("constant", "pmax"), `t.csv:1: both "pmax" and "max"`},
		{"dispatch:demand=1", "1,2,0,5\n1,3,0,5\n", "has the header " + problemtest.GeneratorHeader},
		{"dispatch:demand=1", problemtest.GeneratorHeader + "\n", "no generator"},
		{"dispatch:demand=1", changed("0.25", "-0.25"), "t.csv:3: the quadratic cost is -0.25"},
		{"dispatch:demand=1", changed("0,3\n", "4,3\n"), "t.csv:4: min 4 is above max 3"},
		{"dispatch:demand=1", changed("0.25", "cheap"), `t.csv:3: column "quadratic"`},
		{"dispatch:demand=1", changed(",0,3\n", "\n"), "t.csv:4: expected 6 cells"},
		{"dispatch:demand=1", changed("south", "north"), `t.csv:3: the name "north" is also on line 2`},
		{"qp", problemtest.ThreeGenerators, "this problem is synthetic"},
	} {
		if _, err := problemtest.ChosenModel(t, c.choice).Build(problemtest.InlineSource(3, c.table, problem.Data{})); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
