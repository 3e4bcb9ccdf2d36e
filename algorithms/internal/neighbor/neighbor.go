// Package neighbor holds what an agent keeps for each of its neighbours, in
// consensus and constrained methods alike: a multiplier, or a mixing weight.
package neighbor

import (
	"slices"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/internal/kernel/perlink"
)

// DegreeWeight is the degree as a weight. An agent with no neighbour counts one, a
// link to its own last estimate, which makes it the proximal point method.
func DegreeWeight(degree int) float64 { return float64(max(degree, 1)) }

// PerLink returns a vector of zeros for each link.
func PerLink(degree, dim int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, degree*dim), dim))
}

// evenLinks gives every link the same weight, and a message of zeros until one comes.
func evenLinks(weight float64, degree, size int) perlink.Links {
	return perlink.Links{Weights: slices.Repeat([]float64{weight}, degree), Zeros: make([]float64, size)}
}

// oneSlot holds a message for the loops over links, as a fresh one unless it is nil.
func oneSlot(message []float64) []channel.Slot {
	return []channel.Slot{{Message: channel.Message{Payload: message}, Full: message != nil}}
}
