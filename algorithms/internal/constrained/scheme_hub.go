package constrained

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
)

// schemeHub is the hub of a scheme. It keeps λ, and a scheme's finish calls its methods.
type schemeHub struct {
	*layout
	lambda      []float64
	held        [][]float64 // the images from which the next round starts
	state       []float64   // lambda and held are slices of this
	reports     [][]float64 // the latest images, valid during a step
	damping     float64     // multiplies dual steps: 1, or under damp the share of the reports that are new
	lastIsFresh bool        // the last block's report is new
	used        []lastUsed  // by block
	waited      int         // rounds in a row, for provisional reports

	sum, spare []float64 // scratch
	past       []float64 // the state before the last extrapolation
	momentum   float64
}

func newSchemeHub(w *layout) *schemeHub {
	rows, size := len(w.B), len(w.target)
	state := append(make([]float64, rows), slices.Concat(w.firstImages...)...)
	return &schemeHub{
		layout: w, state: state, lambda: state[:rows], held: slices.Collect(slices.Chunk(state[rows:], size)),
		reports: make([][]float64, len(w.Blocks)), sum: make([]float64, size), spare: make([]float64, size),
		past: slices.Clone(state), momentum: 1, used: make([]lastUsed, len(w.Blocks)),
	}
}

func (h *schemeHub) Step(in *actor.Inbox, out *actor.Outbox) {
	if h.waits(in) {
		h.waited++
	} else {
		h.waited = 0
		h.endRound(in)
	}
	h.writePrices(func(i int) []float64 {
		if !h.repliesTo(in, i) {
			return h.spare
		}
		if h.waited > 0 {
			out.SetHeader(i, int64(in.Step()-h.waited))
		}
		return out.Post(i, len(h.target))
	})
}

// waits reports whether a new report is provisional, and may still be revised.
func (h *schemeHub) waits(in *actor.Inbox) bool {
	for i, used := range h.used {
		if isProvisional(in, i) && dateOf(in, i) > int64(used) {
			return h.waited < patience
		}
	}
	return false
}

// endRound takes the method's dual step, unless no report is new.
func (h *schemeHub) endRound(in *actor.Inbox) {
	counted := 0
	for i := range h.reports {
		h.reports[i] = h.latestImage(in, i)
		h.lastIsFresh = h.used[i].advance(in, i)
		if h.lastIsFresh || !h.damps {
			counted++
		}
	}
	if counted > 0 {
		h.damping = float64(counted) / float64(len(h.reports))
		h.finish(h)
	}
	clear(h.reports)
}

func (h *schemeHub) Estimate() []float64 { return h.lambda }

// writePrices writes each block's price: the slope of its subproblem in its image,
// but for the terms in this round's images, its own and the earlier groups'.
func (h *schemeHub) writePrices(to func(block int) []float64) {
	rest := floats.ScaleTo(h.sum, -1, h.target)
	end := len(h.held)
	for index, g := range slices.Backward(h.groups) {
		for _, image := range h.held[end-g.size : end] {
			floats.Add(rest, image)
		}
		for i := end - g.size; i < end; i++ {
			price := to(i)
			copy(price, h.lambda)
			clear(price[len(h.lambda):])
			h.addWeighted(price, h.residualScale(index), 0, rest)
			h.addWeighted(price, -1, -g.tau, h.held[i])
		}
		end -= g.size
	}
}

// ascend takes λ ← λ + step·ρ(Σ images − b).
func (h *schemeHub) ascend(step float64, images [][]float64) {
	residual := floats.ScaleTo(h.sum, -1, h.target)
	for _, image := range images {
		floats.Add(residual, image)
	}
	floats.AddScaled(h.lambda, h.damping*step*h.rho, residual[:len(h.lambda)])
}

// accept moves the held images a share of the way to the reports.
func (h *schemeHub) accept(share float64) { h.acceptFirst(len(h.held), share) }

func (h *schemeHub) acceptFirst(blocks int, share float64) {
	for i, image := range h.held[:blocks] {
		floats.Scale(1-share, image)
		floats.AddScaled(image, share, h.reports[i])
	}
}
