package theory

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/floating"
)

func TestAProjectionGivesTheRateOfTheWholeSpectrum(t *testing.T) {
	const n = 120
	r, projected := rand.New(rand.NewPCG(1, 2)), 0
	for range 5 {
		var names []string
		var edges [][2]int
		reach := 1 << r.IntN(8) // from a path to a random tree
		for i := range n {
			if names = append(names, strconv.Itoa(i)); i > 0 {
				edges = append(edges, [2]int{i, i - 1 - r.IntN(min(i, reach))})
			}
		}
		for range r.IntN(4) * r.IntN(n) {
			i := 1 + r.IntN(n-1)
			edges = append(edges, [2]int{i, r.IntN(i)})
		}
		g, mu := topology.New(names, edges), math.Exp(2*r.NormFloat64())
		beta := mu * r.Float64()
		want, _, err := rateOf(averagingStep(g, mu, beta).matrix(2 * n))
		if err != nil {
			t.Fatal(err)
		}
		if got, ok := projectedRate(averagingStep(g, mu, beta), 2*n, 2*n+2*g.EdgeCount()); ok {
			projected++
			if !floating.Near(got, want, 1e-11) {
				t.Errorf("μ = %g, β = %g: got %v, want %v", mu, beta, got, want)
			}
		}
	}
	if projected < 3 {
		t.Errorf("a projection sufficed for only %d graphs of 5", projected)
	}
}
