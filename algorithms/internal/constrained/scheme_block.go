package constrained

import (
	"math"
	"math/rand/v2"

	"github.com/admmsim/admmsim/actor"
)

// A block tells others only its image uᵢ = (Aᵢxᵢ, Cᵢxᵢ), and the hub tells each
// block one vector of the same size, its price. Neither is an increment, so a
// lost message leaves a value that is old, but never one that is wrong for good.

// blockAgent is one block of a scheme. Its links lead to the blocks of earlier
// groups, then to those of later ones, and last to the hub.
type blockAgent struct {
	ownBlock
	w                    *layout
	index, group, before int
	term                 proximalTerm
	slope                []float64 // of L in the block's image
	source               *rand.PCG
	random               *rand.Rand
}

func newBlockAgent(w *layout, i, group, before int) *blockAgent {
	a := &blockAgent{w: w, index: i, group: group, before: before, slope: make([]float64, len(w.target)), source: new(rand.PCG)}
	a.random = rand.New(a.source)
	if w.proximal != nil {
		a.term = w.proximal[i]
	}
	a.ownBlock = newOwnBlock(&w.Blocks[i], a.term, w.rho+w.groups[group].tau)
	return a
}

func (a *blockAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	w, hub := a.w, in.Degree()-1
	if w.sitsOut(in) || w.awake != nil && !w.awake(in.Round(), a.index) {
		return
	}
	copy(a.slope, w.firstPrices[a.index])
	if in.Heard(hub) {
		copy(a.slope, in.Latest(hub, len(a.slope)))
	}
	for j := range a.before {
		w.addWeighted(a.slope, w.residualScale(a.group), 0, w.latestImage(in, j))
	}
	w.addWeighted(a.slope, 1, w.groups[a.group].tau, a.image)
	a.block.Gradient(a.gradient, a.x, a.slope)
	if a.term.noise > 0 {
		draw := w.random.Uniform(in.Round(), a.index, a.index)
		a.source.Seed(uint64(w.random), math.Float64bits(draw))
		for k := range a.gradient {
			a.gradient[k] += a.term.noise * a.random.NormFloat64()
		}
	}
	a.move(a.term.weight * math.Pow(float64(in.Round()), a.term.decay))
	for link := a.before; link <= hub; link++ {
		out.Send(link, a.image)
	}
}
