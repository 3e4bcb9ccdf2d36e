// Package qp solves convex quadratic programmes, linear ones included, exactly to rounding.
//
// A [Space] eliminates the equalities. A [Solver] takes the inequalities by the dual active-set method of Goldfarb and
// Idnani (1983), and starts from its last answer, which suits an agent's subproblems. That method needs a strictly
// convex cost, so [Minimize] reaches the optimum of any other by a few proximal steps.
package qp

import (
	"errors"
	"math"

	"github.com/admmsim/admmsim/algorithms/internal/sparse"
)

// The reasons why there is no answer.
var (
	ErrInfeasible = errors.New("no point within the bounds meets the constraints")
	ErrUnbounded  = errors.New("the cost falls without limit")
	ErrRounding   = errors.New("rounding hides the optimum, since the numbers differ too much in size; choose units that bring them closer")
)

// Program is
//
//	min ½xᵀHx + Linearᵀx  subject to  Lower ≤ x ≤ Upper, and its constraints.
//
// H is symmetric and positive semidefinite. It and the vectors have an entry for each unknown.
type Program struct {
	H            []sparse.Row
	Linear       []float64
	Lower, Upper []float64
	Equal        []Constraint // Row·x = Limit
	AtMost       []Constraint // Row·x ≤ Limit
}

// Constraint limits a row times x.
type Constraint struct {
	Row   sparse.Row
	Limit float64
	// Price, if above 0, lets an inequality be exceeded at that cost a unit.
	// Any convex piecewise-linear cost is a sum of such terms and a linear one.
	Price float64
}

// Excess is Row·x − Limit.
func (c *Constraint) Excess(x []float64) float64 { return c.Row.Dot(x) - c.Limit }

// mostMultiplier is the upper end of the range of an inequality's multiplier.
func (c *Constraint) mostMultiplier() float64 {
	if c.Price > 0 {
		return c.Price
	}
	return math.Inf(1)
}

// Dim is the number of unknowns.
func (p *Program) Dim() int { return len(p.Linear) }

// AddUnknown adds one that costs curvature·x²/2 + slope·x, and returns its place.
func (p *Program) AddUnknown(curvature, slope, lower, upper float64) int {
	k := p.Dim()
	p.H = append(p.H, sparse.Sum(sparse.Entry{Column: k, Value: curvature}))
	p.Linear = append(p.Linear, slope)
	p.Lower, p.Upper = append(p.Lower, lower), append(p.Upper, upper)
	return k
}

// AddFree is AddUnknown with no slope and no bounds.
func (p *Program) AddFree(curvature float64) int {
	return p.AddUnknown(curvature, 0, math.Inf(-1), math.Inf(1))
}

// AddL1 adds weight·|xₖ| to the cost, as weight·(2max(xₖ, 0) − xₖ).
func (p *Program) AddL1(k int, weight float64) {
	if weight > 0 {
		p.Linear[k] -= weight
		p.AtMost = append(p.AtMost, Constraint{Row: sparse.Unit(k), Price: 2 * weight})
	}
}

// Append adds another programme's unknowns after p's own, with their cost and constraints.
func (p *Program) Append(other *Program) {
	first := p.Dim()
	for _, row := range other.H {
		p.H = append(p.H, row.Shifted(first))
	}
	for _, c := range other.Equal {
		p.Equal = append(p.Equal, Constraint{Row: c.Row.Shifted(first), Limit: c.Limit})
	}
	for _, c := range other.AtMost {
		p.AtMost = append(p.AtMost, Constraint{c.Row.Shifted(first), c.Limit, c.Price})
	}
	p.Linear = append(p.Linear, other.Linear...)
	p.Lower, p.Upper = append(p.Lower, other.Lower...), append(p.Upper, other.Upper...)
}

// Value is the cost at x.
func (p *Program) Value(x []float64) float64 {
	var sum float64
	for k, row := range p.H {
		sum += x[k] * (p.Linear[k] + row.Dot(x)/2)
	}
	for j := range p.AtMost {
		if c := &p.AtMost[j]; c.Price > 0 {
			sum += c.Price * max(c.Excess(x), 0)
		}
	}
	return sum
}

// Violation is the most by which x misses a constraint, relative to that constraint's terms for unknowns of the given sizes.
func (p *Program) Violation(x, size []float64) (worst float64) {
	for k := range p.Linear {
		worst = max(worst, (p.Lower[k]-x[k])/size[k], (x[k]-p.Upper[k])/size[k])
	}
	for j := range p.Equal {
		if c := &p.Equal[j]; len(c.Row) > 0 {
			worst = max(worst, math.Abs(c.Excess(x))/c.Row.AbsDot(size))
		}
	}
	for j := range p.AtMost {
		if c := &p.AtMost[j]; len(c.Row) > 0 && c.Price == 0 {
			worst = max(worst, c.Excess(x)/c.Row.AbsDot(size))
		}
	}
	return worst
}

// Terms is the sum of the sizes of the cost's terms at x, which may cancel in [Program.Value].
func (p *Program) Terms(x []float64) (sum float64) {
	for k, row := range p.H {
		sum += math.Abs(x[k]) * (math.Abs(p.Linear[k]) + row.AbsDot(x)/2)
	}
	for _, c := range p.AtMost {
		sum += c.Price * max(c.Excess(x), 0)
	}
	return sum
}
