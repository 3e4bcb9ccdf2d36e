package solver

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// Concave bends an l1 penalty into MCP or SCAD: Σ l1ₖ|xₖ| − q(xₖ), with q convex and smooth. The penalty's
// slope is l1ₖ up to the knee |xₖ| = Knee·l1ₖ. From there it falls at the rate Concavity, until it is zero.
type Concave struct {
	L1              []float64
	Knee, Concavity float64
}

// bend returns where coordinate k's slope begins to fall, and where it reaches zero.
func (c *Concave) bend(k int) (knee, flat float64) {
	knee = c.Knee * c.L1[k]
	return knee, knee + c.L1[k]/c.Concavity
}

// relief is q.
func (c *Concave) relief(k int, x float64) float64 {
	knee, flat := c.bend(k)
	curved := min(max(math.Abs(x), knee), flat) - knee
	return c.Concavity*curved*curved/2 + c.L1[k]*max(math.Abs(x)-flat, 0)
}

// Value is −Σ q(xₖ).
func (c *Concave) Value(x []float64) float64 {
	var sum float64
	for k, xk := range x {
		sum -= c.relief(k, xk)
	}
	return sum
}

// AddGradient adds s times the gradient of Value to dst.
func (c *Concave) AddGradient(dst []float64, s float64, x []float64) {
	for k, xk := range x {
		knee, _ := c.bend(k)
		dst[k] -= s * math.Copysign(min(c.Concavity*max(math.Abs(xk)-knee, 0), c.L1[k]), xk)
	}
}

// lowest returns the global minimum of a·y²/2 − b·y plus coordinate k's penalty, for a > 0.
func (c *Concave) lowest(k int, a, b float64) float64 {
	knee, flat := c.bend(k)
	pull, l1 := math.Abs(b), c.L1[k]
	near, far := max(pull-l1, 0)/a, pull/a // the minima if the penalty were all steep, or all flat
	value := func(y float64) float64 { return y*(a*y/2-pull+l1) - c.relief(k, y) }
	switch {
	case near <= knee && (far < flat || value(near) <= value(far)):
		return math.Copysign(near, b) + 0 // adding zero drops the sign of −0
	case far >= flat:
		return math.Copysign(far, b)
	}
	return math.Copysign((pull-l1-c.Concavity*knee)/(a-c.Concavity), b)
}

// ConcaveDescent minimises a positive definite quadratic plus MCP or SCAD, with no bounds. It alternates two moves that
// never climb: each coordinate in turn to its global minimum, and all to the minimum with q replaced by its tangent.
// The answer is the global minimum if the matrix is diagonal, or its least eigenvalue is above the concavity.
// Otherwise it is a stationary point that no single coordinate can improve on.
type ConcaveDescent struct {
	*Concave
	h       []float64
	tangent *ActiveSet
	before  []float64
}

// NewConcaveDescent returns a solver for the matrix h, which it does not copy.
func NewConcaveDescent(h []float64, p *Penalty, c *Concave) *ConcaveDescent {
	return &ConcaveDescent{c, h, NewActiveSet(h, p), make([]float64, len(c.L1))}
}

// Descend moves x to the minimum, given the gradient at x of the quadratic and of −q. It overwrites gradient.
func (d *ConcaveDescent) Descend(x, gradient []float64) {
	if !dense.AllFinite(gradient) {
		floats.AddConst(math.NaN(), x)
		return
	}
	d.AddGradient(gradient, -1, x)
	for range 1000 {
		if moved := d.sweep(x, gradient); !(moved > 16*dense.Epsilon*floats.Norm(x, math.Inf(1))) {
			return
		}
		copy(d.before, x)
		d.AddGradient(gradient, 1, d.before)
		d.tangent.Descend(x, gradient)
		d.AddGradient(gradient, -1, d.before)
	}
}

// sweep minimises over each coordinate in turn, keeps the quadratic's gradient up to date, and returns the longest move.
func (d *ConcaveDescent) sweep(x, gradient []float64) (longest float64) {
	for k, old := range x {
		row := d.h[k*len(x):][:len(x)]
		x[k] = d.lowest(k, row[k], row[k]*old-gradient[k])
		dense.AddScaled(gradient, x[k]-old, row)
		longest = max(longest, math.Abs(x[k]-old))
	}
	return longest
}
