package constrained

import (
	"cmp"
	"fmt"

	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/problem"
)

// twoBlockEntry completes the entry of a method for min f(x) + g(y) subject to Ax + By = b.
func twoBlockEntry(e method.Entry) method.Entry {
	e.Problem = cmp.Or(e.Problem, "two-block-lasso")
	e.Needs = twoBlocksOnly
	return inTurns(e)
}

// twoBlocks returns the problem of a method that takes exactly two blocks.
func (m *penaltyParam) twoBlocks(s method.Setting) (*problem.Coupled, error) {
	if n := len(coupled(s).Blocks); n != 2 {
		return nil, fmt.Errorf("it takes two blocks, and the problem has %d; use --agents 2, or block-wise-admm", n)
	}
	return m.separable(s, 1)
}
