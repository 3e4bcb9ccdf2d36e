package graph_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/network"
	"github.com/admmsim/admmsim/internal/spec"
)

// model returns the catalogue's model for a choice such as "regular:degree=3".
func model(t testing.TB, choice string) network.Model {
	t.Helper()
	c, err := spec.Parse(choice)
	if err != nil {
		t.Fatal(err)
	}
	m := network.Catalogue()[slices.IndexFunc(network.Catalogue(), func(e network.Entry) bool { return e.Name == c.Name })].New()
	if err := spec.Decode(c, m); err != nil {
		t.Fatal(err)
	}
	return m
}

func holding(content string) network.Source {
	return network.Source{ReadFile: func(string) ([]byte, error) { return []byte(content), nil }}
}

// describe lists the edges by name, and the nodes that have none.
func describe(g *topology.Graph) string {
	var parts []string
	for i := range g.Len() {
		if g.Degree(i) == 0 {
			parts = append(parts, g.Name(i))
		}
		for _, j := range g.Neighbors(i) {
			if i < j {
				parts = append(parts, g.Name(i)+"-"+g.Name(j))
			}
		}
	}
	return strings.Join(parts, " ")
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
		t.Errorf("got error %v, want one line with %q", err, want)
	}
}
