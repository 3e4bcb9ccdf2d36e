package network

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
