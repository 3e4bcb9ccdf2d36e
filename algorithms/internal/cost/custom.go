package cost

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/solver"
)

// Func is a user's smooth convex cost. Its public name is problem.Func, which says what each field holds.
type Func struct {
	Value                      func(x []float64) float64
	Gradient, Hessian          func(dst, x []float64)
	Prox                       func(x, v []float64, w float64)
	MinCurvature, MaxCurvature float64
}

// NewCustoms makes a cost of dim unknowns from each set of functions.
func NewCustoms(dim int, fs []Func) []*Custom {
	none := solver.NoPenalty(dim)
	costs := make([]*Custom, len(fs))
	for i, f := range fs {
		costs[i] = &Custom{f, dim, none}
	}
	return costs
}

// Custom is a smooth cost that a user gives as functions.
type Custom struct {
	f    Func
	dim  int
	none *solver.Penalty
}

// Value is the user's value.
func (c *Custom) Value(x []float64) float64 { return c.f.Value(x) }

// Shrink does nothing, as the cost is smooth.
func (c *Custom) Shrink([]float64, float64) {}

// Gradient sets dst to the user's gradient.
func (c *Custom) Gradient(dst, x []float64) {
	clear(dst)
	c.f.Gradient(dst, x)
}

// Prox prepares the prox for a weight w > 0, by Newton's method unless the user has one.
func (c *Custom) Prox(w float64) Prox {
	if c.f.Prox != nil {
		return givenProx{c.f.Prox, w}
	}
	return solver.NewNewton(c.withScratch(), c.none, w, c.gradientSize())
}

type givenProx struct {
	solve func(x, v []float64, w float64)
	w     float64
}

func (p givenProx) Solve(x, v []float64) { p.solve(x, v, p.w) }

// Curvature returns the user's bounds, or else the Hessian's extreme eigenvalues at zero.
func (c *Custom) Curvature() (lo, hi float64) {
	if c.f.MinCurvature != 0 || c.f.MaxCurvature != 0 {
		return c.f.MinCurvature, cmp.Or(c.f.MaxCurvature, math.Inf(1))
	}
	h := make([]float64, c.dim*c.dim)
	c.withScratch().Hessian(h, make([]float64, c.dim))
	spectrum := dense.Eigenvalues(h, c.dim)
	return spectrum[0], spectrum[c.dim-1]
}

// gradientSize guesses the size of the terms in the gradient from its value at zero.
// A steep cost says nothing there of its rounding elsewhere, so the guess is capped.
func (c *Custom) gradientSize() []float64 {
	size := make([]float64, c.dim)
	c.Gradient(size, make([]float64, c.dim))
	for k, g := range size {
		size[k] = min(math.Abs(g), 1)
	}
	return size
}

// funcPart is a Custom with room to take differences in.
type funcPart struct {
	*Custom
	moved, behind []float64
}

func (c *Custom) withScratch() *funcPart {
	return &funcPart{c, make([]float64, c.dim), make([]float64, c.dim)}
}

func (p *funcPart) Hessian(dst, x []float64) {
	if p.f.Hessian != nil {
		clear(dst)
		p.f.Hessian(dst, x)
		return
	}
	copy(p.moved, x)
	for k, xk := range x {
		row, step := dst[k*p.dim:][:p.dim], 1e-6*(1+math.Abs(xk))
		p.moved[k] = xk + step
		p.Gradient(row, p.moved)
		p.moved[k] = xk - step
		p.Gradient(p.behind, p.moved)
		p.moved[k] = xk
		for l := range row {
			row[l] = (row[l] - p.behind[l]) / (2 * step)
		}
		for l := range k {
			row[l] = (row[l] + dst[l*p.dim+k]) / 2
			dst[l*p.dim+k] = row[l]
		}
	}
}

// Sum is the sum of several costs.
type Sum struct {
	costs   []*Custom
	part    *funcPart
	scratch []float64
}

// NewSum returns the sum of one or more costs.
func NewSum(costs []*Custom) *Sum {
	return &Sum{costs, costs[0].withScratch(), make([]float64, costs[0].dim*costs[0].dim)}
}

// Gradient sets dst to the sum of the gradients.
func (s *Sum) Gradient(dst, x []float64) {
	clear(dst)
	for _, c := range s.costs {
		c.Gradient(s.scratch[:len(x)], x)
		floats.Add(dst, s.scratch[:len(x)])
	}
}

// ExactHessian sets dst to the sum of the Hessians.
func (s *Sum) ExactHessian(dst, x []float64) {
	clear(dst)
	for _, c := range s.costs {
		s.part.Custom = c
		s.part.Hessian(s.scratch, x)
		floats.Add(dst, s.scratch)
	}
}

// Hessian is damped, so that Newton's step is finite where the sum is flat.
func (s *Sum) Hessian(dst, x []float64) {
	s.ExactHessian(dst, x)
	for k := range x {
		dst[k*len(x)+k] = cmp.Or(dst[k*len(x)+k]*(1+1e-11), 1e-11)
	}
}

// Minimum finds the minimum, or says that there is none.
func (s *Sum) Minimum() (Optimum, error) {
	dim := s.part.dim
	zero, size := make([]float64, dim), make([]float64, dim)
	for _, c := range s.costs {
		floats.Add(size, c.gradientSize())
	}
	rough := slices.Clone(zero)
	found := solver.NewNewton(s, s.part.none, 0, size).Minimize(rough, zero)
	// A gradient also vanishes where a function only levels off. Allowing
	// nothing for rounding, x then moves on, whereas at a minimum it stays.
	x := slices.Clone(rough)
	settled := solver.NewNewton(s, s.part.none, 0, zero).Minimize(x, zero)
	stayed := found && floats.Distance(x, rough, 2) <= 1e-12*(1+floats.Norm(rough, 2))
	if !settled && !stayed {
		return Optimum{}, errors.New("found no minimum of the costs' sum; check that it has one, that each is convex, and the gradients")
	}
	// A relative error means nothing against an optimum that is only rounding noise.
	atZero := make([]float64, dim)
	s.Gradient(atZero, zero)
	if floats.Norm(atZero, 1) <= 4*dense.Epsilon*floats.Norm(size, 1) {
		clear(x)
	}
	return Optimum{X: x}, nil
}
