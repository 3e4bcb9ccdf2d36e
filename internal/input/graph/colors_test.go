package graph_test

import (
	"slices"
	"testing"

	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/network"
)

func TestAColourFileIsRankedAndChecked(t *testing.T) {
	g := topology.Numbered(3, [][2]int{{0, 1}, {1, 2}})
	for _, content := range []string{"agent,color\n0,10\n1,9\n2,10\n", "Colour;Agent\n1;2.0\n0;1\n1;0", "0 5\n1 -1\n2 5\n"} {
		if got, err := network.ReadColors(g, "f", []byte(content)); err != nil || !slices.Equal(got, []int{1, 0, 1}) {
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
		_, err := network.ReadColors(g, "f", []byte(content))
		wantError(t, err, want)
	}
}
