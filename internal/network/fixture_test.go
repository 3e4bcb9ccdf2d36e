package network

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/internal/spec"
)

// model returns the catalogue's model for a choice such as "regular:degree=3".
func model(t testing.TB, choice string) Model {
	t.Helper()
	c, err := spec.Parse(choice)
	if err != nil {
		t.Fatal(err)
	}
	m := Catalogue()[slices.IndexFunc(Catalogue(), func(e Entry) bool { return e.Name == c.Name })].New()
	if err := spec.Decode(c, m); err != nil {
		t.Fatal(err)
	}
	return m
}

func seeded(n int, seed uint64) Source {
	return Source{Agents: n, Rand: rand.New(rand.NewPCG(seed, 0))}
}

func generate(t testing.TB, choice string, n int, seed uint64) *Graph {
	t.Helper()
	g, err := model(t, choice).Build(seeded(n, seed))
	if err != nil {
		t.Fatalf("%s of %d: %v", choice, n, err)
	}
	return g
}

// checkSimple fails unless every list is ascending, loop-free and mirrored.
func checkSimple(t testing.TB, g *Graph) {
	t.Helper()
	for i := range g.Len() {
		for k, j := range g.Neighbors(i) {
			if _, mirrored := slices.BinarySearch(g.Neighbors(j), i); !mirrored || j == i || k > 0 && j <= g.Neighbors(i)[k-1] {
				t.Fatalf("node %d has neighbours %v, and node %d has %v", i, g.Neighbors(i), j, g.Neighbors(j))
			}
		}
	}
}

// describe lists the edges by name, and the nodes that have none.
func describe(g *Graph) string {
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
