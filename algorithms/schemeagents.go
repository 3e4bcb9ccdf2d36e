package algorithms

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/problem"
)

// A block tells others only its image uᵢ = (Aᵢxᵢ, Cᵢxᵢ), and the hub tells each
// block one vector of the same size, its price. Neither is an increment, so a
// lost message leaves a value that is old, but never one that is wrong for good.

// ownBlock is an agent's block with its estimate.
type ownBlock struct {
	block              *problem.Block
	descend            func(x, gradient []float64) // nil for a gradient step
	x, gradient, image []float64
}

func newOwnBlock(p *problem.Coupled, i int, term proximalTerm, penalty float64) ownBlock {
	b := &p.Blocks[i]
	o := ownBlock{block: b, x: b.Start(), gradient: make([]float64, b.Dim()), image: make([]float64, len(p.B)+len(p.D))}
	if term.linearizes != everyTerm {
		o.descend = b.Descent(term.metric(penalty))
	}
	b.Image(o.image, o.x)
	return o
}

// move solves the subproblem that has o.gradient at x. The weight is that of a gradient step.
func (o *ownBlock) move(weight float64) {
	if o.descend != nil {
		o.descend(o.x, o.gradient)
	} else {
		floats.AddScaled(o.x, -1/weight, o.gradient)
		o.block.Shrink(o.x, weight)
	}
	o.block.Image(o.image, o.x)
}

func (o *ownBlock) Estimate() []float64 { return o.x }

// latestImage is block j's image, for an agent whose link j leads to it.
func (w *wiring) latestImage(in *actor.Inbox, j int) []float64 {
	if !in.Heard(j) {
		return w.starts[j]
	}
	return in.Latest(j, len(w.target))
}

// blockAgent is one block of a scheme. Its links lead to the blocks of earlier
// groups, then to those of later ones, and last to the hub.
type blockAgent struct {
	ownBlock
	w                    *wiring
	index, group, before int
	term                 proximalTerm
	slope                []float64 // of L in the block's image
	source               *rand.PCG
	random               *rand.Rand
}

func newBlockAgent(w *wiring, i, group, before int) *blockAgent {
	a := &blockAgent{w: w, index: i, group: group, before: before, slope: make([]float64, len(w.target)), source: new(rand.PCG)}
	if a.random = rand.New(a.source); w.term != nil {
		a.term = w.term(i)
	}
	a.ownBlock = newOwnBlock(w.Coupled, i, a.term, w.rho+w.groups[group].tau)
	return a
}

func (a *blockAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	w, hub := a.w, in.Degree()-1
	luck := w.seed.draw(in.Round(), a.index, a.index)
	if luck < w.idle || w.waits(in) {
		return
	}
	if copy(a.slope, w.firsts[a.index]); in.Heard(hub) {
		copy(a.slope, in.Latest(hub, len(a.slope)))
	}
	for j := range a.before {
		w.addWeighted(a.slope, w.foresight(a.group), 0, w.latestImage(in, j))
	}
	w.addWeighted(a.slope, 1, w.groups[a.group].tau, a.image)
	a.block.Gradient(a.gradient, a.x, a.slope)
	if a.term.noise > 0 {
		a.source.Seed(uint64(w.seed), math.Float64bits(luck))
		for k := range a.gradient {
			a.gradient[k] += a.term.noise * a.random.NormFloat64()
		}
	}
	a.move(a.term.weight * math.Pow(float64(in.Round()), a.term.decay))
	for link := a.before; link <= hub; link++ {
		out.Send(link, a.image)
	}
}

// addWeighted adds an image to dst, times scale·ρ + tau in A's rows and scale in C's.
func (w *wiring) addWeighted(dst []float64, scale, tau float64, image []float64) {
	for k, weight := range w.weights {
		dst[k] += scale * weight * image[k]
	}
	floats.AddScaled(dst[:len(w.B)], tau, image[:len(w.B)])
}

// holder is the hub of a scheme. Its methods are the words in which a scheme's finish is written.
type holder struct {
	*wiring
	lambda    []float64
	held      [][]float64 // the images from which the next round starts
	state     []float64   // the memory of both
	reports   [][]float64 // the latest images, valid during a step
	pace      float64     // multiplies dual steps: 1, or under damp the share of the reports that are new
	lastSpoke bool        // the last block's is new

	sum, spare []float64 // scratch
	past       []float64 // the state before the last extrapolation
	momentum   float64
}

func newHolder(w *wiring) *holder {
	rows, size := len(w.B), len(w.target)
	state := append(make([]float64, rows), slices.Concat(w.starts...)...)
	return &holder{
		wiring: w, state: state, lambda: state[:rows], held: slices.Collect(slices.Chunk(state[rows:], size)),
		reports: make([][]float64, len(w.Blocks)), sum: make([]float64, size), spare: make([]float64, size),
		past: slices.Clone(state), momentum: 1,
	}
}

func (h *holder) Step(in *actor.Inbox, out *actor.Outbox) {
	n, counted := len(h.reports), 0
	for i := range n {
		if h.reports[i] = h.latestImage(in, i); in.Fresh(i) || !h.damps {
			counted++
		}
	}
	h.pace, h.lastSpoke = float64(counted)/float64(n), in.Fresh(n-1)
	h.finish(h)
	clear(h.reports)
	h.quote(func(i int) []float64 {
		if !h.answers(in, i) {
			return h.spare
		}
		return out.Post(i, len(h.target))
	})
}

func (h *holder) Estimate() []float64 { return h.lambda }

// quote writes each block's price: the slope of its subproblem in its image,
// but for the terms in this round's images, its own and the earlier groups'.
func (h *holder) quote(to func(block int) []float64) {
	rest, end := floats.ScaleTo(h.sum, -1, h.target), len(h.held)
	for index, g := range slices.Backward(h.groups) {
		for _, image := range h.held[end-g.size : end] {
			floats.Add(rest, image)
		}
		for i := end - g.size; i < end; i++ {
			price := to(i)
			clear(price[copy(price, h.lambda):])
			h.addWeighted(price, h.foresight(index), 0, rest)
			h.addWeighted(price, -1, -g.tau, h.held[i])
		}
		end -= g.size
	}
}

// ascend takes λ ← λ + step·ρ(Σ images − b).
func (h *holder) ascend(step float64, images [][]float64) {
	residual := floats.ScaleTo(h.sum, -1, h.target)
	for _, image := range images {
		floats.Add(residual, image)
	}
	floats.AddScaled(h.lambda, h.pace*step*h.rho, residual[:len(h.lambda)])
}

// accept moves the held images a share of the way to the reports.
func (h *holder) accept(share float64) { h.acceptFirst(len(h.held), share) }

func (h *holder) acceptFirst(blocks int, share float64) {
	for i, image := range h.held[:blocks] {
		floats.Scale(1-share, image)
		floats.AddScaled(image, share, h.reports[i])
	}
}

// extrapolate is Nesterov's step on the whole state v:
//
//	a⁺ = (1 + √(1 + 4a²))/2,  v̂ = v + (a − 1)/a⁺·(v − v⁻)
func (h *holder) extrapolate() {
	if h.pace < 1 {
		h.momentum = 1
	}
	next := (1 + math.Sqrt(1+4*h.momentum*h.momentum)) / 2
	for k, v := range h.state {
		h.state[k], h.past[k] = v+(h.momentum-1)/next*(v-h.past[k]), v
	}
	h.momentum = next
}

// substituteBack solves the triangular system of Gaussian back substitution, from
// the last group to the second. In images, with Πᵢ the projection on Aᵢ's range,
//
//	Δuᵢ = α(ũᵢ − uᵢ) − ρ/(ρ + τ)·Πᵢ(the sum of Δu over later groups)
//
// The first group only takes its first term. bases has an orthonormal one for each range.
func (h *holder) substituteBack(alpha float64, bases [][][]float64) {
	later, moved, end := h.sum, h.spare, len(h.held)
	clear(moved)
	for _, g := range slices.Backward(h.groups[1:]) {
		copy(later, moved)
		for i := end - g.size; i < end; i++ {
			image := h.held[i]
			floats.Sub(moved, image)
			floats.Scale(1-alpha, image)
			floats.AddScaled(image, alpha, h.reports[i])
			for _, direction := range bases[i] {
				floats.AddScaled(image, -h.rho/(h.rho+g.tau)*floats.Dot(direction, later), direction)
			}
			floats.Add(moved, image)
		}
		end -= g.size
	}
	h.acceptFirst(end, alpha)
}
