package network_test

import (
	"math"
	"testing"

	"github.com/admmsim/admmsim/internal/network"

	"github.com/admmsim/admmsim/internal/floating"
)

func TestMetropolisRangeMatchesClosedForms(t *testing.T) {
	const n = 30
	var ring, star, complete [][2]int
	for i := range n {
		ring = append(ring, [2]int{i, (i + 1) % n})
		star = append(star, [2]int{0, i})
		for j := range i {
			complete = append(complete, [2]int{i, j})
		}
	}
	for name, c := range map[string]struct {
		edges          [][2]int
		lowest, second float64
	}{
		"ring":     {ring, -1.0 / 3, (1 + 2*math.Cos(2*math.Pi/n)) / 3},
		"star":     {star, 0, 1 - 1.0/n},
		"complete": {complete, 0, 0},
	} {
		lowest, second := network.Numbered(n, c.edges).MetropolisRange()
		if !floating.Near(lowest, c.lowest, 1e-9) || !floating.Near(second, c.second, 1e-9) {
			t.Errorf("%s: %g to %g, want %g to %g", name, lowest, second, c.lowest, c.second)
		}
	}
}
