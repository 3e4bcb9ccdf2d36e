package problem

import (
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/solver"
	"github.com/admmsim/admmsim/internal/capacity"
	"github.com/admmsim/admmsim/internal/kernel"
	"github.com/admmsim/admmsim/internal/phrase"
)

// linearProblem poses a smooth regression with a ridge in costs that need no matrix of the unknowns' size.
// Without a loss it is softmax.
func (g *regression) linearProblem() (Problem, error) {
	if err := capacity.CheckMagnitude("l2", g.l2); err != nil {
		return nil, err
	}
	n := len(g.shares)
	c := &Consensus{Dim: g.outputs() * g.rows.Dim, Smooth: true, units: g.units}
	if g.loss == nil {
		c.units.classes = g.classes
	}
	g.describeRows(c)
	own := g.linearCost(g.rows, 1)
	for _, share := range g.shares {
		own.Rows = share
		c.Costs = append(c.Costs, new(*own))
	}
	whole := g.linearCost(g.rows, n)
	c.penalty = solver.NoPenalty(c.Dim)
	c.penalty.L2 = slices.Repeat(whole.L2, g.outputs())
	c.optimumOf = func(gone []bool) (cost.Optimum, error) {
		left, rows := remaining(g.shares, gone), dense.Rows{Dim: g.rows.Dim}
		for _, share := range left {
			rows.Cells = append(rows.Cells, share.Cells...)
		}
		if class := slices.Index(g.countClasses(rows), 0); class >= 0 && g.units.sd != nil {
			return cost.Optimum{}, fmt.Errorf("no row of the class %s is left, so its intercept has no optimum", phrase.Quote(g.classes[class]))
		}
		return g.linearCost(rows, len(left)).Minimum()
	}
	var err error
	if c.optimum, err = whole.Minimum(); err != nil {
		return nil, err
	}
	lo, hi := gramRange(g.rows)
	c.MaxCurvature = (g.weight*hi + g.l2) / float64(n)
	c.MinCurvature = max((g.weight*lo+g.l2)/float64(n), minCurvatureRatio*c.MaxCurvature)
	return c, nil
}

func (g *regression) outputs() int {
	if g.loss == nil {
		return len(g.classes)
	}
	return 1
}

// linearCost is that of some rows, with so many agents' shares of the ridge.
func (g *regression) linearCost(rows dense.Rows, agents int) *cost.Linear {
	l2 := make([]float64, rows.Dim)
	for k := range g.units.Features() {
		l2[k] = g.l2 * (float64(agents) / float64(len(g.shares)))
	}
	return &cost.Linear{Rows: rows, Outputs: g.outputs(), Loss: g.loss, L2: l2}
}

// gramRange returns the extreme eigenvalues of AᵀA. With many columns, 0 stands in for the least.
func gramRange(rows dense.Rows) (lo, hi float64) {
	const manyColumns = 200
	if rows.Dim > manyColumns {
		return 0, dense.LargestGramEigenvalue(rows.Matrix())
	}
	gram := kernel.NewMatrix(rows.Dim, rows.Dim)
	kernel.AddGram(gram, rows.Matrix(), nil)
	values := dense.Eigenvalues(gram.Data, rows.Dim)
	return values[0], values[rows.Dim-1]
}
