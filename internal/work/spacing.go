package work

import (
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/thin"
)

// Spacing is a grid of rounds, which all the runs of a study share. Each has
// every round up to 20, and then thins geometrically.
type Spacing string

// The grids. Every round of Coarse is also one of Fine, so a study that grows can change over.
const (
	Fine   Spacing = "fine"   // … 39, 40, 42 … 100, 105 … 200, 210 … 400, 420 …: 70 in each factor of ten
	Coarse Spacing = "coarse" // … 19, 20, 30 … 100, 200 …: 9 in each factor of ten
)

// maxFineRuns keeps the traces of a study to a few million points.
const maxFineRuns = 20_000

// SpacingFor returns the grid for a study of so many runs.
func SpacingFor(runs int) Spacing {
	if runs > maxFineRuns {
		return Coarse
	}
	return Fine
}

// Has reports whether a round is on the grid.
func (s Spacing) Has(round int) bool {
	if round <= 20 {
		return true
	}
	power := 1 // of ten, the greatest that is at most round
	for power*10 <= round {
		power *= 10
	}
	switch {
	case s == Coarse:
		return round%power == 0
	case round < 2*power:
		return round%(power/20) == 0
	case round < 4*power:
		return round%(power/10) == 0
	}
	return round%(power/5) == 0
}

// Thin returns a copy of a trace with the rounds on the grid, and the last.
func (s Spacing) Thin(trace []bench.Point) []bench.Point {
	kept := thin.OnGrid[bench.Point](s.Has)
	for _, p := range trace {
		kept.Add(p.Round, p)
	}
	return kept.Points()
}
