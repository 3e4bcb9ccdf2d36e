package bench

import "github.com/admmsim/admmsim/internal/verdict"

// AdviceAsData lets a test follow a result's advice.
func (r *Result) AdviceAsData() verdict.Advice { return r.advice }

// HoldNothingBack has a copy of each run look ahead, as for one too large to hold, until undone.
func HoldNothingBack() (undo func()) {
	old := maxHeldBytes
	maxHeldBytes = 0
	return func() { maxHeldBytes = old }
}
