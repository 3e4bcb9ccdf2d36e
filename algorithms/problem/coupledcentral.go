package problem

import (
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/qp"
	"github.com/admmsim/admmsim/algorithms/internal/sparse"
	"github.com/admmsim/admmsim/internal/capacity"
)

// manyBlocks is the number from which it pays to keep the blocks apart, where their costs allow that.
const manyBlocks = 20

// solve finds the central optimum.
func (c *Coupled) solve() (saddle, error) {
	terms, b := c.terms(), slices.Concat(c.B, c.D)
	var best qp.Optimum
	var found bool
	if len(c.Blocks) >= manyBlocks && len(b) <= capacity.MaxDim {
		best, found = qp.MinimizeSum(terms, b)
	}
	if !found {
		err := capacity.CheckSize(1, float64(len(b)), len(c.names))
		if err != nil {
			return saddle{}, err
		}
		if best, err = qp.Minimize(qp.Join(terms, b)); err != nil {
			return saddle{}, noOptimum(err)
		}
	}
	s := saddle{lambda: best.Multipliers[:len(c.B)], unique: best.Unique}
	for i := range c.Blocks {
		dim := c.Blocks[i].Dim()
		s.x, best.X = append(s.x, best.X[:dim:dim]), best.X[dim:]
	}
	return s, nil
}

// terms has one for each block. The joint cost is one more: ½‖u‖², where ΣCᵢxᵢ − u = d.
func (c *Coupled) terms() (terms []qp.Term) {
	for i := range c.Blocks {
		t := qp.Term{Program: c.Blocks[i].Program()}
		for _, row := range slices.Concat(c.Blocks[i].A, c.Blocks[i].C) {
			t.Rows = append(t.Rows, sparse.FromDense(row))
		}
		terms = append(terms, t)
	}
	if len(c.D) == 0 {
		return terms
	}
	joint := qp.Term{Program: &qp.Program{}, Rows: make([]sparse.Row, len(c.B))}
	for range c.D {
		joint.Rows = append(joint.Rows, sparse.Unit(joint.AddFree(1)).Times(-1))
	}
	return append(terms, joint)
}
