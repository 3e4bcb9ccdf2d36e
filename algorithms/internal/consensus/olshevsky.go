package consensus

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

var olshevskyEntry = method.Entry{
	Name: "olshevsky-tsitsiklis", Help: "equal-neighbour averaging from values scaled by degree", Credit: "Olshevsky and Tsitsiklis (2011)",
	New:     func() method.Method { return &olshevsky{} },
	Problem: "average", Needs: onlyAverages, Schedulers: allButColor, Refusal: noTurns,
	OnLoss: reusesAndIsBiased,
}

type olshevsky struct{}

func (*olshevsky) Plan(s method.Setting) (method.Plan, error) {
	p := s.Consensus()
	warnIfOutOfStep(s, "olshevsky-tsitsiklis")
	meanSize := 1 + 2*float64(s.Graph.EdgeCount())/float64(s.Graph.Len())
	return method.Plan{NewAgent: func(i int) actor.Agent {
		size := float64(s.Graph.Degree(i) + 1)
		return &equalNeighbor{
			mixer: neighbor.Mixer{Row: slices.Repeat(neighbor.MixingRow{1 / size}, s.Graph.Degree(i))},
			x:     floats.ScaleTo(make([]float64, p.Dim), meanSize/size, p.Values[i]), mixed: make([]float64, p.Dim),
		}
	}}, nil
}

// equalNeighbor takes the mean of its closed neighbourhood. That leads to a mean
// weighted by d + 1, so the agent starts from θ·mean(d + 1)/(d + 1).
type equalNeighbor struct {
	mixer    neighbor.Mixer
	x, mixed []float64
}

func (a *equalNeighbor) Step(in *actor.Inbox, out *actor.Outbox) {
	a.mixer.Mix(a.mixed, a.x, in)
	a.x, a.mixed = a.mixed, a.x
	out.Broadcast(a.x)
}

func (a *equalNeighbor) Estimate() []float64 { return a.x }
