package constrained

import (
	"cmp"

	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/trait"
)

const (
	dampsOnLoss   = "a block with no new price sits out, and the hub shortens its dual step (damp)"
	separableOnly = "coupled problems with a separable objective"
)

// inTurns completes the entry of a method whose groups take turns.
func inTurns(e method.Entry) method.Entry {
	e.Schedulers = []method.Scheduler{method.Color}
	e.Refusal = "its blocks must take turns"
	return hubEntry(e)
}

// atOnce completes the entry of a method with one group.
func atOnce(e method.Entry) method.Entry {
	e.Schedulers = []method.Scheduler{method.Color, method.Sync, method.Async}
	e.Lockstep = []method.Scheduler{method.Sync}
	return hubEntry(e)
}

// hubEntry completes the entry of a method with a hub. It may not recover from late
// messages: a price that is always some rounds old looks new, and λ overshoots.
func hubEntry(e method.Entry) method.Entry {
	e.Hub = true
	e.OnLoss = cmp.Or(e.OnLoss, dampsOnLoss)
	e.Fragile = trait.Lateness
	e.Class = cmp.Or(e.Class, problem.ClassCoupled)
	e.Penalty = cmp.Or(e.Penalty, "rho")
	return e
}
