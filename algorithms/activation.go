package algorithms

import "math/rand/v2"

// lottery gives an edge, or with i = j an agent, a number for every round. It
// keeps no state, so both ends of an edge draw the same without talking.
type lottery uint64

// draw is uniform on [0, 1).
func (seed lottery) draw(round, i, j int) float64 {
	var source rand.PCG
	source.Seed(uint64(seed), uint64(min(i, j))<<32|uint64(max(i, j)))
	source.Seed(source.Uint64(), uint64(round))
	return float64(source.Uint64()>>11) / (1 << 53)
}
