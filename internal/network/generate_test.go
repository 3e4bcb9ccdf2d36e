package network

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/spec"
)

func TestDefaultsAreConnectedAndReplayFromTheirStoredSettings(t *testing.T) {
	for _, entry := range Catalogue() {
		if entry.FromFile {
			continue
		}
		for _, n := range []int{1, 2, 3, 4, 5, 6, 7, 13, 14, 50, 200} {
			m := entry.New()
			g, err := m.Build(seeded(n, 1))
			if err != nil || g.Len() != n || len(g.Components()) != 1 {
				t.Fatalf("%s of %d is not one network: %v", entry.Name, n, err)
			}
			checkSimple(t, g)
			stored := spec.Encode(entry.Name, m).String()
			if again := generate(t, stored, n, 1); !slices.Equal(again.neighbors, g.neighbors) {
				t.Errorf("%s of %d is another graph", stored, n)
			}
		}
	}
}

func TestFixedShapesHaveTheirEdges(t *testing.T) {
	for _, c := range []struct {
		choice string
		n      int
		want   string
	}{
		{"ring", 4, "0-1 0-3 1-2 2-3"},
		{"path", 3, "0-1 1-2"},
		{"star", 4, "0-1 0-2 0-3"},
		{"complete", 3, "0-1 0-2 1-2"},
		{"grid", 6, "0-1 0-3 1-2 1-4 2-5 3-4 4-5"},
		{"erdos-renyi:p=1", 3, "0-1 0-2 1-2"},
		{"erdos-renyi:p=1e-300", 3, "0 1 2"},
		{"geometric:radius=1e-300", 3, "0 1 2"},
		{"watts-strogatz:degree=2,p=0", 4, "0-1 0-3 1-2 2-3"},
	} {
		if got := describe(generate(t, c.choice, c.n, 1)); got != c.want {
			t.Errorf("%s: got %s, want %s", c.choice, got, c.want)
		}
	}
}

func TestEveryPossibleDegreeIsDrawn(t *testing.T) {
	for n := 2; n <= 16; n++ {
		for d := 1; d < n; d++ {
			if n*d%2 == 0 {
				g := generate(t, fmt.Sprint("regular:degree=", d), n, uint64(n+d))
				checkSimple(t, g)
				if least, most := g.degreeRange(); least != d || most != d || d > 1 && !g.connected() {
					t.Errorf("regular %d of %d: %s", d, n, describe(g))
				}
			}
			if d%2 == 0 {
				g := generate(t, fmt.Sprint("watts-strogatz:p=1,degree=", d), n, 1)
				checkSimple(t, g)
				if g.EdgeCount() != n*d/2 {
					t.Errorf("watts-strogatz %d of %d has %d edges", d, n, g.EdgeCount())
				}
			}
			if g := generate(t, fmt.Sprint("barabasi-albert:m=", d), n, 1); g.EdgeCount() != d*(n-d) {
				t.Errorf("barabasi-albert %d of %d has %d edges", d, n, g.EdgeCount())
			}
		}
	}
}

func TestRandomGraphsHaveTheStatisticsOfTheirModels(t *testing.T) {
	const n = 4000
	share := func(holds func(i int) bool) (fraction float64) {
		for i := range n {
			if holds(i) {
				fraction += 1.0 / n
			}
		}
		return fraction
	}
	near := func(what string, got, want, tolerance float64) {
		if !floating.Near(got, want, tolerance) {
			t.Errorf("%s is %v, want %v ± %v", what, got, want, tolerance)
		}
	}
	// The tolerances are about four standard deviations.
	near("Erdős–Rényi's edge count", float64(generate(t, "erdos-renyi:p=0.005", n, 1).EdgeCount()), 0.005*n*(n-1)/2, 800)
	near("the geometric mean degree", 2*float64(generate(t, "geometric", n, 1).EdgeCount())/n, 12, 0.4)
	ws := generate(t, "watts-strogatz:degree=6,p=0.3", n, 1)
	near("the share of the ring kept", share(func(i int) bool { return slices.Contains(ws.Neighbors(i), (i+1)%n) }), 0.7, 0.03)
	ba := generate(t, "barabasi-albert:m=3", n, 1)
	near("the share of degree m, 2/(m + 2)", share(func(i int) bool { return ba.Degree(i) == 3 }), 0.4, 0.03)
	near("a random regular graph's λ₂, d − 2√(d − 1)", generate(t, "regular:degree=6", 1000, 1).Spectrum().Connectivity, 6-2*math.Sqrt(5), 0.1)
}

func TestGeometricLinksExactlyThePairsWithinTheRadius(t *testing.T) {
	for _, radius := range []float64{0.12, 0.4, 1.1} {
		g := generate(t, fmt.Sprint("geometric:radius=", radius), 200, 1)
		for i, p := range g.places {
			for j, q := range g.places[:i] {
				if near := math.Hypot(p.X-q.X, p.Y-q.Y) <= radius; near != slices.Contains(g.Neighbors(i), j) {
					t.Fatalf("radius %v: nodes %d and %d are near: %v", radius, i, j, near)
				}
			}
		}
	}
}

func TestImpossibleSettingsAreRefused(t *testing.T) {
	for _, c := range []struct {
		choice string
		n      int
		want   string
	}{
		{"regular:degree=3", 5, "make one of the numbers even"},
		{"regular:degree=5", 5, "lower the degree"},
		{"watts-strogatz:degree=3", 9, "must be even"},
		{"barabasi-albert:m=5", 5, "lower m"},
		{"grid:rows=3", 10, "divides 10"},
		{"complete", 7000, "limit of 20,000,000"},
		{"geometric:radius=0.5", 100_000, "limit of 20,000,000"},
		{"erdos-renyi:p=0.5", 100_000, "limit of 20,000,000"},
		{"regular:degree=500", 100_000, "limit of 20,000,000"},
		{"barabasi-albert:m=500", 100_000, "limit of 20,000,000"},
	} {
		_, err := model(t, c.choice).Build(seeded(c.n, 1))
		wantError(t, err, c.want)
	}
	for _, entry := range Catalogue() {
		for n, want := range map[int]string{-1: "at least one", 0: "at least one", math.MaxInt: "limit of 2,000,000"} {
			if !entry.FromFile {
				_, err := entry.New().Build(seeded(n, 1))
				wantError(t, err, want)
			}
		}
	}
}

// At degree 9.5 a draw of this size leaves some twenty nodes cut off.
func TestALargeGeometricGraphIsConnectedAtItsOwnRadius(t *testing.T) {
	const n = 30_000
	g := generate(t, "geometric:radius=0.0101", n, 1)
	if degree := 2 * float64(g.EdgeCount()) / n; !g.connected() || !floating.Near(degree, 9.5, 0.2) {
		t.Errorf("%d components, mean degree %v", len(g.Components()), degree)
	}
}
