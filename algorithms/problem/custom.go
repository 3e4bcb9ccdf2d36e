package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Func is a smooth convex cost of your own, defined for every x. Its functions
// must not keep or change x, and may be called from several goroutines at once.
type Func struct {
	Value    func(x []float64) float64
	Gradient func(dst, x []float64)
	// Hessian sets dst to the second derivatives, row by row. If it is nil, differences of the
	// gradient stand in, which is slower but no less accurate. Both get a dst that is zero.
	Hessian func(dst, x []float64)
	// MinCurvature and MaxCurvature bound the Hessian's eigenvalues, for methods
	// that take gradient steps. If both are zero, those at x = 0 stand in.
	MinCurvature, MaxCurvature float64
}

// NewConsensus returns the problem in which agent i has costs[i], a function of dim unknowns. Their sum must
// have exactly one minimum. The proxes and the central optimum are found by Newton's method, to rounding.
func NewConsensus(dim int, costs []Func) (*Consensus, error) {
	if dim < 1 {
		return nil, fmt.Errorf("a problem needs at least one unknown, found %d", dim)
	}
	if err := checkSize(len(costs), 0, dim); err != nil {
		return nil, err
	}
	c := &Consensus{Dim: dim, Smooth: true, units: numberedUnits(dim)}
	own, none := make([]*funcCost, len(costs)), noPenalty(dim)
	for i, f := range costs {
		if f.Value == nil || f.Gradient == nil {
			return nil, fmt.Errorf("cost %d needs a Value and a Gradient", i)
		}
		own[i] = &funcCost{f, dim, none}
		c.Costs = append(c.Costs, own[i])
	}
	c.optimumOf = func(gone []bool) (optimum, error) { return newFuncSum(remaining(own, gone)).minimum() }
	var err error
	if c.optimum, err = c.optimumOf(nil); err != nil {
		return nil, err
	}

	h := make([]float64, dim*dim)
	newFuncSum(own).exactHessian(h, make([]float64, dim))
	floats.Scale(1/float64(len(own)), h)
	spectrum := eigenvalues(h, dim)
	curved := slices.DeleteFunc(spectrum, func(value float64) bool { return !(value > flattest*spectrum[dim-1]) })
	c.MinCurvature, c.MaxCurvature = 1, 1
	if len(curved) > 0 {
		c.MinCurvature, c.MaxCurvature = curved[0], curved[len(curved)-1]
	}
	return c, nil
}

type funcCost struct {
	f    Func
	dim  int
	none *penalty
}

func (c *funcCost) Value(x []float64) float64 { return c.f.Value(x) }
func (c *funcCost) Shrink([]float64, float64) {}

func (c *funcCost) Gradient(dst, x []float64) {
	clear(dst)
	c.f.Gradient(dst, x)
}

func (c *funcCost) Prox(w float64) Prox {
	size := make([]float64, c.dim)
	c.addGradientSize(size)
	return newNewton(c.withScratch(), c.none, w, size)
}

func (c *funcCost) Curvature() (lo, hi float64) {
	if c.f.MinCurvature != 0 || c.f.MaxCurvature != 0 {
		return c.f.MinCurvature, cmp.Or(c.f.MaxCurvature, math.Inf(1))
	}
	h := make([]float64, c.dim*c.dim)
	c.withScratch().hessian(h, make([]float64, c.dim))
	spectrum := eigenvalues(h, c.dim)
	return spectrum[0], spectrum[c.dim-1]
}

// addGradientSize guesses the size of the terms in the gradient from its value at zero.
// A steep cost says nothing there of its rounding elsewhere, so the guess is capped.
func (c *funcCost) addGradientSize(size []float64) {
	gradient := make([]float64, c.dim)
	c.Gradient(gradient, make([]float64, c.dim))
	for k, g := range gradient {
		size[k] += min(math.Abs(g), 1)
	}
}

// funcPart is a funcCost with room to take differences in.
type funcPart struct {
	*funcCost
	moved, behind []float64
}

func (c *funcCost) withScratch() *funcPart {
	return &funcPart{c, make([]float64, c.dim), make([]float64, c.dim)}
}

func (p *funcPart) hessian(dst, x []float64) {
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

// funcSum is the sum of several costs.
type funcSum struct {
	costs   []*funcCost
	part    *funcPart
	scratch []float64
}

func newFuncSum(costs []*funcCost) *funcSum {
	return &funcSum{costs, costs[0].withScratch(), make([]float64, costs[0].dim*costs[0].dim)}
}

func (s *funcSum) Gradient(dst, x []float64) {
	clear(dst)
	for _, c := range s.costs {
		c.Gradient(s.scratch[:len(x)], x)
		floats.Add(dst, s.scratch[:len(x)])
	}
}

func (s *funcSum) exactHessian(dst, x []float64) {
	clear(dst)
	for _, s.part.funcCost = range s.costs {
		s.part.hessian(s.scratch, x)
		floats.Add(dst, s.scratch)
	}
}

// hessian is damped, so that Newton's step is finite where the sum is flat.
func (s *funcSum) hessian(dst, x []float64) {
	s.exactHessian(dst, x)
	for k := range x {
		dst[k*len(x)+k] = cmp.Or(dst[k*len(x)+k]*(1+1e-11), 1e-11)
	}
}

func (s *funcSum) minimum() (optimum, error) {
	dim := s.part.dim
	zero, size := make([]float64, dim), make([]float64, dim)
	for _, c := range s.costs {
		c.addGradientSize(size)
	}
	rough := slices.Clone(zero)
	found := newNewton(s, s.part.none, 0, size).minimize(rough, zero)
	// A gradient also vanishes where a function only levels off. Allowing
	// nothing for rounding, x then moves on, whereas at a minimum it stays.
	x := slices.Clone(rough)
	settled := newNewton(s, s.part.none, 0, zero).minimize(x, zero)
	stayed := found && floats.Distance(x, rough, 2) <= 1e-12*(1+floats.Norm(rough, 2))
	if !settled && !stayed {
		return optimum{}, errors.New("found no minimum of the costs' sum; check that it has one, that each is convex, and the gradients")
	}
	// A relative error means nothing against an optimum that is only rounding noise.
	atZero := make([]float64, dim)
	s.Gradient(atZero, zero)
	if floats.Norm(atZero, 1) <= 4*epsilon*floats.Norm(size, 1) {
		clear(x)
	}
	return optimum{x: x}, nil
}
