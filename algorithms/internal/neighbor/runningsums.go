package neighbor

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
)

// RunningSums passes shares of a vector y between agents so that none is lost
// (Hadjicostis et al., 2016). A link carries the sum S of all that was ever put on
// it, and the receiver adds what is new in that:
//
//	y ← y + Σcⱼ(Ŝⱼ − rⱼ),  rⱼ ← Ŝⱼ
//
// So the agents' y, with what is on its way, keep their sum through any loss, and
// through a restart, which sets S and r back to zero together with y.
//
// All that has crossed an edge is undone while the neighbour is given up, so that
// the others' y sum to what they themselves put in. That takes both ends, and the
// sender on a one-way link never learns of the silence, so such a link is left alone.
type RunningSums struct {
	Shares
	sent, received [][]float64
	undone         []bool
}

// NewRunningSums returns sums of zero, for a y of that size.
func NewRunningSums(shares Shares, size int) RunningSums {
	degree := len(shares.In)
	return RunningSums{shares, PerLink(degree, size), PerLink(degree, size), make([]bool, degree)}
}

// Collect adds to y what has come. The sum stands in a message from the offset on.
func (s *RunningSums) Collect(y []float64, in *actor.Inbox, offset int) {
	for link, received := range s.received {
		if s.givenUp(in, link) != s.undone[link] {
			s.toggle(y, link)
		}
		if s.undone[link] || !in.Heard(link) {
			continue
		}
		sum := in.Latest(link, offset+len(y))[offset:]
		links := Links{Weights: s.In}
		links.one(link, sum).Mix(y, received, false)
		copy(received, sum)
	}
}

// toggle undoes all that has crossed a link, or does it again.
func (s *RunningSums) toggle(y []float64, link int) {
	s.undone[link] = !s.undone[link]
	sign := -1.0
	if s.undone[link] {
		sign = 1
	}
	floats.AddScaled(y, sign*s.Out[link], s.sent[link])
	floats.AddScaled(y, -sign*s.In[link], s.received[link])
}

// Add adds y to the sum of each link that is not undone. The caller gives up
// [Shares.Outflow] times y.
func (s *RunningSums) Add(y []float64) {
	for link, sent := range s.sent {
		if !s.undone[link] {
			floats.Add(sent, y)
		}
	}
}

// Of returns the sum to send on a link. Until a neighbour is given up, it is the same on all.
func (s *RunningSums) Of(link int) []float64 { return s.sent[link] }
