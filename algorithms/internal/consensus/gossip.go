package consensus

import (
	"slices"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
)

var gossipEntry = method.Entry{
	Name: "gossip", Help: "randomised gossip: random pairs of neighbours average their values", Credit: "Boyd et al. (2006)",
	New:     func() method.Method { return &gossip{} },
	Problem: "average", Needs: onlyAverages, Schedulers: []method.Scheduler{method.Sync},
	Refusal: "both of a pair must choose each other in the same round",
	OnLoss:  "only one of the pair averages, which shifts the answer for good",
}

type gossip struct{}

func (*gossip) Plan(s method.Setting) (method.Plan, error) {
	p := s.Consensus()
	return method.Plan{NewAgent: func(i int) actor.Agent {
		return &gossipAgent{x: slices.Clone(p.Values[i]), index: i, neighbors: s.Graph.Neighbors(i), random: method.SharedRandom(s.Seed), chosen: -1}
	}}, nil
}

// gossipAgent sends x on its edge of highest priority, which is drawn anew in
// each round. Two agents that chose each other take x ← (xᵢ + xⱼ)/2. Such pairs
// form a random matching.
type gossipAgent struct {
	x         []float64
	index     int
	neighbors []int
	random    method.SharedRandom
	chosen    int // the link, or −1
}

func (a *gossipAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	if a.chosen >= 0 && in.Fresh(a.chosen) {
		for k, theirs := range in.Latest(a.chosen, len(a.x)) {
			a.x[k] = (a.x[k] + theirs) / 2
		}
	}
	// A link that was given up is still chosen, or it could never be taken back.
	highest := -1.0
	for link, j := range a.neighbors {
		priority := a.random.Uniform(in.Round(), a.index, j)
		if priority > highest {
			a.chosen, highest = link, priority
		}
	}
	if a.chosen >= 0 {
		out.Send(a.chosen, a.x)
	}
}

func (a *gossipAgent) Estimate() []float64 { return a.x }
