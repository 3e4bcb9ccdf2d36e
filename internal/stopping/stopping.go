// Package stopping is the rule by which agents that do not know the optimum find out
// that all of them have come to rest. It only counts: package actor carries the
// levels on the method's messages, and halts the agents.
//
// An agent has moved if its estimate or its multipliers have left their anchors. At step k it
// is settled if it has not moved for max(4, k/8) steps, and since then has had two fresh
// messages from each neighbour. Its level is
//
//	0                                                if it is not settled
//	1 + min(its last level, its neighbours' latest)  if it is
//
// So a level of d + 1 means that every agent within d hops was settled.
package stopping

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// LevelBytes is what a level adds to a message.
	LevelBytes = 2
	// MaxDiameter is the greatest that a level of that size can pass.
	MaxDiameter = 1<<(8*LevelBytes) - 2

	leastRest   = 4    // steps
	restDivisor = 8    // a slower run must rest for longer; with 16, some halt above the tolerance
	leastFresh  = 2    // the first may have been sent before the neighbour heard of the move
	leastSize   = 1e-3 // of a vector's greatest norm, for one that ends near zero
)

// Rule is what the agents of a run share.
type Rule struct {
	Tol      float64 // the relative change that is no move; with 0 no agent is ever settled
	Diameter int     // an upper bound on the network's
	// Patience is the most steps for which a method may leave a link unused, so that no
	// level travels there, before it is refused. 0 is any number.
	Patience int
}

// Watch is one agent's state under the rule.
type Watch struct {
	rule                  *Rule
	estimate, multipliers anchor
	movedAt               int // the step
	level                 int
	neighbors             []neighbor
	speaks                []bool // by neighbour
}

type neighbor struct {
	level int // its latest
	fresh int // messages since the agent moved
}

// NewWatch returns the state of an agent before its first step. It listens to the neighbours that speak.
func (r *Rule) NewWatch(speaks []bool) *Watch {
	return &Watch{rule: r, movedAt: -1, neighbors: make([]neighbor, len(speaks)), speaks: speaks}
}

// Hear takes the level on a fresh message.
func (w *Watch) Hear(from, level int) {
	w.neighbors[from].level = level
	w.neighbors[from].fresh++
}

// Step takes the vectors that step k has left, and returns the level to send. It ignores the neighbours that are given up.
func (w *Watch) Step(k int, estimate, multipliers []float64, givenUp []bool) (level int) {
	estimateMoved := w.estimate.leftBy(estimate, w.rule.Tol)
	multipliersMoved := w.multipliers.leftBy(multipliers, w.rule.Tol)
	if estimateMoved || multipliersMoved || w.movedAt < 0 {
		w.estimate.set(estimate)
		w.multipliers.set(multipliers)
		w.movedAt = k
		for i := range w.neighbors {
			w.neighbors[i].fresh = 0
		}
	}
	settled := w.rule.Tol > 0 && k-w.movedAt >= max(leastRest, k/restDivisor)
	least := w.level
	for i, n := range w.neighbors {
		if w.speaks[i] && !givenUp[i] {
			settled = settled && n.fresh >= leastFresh
			least = min(least, n.level)
		}
	}
	w.level = 0
	if settled {
		w.level = least + 1
	}
	return w.level
}

// Done reports whether the agent knows that all were settled.
func (w *Watch) Done() bool { return w.level > w.rule.Diameter }

// anchor is where a vector was when the agent last moved. Comparing with that, and
// not with the step before, shows a drift that is too slow for any one step.
type anchor struct {
	at       []float64
	greatest float64 // norm so far
}

// leftBy reports whether ‖v − anchor‖ > tol·max(‖v‖, leastSize·greatest ‖v‖). It must see every step.
func (a *anchor) leftBy(v []float64, tol float64) bool {
	norm := floats.Norm(v, 2)
	a.greatest = max(a.greatest, norm)
	if len(v) != len(a.at) || math.IsInf(norm, 0) {
		return true
	}
	return !(floats.Distance(v, a.at, 2) <= tol*max(norm, leastSize*a.greatest))
}

func (a *anchor) set(v []float64) { a.at = append(a.at[:0], v...) }
