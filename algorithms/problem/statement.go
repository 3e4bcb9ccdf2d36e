package problem

import (
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/algorithms/internal/solver"
	"github.com/admmsim/admmsim/internal/formula"
)

// Statement returns false for a user's costs, whose formula is not known.
func (c *Consensus) Statement() (formula.Statement, bool) {
	var s formula.Statement
	for _, agent := range c.Costs {
		switch agent := agent.(type) {
		case cost.Distance:
			s.Loss = "distance"
			s.Rows = append(s.Rows, [][]float64{agent})
		case *cost.Regression:
			s.Loss, s.Scale = nameOfLoss(agent.Loss)
			s.Rows = append(s.Rows, slices.Collect(slices.Chunk(agent.Rows.Cells, c.Dim+1)))
		case *cost.Linear:
			s.Loss, s.Scale = nameOfLoss(agent.Loss)
			s.Rows = append(s.Rows, slices.Collect(slices.Chunk(agent.Rows.Cells, agent.Rows.Dim+1)))
		default:
			return formula.Statement{}, false
		}
	}
	s.Features = c.units.names
	p := c.penalty
	switch {
	case p == nil && s.Loss == "distance":
		p = solver.NoPenalty(c.Dim)
	case p == nil: // a user has put it together from the costs of others
		return formula.Statement{}, false
	}
	s.L2, s.L1, s.Lower, s.Upper = p.L2, p.L1, p.Lower, p.Upper
	s.Standardization = c.units.Standardization()
	if c.Convex() {
		s.Optimum = c.optimum.X
		s.Unique = c.optimum.Flat == nil
	}
	return s, true
}

func nameOfLoss(loss cost.Loss) (name string, scale float64) {
	switch loss := loss.(type) {
	case nil:
		return "softmax", 0
	case cost.Logistic:
		return "logistic", 0
	case cost.Huber:
		return "huber", loss.Delta
	case cost.Cauchy:
		return "cauchy", loss.Scale
	}
	return "squared", 0
}

// Statement completes the problem's own fields.
func (c *Coupled) Statement() formula.CoupledStatement {
	s := formula.CoupledStatement{Constant: c.constant, Scale: c.scale}
	for i := range c.Blocks {
		if concave := c.Blocks[i].Concave; concave != nil {
			s.Knee, s.Concavity = concave.Knee, concave.Concavity
		}
	}
	if c.copies != nil {
		s.Standardization = c.copies.Standardization()
	}
	if c.Convex() {
		s.Optimum = c.saddle.x
		s.Unique = c.saddle.unique
	}
	return s
}
