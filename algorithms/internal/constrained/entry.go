package constrained

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/trait"
)

const dampsOnLoss = "a block with no new price repeats its report, and the hub shortens its dual step (damp)"

var separableOnly = method.Needs{Words: "coupled problems with a separable objective", Test: func(p problem.Problem) error {
	if len(p.(*problem.Coupled).D) > 0 {
		return errors.New("it needs a separable objective, and this one has a coupled term; use --algorithm majorized-admm, or coupled-admm")
	}
	return nil
}}

var twoBlocksOnly = method.Needs{Words: separableOnly.Words + " and two blocks", Test: func(p problem.Problem) error {
	if err := separableOnly.Test(p); err != nil {
		return err
	}
	if n := len(p.(*problem.Coupled).Blocks); n != 2 {
		return fmt.Errorf("it takes two blocks, and the problem has %d; use --algorithm block-wise-admm, or --agents 2 unless a file sets their number", n)
	}
	return nil
}}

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

// twoBlockEntry completes the entry of a method for min f(x) + g(y) subject to Ax + By = b.
func twoBlockEntry(e method.Entry) method.Entry {
	e.Problem = cmp.Or(e.Problem, "two-block-lasso")
	e.Needs = twoBlocksOnly
	return inTurns(e)
}
