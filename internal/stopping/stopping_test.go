package stopping_test

import (
	"math"
	"testing"

	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/stopping"
)

// agent says what one neighbour and the method do at each step.
type agent struct {
	estimate, multiplier func(k int) float64
	hears                func(k int) bool
	theirLevel           int
	givenUp              bool
}

// levelReached returns the first step up to 1,000 with a level of at least so much, or 0.
func (a agent) levelReached(level int) int {
	w := (&stopping.Rule{Tol: 1e-3}).NewWatch([]bool{true})
	for k := 1; k <= 1000; k++ {
		if a.hears(k) {
			w.Hear(0, a.theirLevel)
		}
		if w.Step(k, []float64{a.estimate(k)}, []float64{a.multiplier(k)}, []bool{a.givenUp}) >= level {
			return k
		}
	}
	return 0
}

func TestAnAgentIsSettledAfterARestAndTwoFreshMessages(t *testing.T) {
	still := func(int) float64 { return 1 }
	always, never := func(int) bool { return true }, func(int) bool { return false }
	// until returns what changes by a hundredth at every step up to the last.
	until := func(last int) func(int) float64 {
		return func(k int) float64 { return 1 + float64(min(k, last)%2)/100 }
	}
	for name, c := range map[string]struct {
		agent
		level, want int
	}{
		"four steps of rest at first":    {agent{still, still, always, 9, false}, 1, 5},
		"then a level a step":            {agent{still, still, always, 9, false}, 3, 7},
		"one above its neighbour's":      {agent{still, still, always, 1, false}, 2, 6},
		"and no more":                    {agent{still, still, always, 1, false}, 3, 0},
		"later an eighth of its steps":   {agent{until(701), still, always, 9, false}, 1, 801},
		"the multipliers count":          {agent{still, until(701), always, 9, false}, 1, 801},
		"the second message":             {agent{still, still, func(k int) bool { return k%20 == 0 }, 9, false}, 1, 40},
		"none from a neighbour given up": {agent{still, still, never, 0, true}, 3, 7},
		// It leaves its anchor every fourth step, though no one step moves it by the tolerance.
		"a slow drift is a move": {agent{func(k int) float64 { return math.Pow(1.0003, float64(k)) }, still, always, 9, false}, 1, 0},
		// A move is then 1e-3·1e-3·2^−1, and the last is from 2^−20 to 2^−22.
		"a vector may end at zero": {agent{func(k int) float64 { return math.Ldexp(1, -k) }, still, always, 9, false}, 1, 26},
	} {
		if got := c.levelReached(c.level); got != c.want {
			t.Errorf("%s: level %d comes at step %d, want %d", name, c.level, got, c.want)
		}
	}
}

func TestDiameterIsExactUnlessTheGraphIsLarge(t *testing.T) {
	for _, c := range []struct{ ring, lower, upper int }{{3, 1, 1}, {101, 50, 50}, {10_001, 5000, 10_000}} {
		var edges [][2]int
		for i := range c.ring {
			edges = append(edges, [2]int{i, (i + 1) % c.ring})
		}
		if lower, upper := stopping.DiameterBounds(topology.Numbered(c.ring, edges), c.ring); lower != c.lower || upper != c.upper {
			t.Errorf("a ring of %d has the bounds %d and %d, want %d and %d", c.ring, lower, upper, c.lower, c.upper)
		}
	}
	if lower, upper := stopping.DiameterBounds(topology.Numbered(3, [][2]int{{0, 1}, {0, 2}}), 2); lower != 2 || upper != 2 {
		t.Errorf("a path of 3 has the bounds %d and %d, want 2", lower, upper)
	}
}
