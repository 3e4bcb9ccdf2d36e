package problem

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/problem/internal/dense"
	"github.com/admmsim/admmsim/algorithms/problem/internal/solver"
	"github.com/admmsim/admmsim/internal/capacity"
)

var errNoSaddle = errors.New("found no optimum: no point within the bounds meets the constraints, or the cost falls without limit, or the scales differ too much")

// merged is the whole problem as one block.
func (c *Coupled) merged() *Block {
	whole := &Block{A: make([][]float64, len(c.B)), C: make([][]float64, len(c.D))}
	for _, b := range c.Blocks {
		for _, row := range b.H {
			long := make([]float64, len(c.names))
			copy(long[whole.Dim():], row)
			whole.H = append(whole.H, long)
		}
		for j, row := range b.A {
			whole.A[j] = append(whole.A[j], row...)
		}
		for j, row := range b.C {
			whole.C[j] = append(whole.C[j], row...)
		}
		whole.Linear = append(whole.Linear, b.Linear...)
		whole.L1 = append(whole.L1, b.L1...)
		whole.Lower = append(whole.Lower, b.Lower...)
		whole.Upper = append(whole.Upper, b.Upper...)
	}
	whole.rows = slices.Concat(whole.A, whole.C)
	whole.penalty = &solver.Penalty{L1: whole.L1, Lower: whole.Lower, Upper: whole.Upper}
	return whole
}

// solve is the proximal method of multipliers on all the blocks at once. It
// returns only a point that meets the optimality conditions to rounding.
func (c *Coupled) solve() (saddle, error) {
	if slices.ContainsFunc(c.Blocks, func(b Block) bool { return len(b.G) > 0 }) {
		return c.solveWithSlacks()
	}
	if err := capacity.CheckSize(1, float64(len(c.B)+len(c.D)), len(c.names)); err != nil {
		return saddle{}, err
	}
	whole := c.merged()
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
		descend := whole.Descent(Metric{Cost: 1, Joint: 1, Gram: rho, Identity: curvature / factor})
		for range 100 {
			r, _ := g.residuals(s.x)
			floats.AddScaledTo(r, s.lambda, rho, r)
			whole.Gradient(gradient, x, g.residual)
			descend(x, gradient)
			size := floats.Norm(x, 2)
			largest = max(largest, size)
			if size < 1e-13*largest {
				copy(x, whole.Start()) // an optimum at zero, against whose rounding no error could be relative
			}
			r, _ = g.residuals(s.x)
			floats.AddScaled(s.lambda, rho, r)

			g = newCoupledGauge(c, s, all)
			residual := g.Measure(s.x).Error
			if residual < 4*dense.Epsilon || residual < 1e-11 && residual >= last {
				r, _ = g.residuals(s.x)
				copy(r, s.lambda)
				whole.Gradient(gradient, x, g.residual)
				s.unique = whole.uniqueAt(x, gradient, c.Penalty, 1e-9*curvature*g.xSize)
				return s, nil
			}
			last = residual
		}
	}
	return saddle{}, errNoSaddle
}

// uniqueAt reports whether the optimum x is sure to be the only one. Another
// could differ only in coordinates that no kink holds by more than the margin,
// and only along a direction that H, A and C all ignore.
func (b *Block) uniqueAt(x, gradient []float64, rho, margin float64) bool {
	var loose []int
	for k := range x {
		if left, right := b.penalty.Slopes(k, x[k]); gradient[k]+left > -margin || gradient[k]+right < margin {
			loose = append(loose, k)
		}
	}
	h := b.matrix(Metric{Cost: 1, Joint: 1, Gram: rho})
	part := make([]float64, 0, len(loose)*len(loose))
	for _, k := range loose {
		for _, l := range loose {
			part = append(part, h[k*len(x)+l])
		}
	}
	return len(loose) == 0 || dense.Eigenvalues(part, len(loose))[0] > 0
}
