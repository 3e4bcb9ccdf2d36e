// Package neighbor holds what an agent keeps for each of its neighbours, in
// consensus and constrained methods alike: a multiplier, or a mixing weight.
package neighbor

import (
	"slices"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/internal/kernel"
)

// DegreeWeight is the degree as a weight. An agent with no neighbour counts one, a
// link to its own last estimate, which makes it the proximal point method.
func DegreeWeight(degree int) float64 { return float64(max(degree, 1)) }

// PerLink returns a vector of zeros for each link.
func PerLink(degree, dim int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, degree*dim), dim))
}

// Links says how an agent takes the messages on its links.
type Links struct {
	Weights []float64 // a link of weight 0 is left out
	Zeros   []float64 // stand in for a message that has yet to come; without them its link is left out
}

// evenLinks gives every link the same weight, and a message of zeros until one comes.
func evenLinks(weight float64, degree, size int) Links {
	return Links{slices.Repeat([]float64{weight}, degree), make([]float64, size)}
}

// over returns all the links of an inbox, for a kernel's loop.
func (l *Links) over(in *actor.Inbox) *kernel.Links {
	links := &kernel.Links{Weights: l.Weights, Zeros: l.Zeros}
	links.Messages, links.Fresh, links.Silent = in.All()
	return links
}

// one returns a single link with that message, which is fresh unless it is nil.
func (l *Links) one(link int, message []float64) *kernel.Links {
	return &kernel.Links{
		Messages: [][]float64{message}, Fresh: []bool{message != nil}, Silent: []bool{false},
		Weights: l.Weights[link:], Zeros: l.Zeros,
	}
}
