package network

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/admmsim/admmsim/internal/floating"
)

func checkSpectrum(t *testing.T, name string, g *Graph, want [3]float64) {
	t.Helper()
	s := g.Spectrum()
	for k, got := range []float64{s.Connectivity, s.SignlessMax, s.NormalizedMax} {
		if !s.Exact || !floating.Near(got, want[k], 1e-9*want[k]+1e-13) {
			t.Errorf("%s of %d: got %+v, want %v", name, g.Len(), s, want)
			return
		}
	}
}

func TestSpectraMatchClosedForms(t *testing.T) {
	wave := func(turn float64) float64 { return 2 - 2*math.Cos(2*math.Pi*turn) }
	for _, c := range []struct {
		choice string
		n      int
		want   [3]float64
	}{
		{"path", 1, [3]float64{0, 0, 0}},
		{"path", 2, [3]float64{2, 2, 2}},
		{"path", 400, [3]float64{wave(1. / 800), wave(399. / 800), 2}},
		{"ring", 401, [3]float64{wave(1. / 401), 4, wave(200./401) / 2}},
		{"star", 50, [3]float64{1, 50, 2}},
		{"complete", 50, [3]float64{50, 98, 50. / 49}},
		{"grid", 200, [3]float64{wave(1. / 40), wave(19./40) + wave(9./20), 2}},
	} {
		checkSpectrum(t, c.choice, generate(t, c.choice, c.n, 1), c.want)
	}
	checkSpectrum(t, "a triangle and a lone node", Numbered(4, [][2]int{{0, 1}, {1, 2}, {2, 0}}), [3]float64{0, 4, 1.5})
}

// eigenvalues solves the dense matrix with the given entries, in ascending order.
func eigenvalues(g *Graph, diagonal func(d float64) float64, edge func(d, e float64) float64) []float64 {
	m := mat.NewSymDense(g.Len(), nil)
	for i := range g.Len() {
		m.SetSym(i, i, diagonal(float64(g.Degree(i))))
		for _, j := range g.Neighbors(i) {
			m.SetSym(i, j, edge(float64(g.Degree(i)), float64(g.Degree(j))))
		}
	}
	var eigen mat.EigenSym
	eigen.Factorize(m, false)
	return eigen.Values(nil)
}

func TestSpectraMatchADenseSolver(t *testing.T) {
	degree := func(d float64) float64 { return d }
	for _, choice := range []string{"geometric", "regular", "erdos-renyi", "watts-strogatz", "barabasi-albert", "barabasi-albert:m=1"} {
		for _, n := range []int{3, 5, 8, 15, 30, 90} {
			g := generate(t, choice, n, uint64(n))
			checkSpectrum(t, choice, g, [3]float64{
				eigenvalues(g, degree, func(_, _ float64) float64 { return -1 })[1],
				eigenvalues(g, degree, func(_, _ float64) float64 { return 1 })[n-1],
				eigenvalues(g, func(float64) float64 { return 1 }, func(d, e float64) float64 { return -1 / math.Sqrt(d*e) })[n-1],
			})
		}
	}
}

// The estimates are given the steps that a graph of a million nodes gets, on
// graphs small enough to solve.
func TestEstimatesBoundNuAndFindTheOrderOfConnectivity(t *testing.T) {
	for choice, n := range map[string]int{
		"ring": 1001, "path": 1000, "grid:rows=4": 2000, "geometric": 2000, "regular": 1000,
		"watts-strogatz:p=0.01": 1000, "barabasi-albert:m=1": 1000,
	} {
		g := generate(t, choice, n, 1)
		exact := g.Spectrum()
		nu, _ := g.normalizedMax(leastSteps)
		connectivity, _ := g.connectivity(leastSteps)
		if r := nu / exact.NormalizedMax; !exact.Exact || !(1 <= r && r <= 1.03) {
			t.Errorf("%s: ν is %v, estimated as %v", choice, exact, nu)
		}
		if r := connectivity / exact.Connectivity; !(1-1e-9 <= r && r <= 3) {
			t.Errorf("%s: λ₂ is %v, estimated as %v", choice, exact.Connectivity, connectivity)
		}
	}
}
