package matpower_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/input/matpower"
	"github.com/admmsim/admmsim/internal/text"
)

// Bus 9 is isolated. One branch and one generator are out of service, and the last
// five rows of costs are for reactive power.
const grid = `function mpc = grid
% mpc.bus = [ in a comment
%{
mpc.bus = [7 1 7];
%}
mpc.baseMVA = 100;
mpc.bus = [
	1	3	10;	% the slack
	2,	1,	5e1
	30	1 ...
		-2.5;  9 4 99
];
mpc.gen = [
	1 0 0 0 0 1 100 1 80 10;
	1 0 0 0 0 1 100 0 80 0;
	9 0 0 0 0 1 100 1 80 0;
	1 0 0 0 0 1 100 1 40 0;
	30 0 0 0 0 1 100 1 20 0;
];
mpc.branch = [1 2 0 0 0 0 0 0 0 0 1; 2 30 0 0 0 0 0 0 0 0 1
	1 30 0 0 0 0 0 0 0 0 0;
	2 9 0 0 0 0 0 0 0 0 1];
mpc.gencost = [
	2 0 0 3 0.5 20 7;
	2 0 0 4 1 1 1 1;
	2 0 0 1 0;
	2 0 0 2 30 4;
	1 0 0 2 0 5 20 205;
	2 0 0 0; 2 0 0 0; 2 0 0 0; 2 0 0 0; 2 0 0 0;
];
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / 16;
`

type reading struct {
	branches   []string
	generators []matpower.Generator
	demand     []float64
	notes      []string
}

func read(content string) (r reading, err error) {
	c := matpower.Parse(&text.File{Path: "f", Text: content})
	c.EachBranch(func(from, to string, _ int) { r.branches = append(r.branches, from+"-"+to) })
	r.generators, r.demand = c.Generators(), c.Demand()
	r.notes = c.Notes
	return r, c.Err
}

func TestACaseGivesWhatIsInService(t *testing.T) {
	r, err := read(grid)
	want := "{[1-2 2-30] [{gen1_bus1 0.5 20 7 10 80 1 14} {gen4_bus1 0 30 4 0 40 1 17} {gen5_bus30 0 10 5 0 20 30 18}] [10 50 -2.5] " +
		"[f: left out 1 isolated bus f: left out 2 branches out of service f: left out 2 generators out of service]}"
	if got := fmt.Sprint(r); err != nil || got != want {
		t.Errorf("got %s, %v\nwant %s", got, err, want)
	}
}

func TestWhatCannotBeTakenIsRefusedByName(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"2 0 0 3 0.5 20 7", "2 0 0 4 1 0.5 20 7", "f:24: generator 1 has a polynomial cost of degree 3"},
		{"2 0 0 3 0.5 20 7", "2 0 0 3 -0.5 20 7", "a concave cost"},
		{"1 0 0 2 0 5 20 205", "1 0 0 3 0 5 10 50 20 205", "generator 5 has a piecewise linear cost"},
		{"2 0 0 2 30 4", "2 0 0 3 30 4", "needs 3 numbers"},
		{"2 0 0 0; 2 0 0 0;\n", "\n", "8 rows for 5 generators"},
		{"mpc.gencost", "costs", "no mpc.gencost"},
		{"30 0 0 0 0 1", "31 0 0 0 0 1", "f:18: mpc.bus has no bus 31"},
		{"9 4 99", "2 4 99", "a second bus has the number 2"},
		{"5e1", "2*25", `found "2*25"`},
		{"5e1", "60 - 10", "write plain numbers"},
		{"mpc.branch(:, [BR_R BR_X]) =", "mpc.bus(:, [PD, QD]) =", "MATLAB code changes mpc.bus"},
		{"mpc.branch(:, [BR_R BR_X]) =", "mpc.branch(2, :) =", "MATLAB code changes mpc.branch"},
		{grid[max(strings.Index(grid, "2 0 0 1 0;"), 0):], "", "f:23: the [ of gencost is never closed"},
	} {
		_, err := read(strings.Replace(grid, c.old, c.new, 1))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s: got %v, want %q", c.new, err, c.want)
		}
	}
}

// FuzzCase requires an error of one line, or generators with convex costs and finite limits.
func FuzzCase(f *testing.F) {
	f.Add(grid)
	f.Add("bus=[1 3 5];\nbranch=[];\ngen=[1 0 0 0 0 1 1 1 9 0];\ngencost=[1 0 0 2 0 0 1 1];")
	f.Fuzz(func(t *testing.T, content string) {
		r, err := read(content)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "f") || strings.Contains(err.Error(), "\n") {
				t.Errorf("the error is not one line that names the file: %q", err)
			}
			return
		}
		for _, g := range r.generators {
			if !(g.Quadratic >= 0) || !floating.Finite(g.Linear) || !floating.Finite(g.Constant) || !floating.Finite(g.Least) || !floating.Finite(g.Most) {
				t.Errorf("%+v", g)
			}
		}
	})
}
