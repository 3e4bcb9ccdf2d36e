package constrained

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/phrase"
)

// maxBlockLinks bounds the links between groups, which grow as the square of the blocks.
const maxBlockLinks = 500_000

// layout is a scheme laid out on a problem. Agents share it, read-only.
type layout struct {
	scheme
	*problem.Coupled
	target      []float64   // b, then d
	weights     []float64   // of each entry of an image in L: ρ, then 1
	firstImages [][]float64 // each block's image before its first message
	firstPrices [][]float64 // each block's price before the hub's first message
	random      method.SharedRandom
	lossPolicy
}

// planScheme makes each group a colour, and the hub the last. A block has a link to
// each block of another group, over which the later one hears the earlier.
func (m *hubRule) planScheme(s method.Setting, c scheme) (method.Plan, error) {
	p := coupled(s)
	n := len(p.Blocks)
	w := &layout{scheme: c, Coupled: p, target: slices.Concat(p.B, p.D), random: method.SharedRandom(s.Seed), lossPolicy: m.policy(s)}
	w.weights = append(slices.Repeat([]float64{c.rho}, len(p.B)), slices.Repeat([]float64{1}, len(p.D))...)
	plan := method.Plan{Advice: m.advice(s)}
	var before []int // for each block, the number in earlier groups
	for color, g := range c.groups {
		before = append(before, slices.Repeat([]int{len(before)}, g.size)...)
		plan.Colors = append(plan.Colors, slices.Repeat([]int{color}, g.size)...)
	}
	for i := range p.Blocks {
		if len(plan.Edges)+before[i] > maxBlockLinks {
			return method.Plan{}, fmt.Errorf("%w; use fewer blocks, or parallel-admm", phrase.LimitError("", "the number of links between blocks", maxBlockLinks))
		}
		for j := range before[i] {
			plan.Edges = append(plan.Edges, [2]int{j, i})
		}
		image := make([]float64, len(w.target))
		p.Blocks[i].Image(image, p.Blocks[i].Start())
		w.firstImages = append(w.firstImages, image)
	}
	w.firstPrices = neighbor.PerLink(n, len(w.target))
	newSchemeHub(w).writePrices(func(i int) []float64 { return w.firstPrices[i] })
	colors := plan.Colors
	plan.Colors = append(slices.Clone(colors), len(c.groups))
	plan.NewAgent = func(i int) actor.Agent {
		if i == n {
			return newSchemeHub(w)
		}
		return newBlockAgent(w, i, colors[i], before[i])
	}
	return plan, nil
}

// latestImage is block j's image, for an agent whose link j leads to it.
func (w *layout) latestImage(in *actor.Inbox, j int) []float64 {
	if !in.Heard(j) {
		return w.firstImages[j]
	}
	return in.Latest(j, len(w.target))
}

// addWeighted adds an image to dst, times scale·ρ + tau in A's rows and scale in C's.
func (w *layout) addWeighted(dst []float64, scale, tau float64, image []float64) {
	for k, weight := range w.weights {
		dst[k] += scale * weight * image[k]
	}
	floats.AddScaled(dst[:len(w.B)], tau, image[:len(w.B)])
}
