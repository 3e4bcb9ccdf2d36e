package matpower_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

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
% more
`

type reading struct {
	branches   []string
	generators []matpower.Generator
	demand     []float64
	notes      []string
}

func read(content string) (r reading, err error) {
	c := matpower.Parse(&text.File{Path: "f", Text: content})
	c.EachLink(func(from, to string, _ int) { r.branches = append(r.branches, from+"-"+to) })
	r.generators = c.Generators()
	for _, load := range c.Loads() {
		r.demand = append(r.demand, load.Pd+load.Gs)
	}
	r.notes = c.Notes
	return r, c.Err
}

func TestACaseGivesWhatIsInService(t *testing.T) {
	r, err := read(grid)
	want := "{[1-2 2-30] [{gen1_bus1 0.5 20 7 10 80 1 14 []} {gen4_bus1 0 30 4 0 40 1 17 []} {gen5_bus30 0 10 5 0 20 30 18 []}] [10 50 -2.5] " +
		"[f: left out 1 isolated bus f: left out 2 branches out of service f: left out 2 generators out of service]}"
	if got := fmt.Sprint(r); err != nil || got != want {
		t.Errorf("got %s, %v\nwant %s", got, err, want)
	}
}

func TestWhatCannotBeTakenIsRefusedByName(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"2 0 0 3 0.5 20 7", "2 0 0 4 1 0.5 20 7", "f:24: generator 1 has a polynomial cost of degree 3"},
		{"2 0 0 3 0.5 20 7", "2 0 0 3 -0.5 20 7", "a concave cost"},
		{"1 0 0 2 0 5 20 205", "1 0 0 3 0 5 10 150 20 205", "generator 5 has a piecewise linear cost whose slope falls at 10 MW"},
		{"2 0 0 2 30 4", "2 0 0 3 30 4", "needs 3 numbers"},
		{"2 0 0 0; 2 0 0 0;\n", "\n", "8 rows for 5 generators"},
		{"mpc.gencost", "costs", "no mpc.gencost"},
		{"30 0 0 0 0 1", "31 0 0 0 0 1", "f:18: mpc.bus has no bus 31"},
		{"9 4 99", "2 4 99", "a second bus has the number 2"},
		{"5e1", "2*load", `found "2*load"`},
		{"5e1", "60 -10", "has 4 columns"},
		{"1 80 10;", "1 -Inf 10;", `found "-Inf"`},
		{"% more", "mpc.bus(:, PD) = round(mpc.bus(:, PD));", "f:32: MATLAB code changes mpc.bus"},
		{"% more", "mpc.bus(:, PD) = mpc.bus(:, PD) * mpc.bus(:, PD);", "f:32: MATLAB code changes mpc.bus"},
		{"% more", "for i = 1:2, mpc.bus(:, PD) = 2 * mpc.bus(:, PD); end", "f:32: MATLAB code changes mpc.bus"},
		{"% more", "k = 2; if rand > 0.5, k = 3; end\nmpc.bus(:, PD) = k;", "f:33: MATLAB code changes mpc.bus"},
		{"% more", "if nargin, return, end\nmpc.bus(:, PD) = 1;", "f:33: MATLAB code changes mpc.bus"},
		{"% more", "mpc.gen(:, 2) = [];", "f:32: MATLAB code changes mpc.gen"},
		{"% more", "mpc = scale_load(2, mpc);", "f:32: MATLAB code changes mpc.bus"},
		{"% more", "convert_units", "f:32: MATLAB code changes mpc.bus"},
		{"9 4 99\n]", "9 4 99\n]'", "f:7: MATLAB code changes mpc.bus"},
		{"mpc.branch(:, [BR_R BR_X]) =", "mpc.branch(2, :) =", "MATLAB code changes mpc.branch"},
		{grid[max(strings.Index(grid, "2 0 0 1 0;"), 0):], "", `f:23: a bracket of "mpc.gencost" is never closed`},
	} {
		_, err := read(strings.Replace(grid, c.old, c.new, 1))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s: got %v, want %q", c.new, err, c.want)
		}
	}
}

// The loads are 10, 50 and −2.5 before the code.
func TestArithmeticIsRunAsInMATLAB(t *testing.T) {
	for code, want := range map[string]string{
		"mpc.bus(:, PD) = mpc.bus(:, PD) / 1e1;":                              "[1 5 -0.25]",
		"k = mpc.baseMVA / mpc.bus(2, 3), mpc.bus(:,3) = k * mpc.bus(:,3)":    "[20 100 -5]",
		"mpc.bus(1, PD) = -2^2 + 2^3^2 - 2^-1 * (3 - 1) ... remark\n - 8/2/2": "[57 50 -2.5]",
		"mpc.bus(2:3, 3) = mpc.bus([1 2], 3) .^ 2;":                           "[10 100 2500]",
		"on = 0; if on\nmpc.bus(k, 3) = f(1);\nelse\nmpc.bus(1, 3) = 7;\nend": "[7 50 -2.5]",
		"mpc.names = {'50% ]'; 'it''s'}; mpc.bus(1, 3) = sqrt(9);":            "[3 50 -2.5]",
		"return\nmpc.bus(:, 3) = 0;":                                          "[10 50 -2.5]",
		"function mpc = other\nmpc.bus(:, 3) = 0;":                            "[10 50 -2.5]",
		"mpc.gen(find(x), QMAX) = f(2);":                                      "[10 50 -2.5]",
	} {
		if r, err := read(grid + code); err != nil || fmt.Sprint(r.demand) != want {
			t.Errorf("%s: got %v, %v; want %s", code, r.demand, err, want)
		}
	}
}

const whole = `mpc.baseMVA = 50/2;
mpc.bus = [1 3 60 - 10 0 4 0 7; 2 1 sqrt( 4 ) 0 -1 0 8];
mpc.gen = [1 0 0 0 0 1 1 1 Inf 15];
mpc.gencost = [1 0 0 5 0 0 10 10 20 30 30 50 40 100];
mpc.branch = [1 2 8 16 0 Inf 0 0 0.5 3 1 -30 20];
mpc.dcline = [2 1 1 0 0 0 0 1 1 -Inf 9 0 0 0 0 1 0.25; 2 1 0 0 0 0 0 1 1 0 9 0 0 0 0 0 0];
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / 4;
`

func TestACaseGivesAllThatAPowerFlowNeeds(t *testing.T) {
	c := matpower.Parse(&text.File{Path: "f", Text: whole})
	got := fmt.Sprint(c.BaseMVA(), c.Buses, c.Loads(), c.Areas(), c.Generators(), c.Branches(), c.DCLines())
	want := "25 [{1 3 2} {2 1 2}] [{50 4} {2 -1}] [7 8] [{gen1_bus1 0 2 -10 15 +Inf 1 3 [{30 3}]}] " +
		"[{{1 2 5} 2 4 +Inf 0.5 3 -30 20}] [{{2 1 6} -Inf 9 1 0.25}]"
	if c.Err != nil || got != want {
		t.Errorf("got %s, %v\nwant %s", got, c.Err, want)
	}
}

// FuzzCase requires an error of one line, or generators with convex costs.
func FuzzCase(f *testing.F) {
	f.Add(grid)
	f.Add(whole)
	f.Add(whole + "if 0, k = -2^-1; else\nmpc.bus(1:2, [PD GS]) = sqrt(mpc.bus(1, 3)) ./ (1 + pi); end")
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
			if !(g.Quadratic >= 0) || !(g.Least <= g.Most) || slices.ContainsFunc(g.Kinks, func(k matpower.Kink) bool { return !(k.Rise > 0 && g.Least < k.At && k.At < g.Most) }) {
				t.Errorf("%+v", g)
			}
		}
	})
}
