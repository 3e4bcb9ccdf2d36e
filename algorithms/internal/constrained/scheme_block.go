package constrained

import (
	"math"
	"math/rand/v2"

	"github.com/admmsim/admmsim/actor"
)

// A block tells others only its image uᵢ = (Aᵢxᵢ, Cᵢxᵢ), and the hub tells each
// block one vector of the same size, its price. Neither is an increment, so a
// lost message leaves a value that is old, but never one that is wrong for good.

// Blocks that take turns can diverge if they always answer a price before they hear the
// block before them. One that has done so tooHasty times in a row, which chance seldom brings
// about, calls its reports provisional. Nobody waits more than patience rounds: a block may be gone.
const (
	tooHasty = 8
	patience = 64
)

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

	price             lastUsed
	pricedAt, heardAt int // the steps of its last new price, and of the last final report of the block before it
	hasty             int // prices in a row that came without such a report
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
	needsPrice := w.damps && in.Round() > 1
	asleep := w.awake != nil && !w.awake(in.Round(), a.index)
	if asleep && (in.Fresh(hub) || !needsPrice) {
		return // but a lost price wakes it, as its report may have been lost too
	}
	hasPrice := a.price.advance(in, hub) || !needsPrice
	hasTurn := a.before > 0 && in.Fresh(a.before-1)
	if hasPrice {
		a.pricedAt = in.Step()
		a.hasty++
	}
	waitsForNobody := a.before == 0 || w.awake != nil || !w.damps
	if waitsForNobody || hasTurn && !isProvisional(in, a.before-1) {
		a.heardAt = in.Step()
		if hasPrice {
			a.hasty = 0
		}
	}
	if hasPrice || hasTurn {
		a.solve(in)
	}
	a.report(in, out)
}

// solve answers the latest price, given the latest images of the earlier groups.
func (a *blockAgent) solve(in *actor.Inbox) {
	w, hub := a.w, in.Degree()-1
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
}

// report sends the image to the later groups and the hub. It dates from the price that it answers.
func (a *blockAgent) report(in *actor.Inbox, out *actor.Outbox) {
	provisional := a.hasty >= tooHasty && a.heardAt < a.pricedAt && in.Step()-a.heardAt < patience
	for link := a.before; link < in.Degree(); link++ {
		out.Send(link, a.image)
		if provisional {
			out.SetHeader(link, int64(a.pricedAt), provisionalMark)
		} else if a.pricedAt < in.Step() {
			out.SetHeader(link, int64(a.pricedAt))
		}
	}
}
