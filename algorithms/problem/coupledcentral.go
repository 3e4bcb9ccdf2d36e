package problem

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/block"
	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/internal/capacity"
)

var errNoSaddle = errors.New("found no optimum: no point within the bounds meets the constraints, or the cost falls without limit, or the scales differ too much")

// solve is the proximal method of multipliers on all the blocks at once. It
// returns only a point that meets the optimality conditions to rounding.
func (c *Coupled) solve() (saddle, error) {
	if slices.ContainsFunc(c.Blocks, func(b block.Block) bool { return len(b.G) > 0 }) {
		return c.solveWithSlacks()
	}
	if err := capacity.CheckSize(1, float64(len(c.B)+len(c.D)), len(c.names)); err != nil {
		return saddle{}, err
	}
	whole := block.Merge(c.Blocks)
	x, gradient := whole.Start(), make([]float64, whole.Dim())
	s := saddle{lambda: make([]float64, len(c.B))}
	var gain, largest float64
	rest := x
	for i := range c.Blocks {
		dim := c.Blocks[i].Dim()
		s.x = append(s.x, rest[:dim:dim])
		rest = rest[dim:]
		gain = max(gain, c.Blocks[i].Gain())
	}
	all := dense.Indices(len(c.Blocks))
	curvature := c.Penalty * cmp.Or(gain, 1)
	g := newCoupledGauge(c, s, all)
	for factor := 10.0; factor <= 1e7; factor *= 100 {
		rho, last := factor*c.Penalty, math.Inf(1)
		descend := whole.Descent(block.Metric{Cost: 1, Joint: 1, Gram: rho, Identity: curvature / factor})
		for range 100 {
			r, _ := g.residuals(s.x)
			floats.AddScaledTo(r, s.lambda, rho, r)
			whole.Gradient(gradient, x, g.residual)
			descend(x, gradient)
			largest = max(largest, floats.Norm(x, 2))
			r, _ = g.residuals(s.x)
			floats.AddScaled(s.lambda, rho, r)

			g = newCoupledGauge(c, s, all)
			residual := g.Measure(s.x).Error
			if residual < 4*dense.Epsilon || residual < 1e-11 && residual >= last {
				if floats.Norm(x, 2) < 1e-13*largest {
					copy(x, whole.Start()) // an optimum at zero, but for rounding
				}
				r, _ = g.residuals(s.x)
				copy(r, s.lambda)
				whole.Gradient(gradient, x, g.residual)
				s.unique = whole.UniqueAt(x, gradient, c.Penalty, 1e-9*curvature*g.xSize)
				return s, nil
			}
			last = residual
		}
	}
	return saddle{}, errNoSaddle
}

// solveWithSlacks solves the problem in which the blocks' inequalities are further rows of the coupling constraint.
func (c *Coupled) solveWithSlacks() (saddle, error) {
	var unknowns int
	for i := range c.Blocks {
		unknowns += c.Blocks[i].Dim() + len(c.Blocks[i].G)
	}
	if err := capacity.CheckSize(1, 0, unknowns); err != nil {
		return saddle{}, err
	}
	blocks, b := make([]Block, len(c.Blocks)), slices.Clone(c.B)
	for i := range blocks {
		extended, limits := c.Blocks[i].WithSlacks(math.Sqrt(cmp.Or(c.Blocks[i].Gain(), 1)))
		extended.A = slices.Insert(extended.A, len(c.B), make([][]float64, len(b)-len(c.B))...) // the earlier blocks' rows
		blocks[i] = extended.Terms
		b = append(b, limits...)
	}
	for i := range blocks {
		blocks[i].A = append(blocks[i].A, make([][]float64, len(b)-len(blocks[i].A))...) // the later blocks' rows
	}
	extended, err := NewCoupled(blocks, b, c.D)
	if err != nil {
		return saddle{}, err
	}
	s := extended.saddle
	s.lambda = s.lambda[:len(c.B)]
	for i := range s.x {
		s.x[i] = s.x[i][:c.Blocks[i].Dim()]
	}
	return s, nil
}
