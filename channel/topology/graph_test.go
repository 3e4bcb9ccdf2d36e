package topology

import (
	"fmt"
	"slices"
	"testing"
)

func TestTheLargestComponentKeepsItsNames(t *testing.T) {
	g := Numbered(7, [][2]int{{0, 4}, {5, 3}, {3, 5}, {3, 1}, {2, 2}})
	checkSimple(t, g)
	if got := fmt.Sprint(g.Components()); got != "[[1 3 5] [0 4] [2] [6]]" {
		t.Errorf("components %s", got)
	}
	part := g.LargestComponent()
	if i, _ := part.Index("5"); describe(part) != "1-3 3-5" || i != 2 {
		t.Errorf("got %s, with node 5 at %d", describe(part), i)
	}
}

func TestNumberedNodesAreFoundOnlyByTheirOwnNames(t *testing.T) {
	g := Numbered(3, nil)
	for name, want := range map[string]bool{"2": true, "2.0": true, "02": false, "+2": false, "3": false, "-1": false, "": false} {
		if i, ok := g.Index(name); ok != want || ok && i != 2 {
			t.Errorf("Index(%q) = %d, %v", name, i, ok)
		}
	}
}

func TestColoursDifferAlongEdgesAndAreFew(t *testing.T) {
	for _, c := range []struct {
		choice  string
		n, most int
	}{
		{"path", 1, 1}, {"ring", 10, 2}, {"ring", 11, 3}, {"grid", 100, 2}, {"star", 9, 2}, {"complete", 6, 6},
		{"barabasi-albert:m=3", 500, 4}, // no node is coloured after more than m neighbours
		{"regular:degree=12", 500, 13},
	} {
		g := generate(t, c.choice, c.n, 1)
		colors := g.Colors()
		if used := slices.Max(colors) + 1; used > c.most {
			t.Errorf("%s: %d colours", c.choice, used)
		}
		for i := range g.Len() {
			if slices.ContainsFunc(g.Neighbors(i), func(j int) bool { return colors[j] == colors[i] }) {
				t.Errorf("%s: node %d has a neighbour of its colour", c.choice, i)
			}
		}
	}
}

func TestAColourFileIsRankedAndChecked(t *testing.T) {
	g := generate(t, "path", 3, 1)
	for _, content := range []string{"agent,color\n0,10\n1,9\n2,10\n", "Colour;Agent\n1;2.0\n0;1\n1;0", "0 5\n1 -1\n2 5\n"} {
		if got, err := g.ReadColors("f", []byte(content)); err != nil || !slices.Equal(got, []int{1, 0, 1}) {
			t.Errorf("%q: got %v, %v", content, got, err)
		}
	}
	for content, want := range map[string]string{
		"0,1\n1,2\n":           `agent "2" has no colour`,
		"0,1\n1,1\n":           `f:2: agents "1" and "0" (line 1) are neighbours`,
		"0,1\n0,2\n":           "f:2: agent \"0\" has a colour on line 1",
		"7,1\n":                `f:1: the graph has no node "7"`,
		"agent,color\n0,red\n": "f:2: expected a number",
	} {
		_, err := g.ReadColors("f", []byte(content))
		wantError(t, err, want)
	}
}
