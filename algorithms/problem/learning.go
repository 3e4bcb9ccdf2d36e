package problem

import (
	"errors"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// This file has what federated methods and reports ask about the agents' rows.

// describeRows tells a problem of the rows that its agents hold, and of those that they do not.
func (g *regression) describeRows(c *Consensus) {
	c.data, c.shares = g.dataset, g.shares
	c.scaleOf = func(gone []bool) float64 { return coefficientScale(remaining(g.shares, gone), g.robust) }
	c.scale = c.scaleOf(nil)
	if g.test.Len() > 0 {
		c.test = &cost.Linear{Rows: g.test, Outputs: g.outputs(), Loss: g.loss}
	}
}

// Rows is the number that an agent holds. A cost that is no sum over rows counts as one.
func (c *Consensus) Rows(agent int) int {
	if c.shares == nil {
		return 1
	}
	return c.shares[agent].Len()
}

// AllRows is the sum of those.
func (c *Consensus) AllRows() int {
	if c.shares == nil {
		return len(c.Costs)
	}
	return c.data.rows.Len()
}

// Ridge returns the weight of x[k]²/2 in the sum of the costs, of which each has an equal share.
// It is read-only.
func (c *Consensus) Ridge() []float64 {
	if c.penalty == nil {
		return make([]float64, c.Dim)
	}
	return c.penalty.L2
}

// Classes names a classifier's classes, and counts each agent's rows of each. Other problems have none.
func (c *Consensus) Classes() (names []string, counts [][]int) {
	if c.data == nil || c.data.classes == nil {
		return nil, nil
	}
	for _, share := range c.shares {
		counts = append(counts, c.data.countClasses(share))
	}
	return slices.Clone(c.data.classes), counts
}

// classOf numbers the class of a target. Of the labels ±1, the first is −1.
func classOf(target float64) int { return max(int(target), 0) }

func (d *dataset) countClasses(rows dense.Rows) []int {
	if d.classes == nil {
		return nil
	}
	counts := make([]int, len(d.classes))
	for _, target := range rows.All() {
		counts[classOf(target)]++
	}
	return counts
}

// InBatches returns a copy of the problem for methods that estimate each gradient from so many
// of an agent's rows. It is the problem itself if no agent has more.
func (c *Consensus) InBatches(size int) (*Consensus, error) {
	if _, own := c.Costs[0].(*cost.Custom); own || c.shares == nil {
		return nil, errors.New("this problem's costs are no sums over rows")
	}
	if !slices.ContainsFunc(c.shares, func(rows dense.Rows) bool { return rows.Len() > size }) {
		return c, nil
	}
	inBatches := func(costs []Cost) []Cost {
		costs = slices.Clone(costs)
		for i, own := range costs {
			if rows, ok := own.(cost.OfRows); ok && c.Rows(i) > size {
				costs[i] = cost.Batched{OfRows: rows, Size: size}
			}
		}
		return costs
	}
	batched := *c
	batched.Costs, batched.SmoothParts = inBatches(c.Costs), inBatches(c.SmoothParts)
	return &batched, nil
}
