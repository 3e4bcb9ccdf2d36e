// Package part has one agent's part of a linked problem, with its subproblem.
package part

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/qp"
	"github.com/admmsim/admmsim/algorithms/internal/sparse"
)

// Part is an agent's cost and constraints, and the rows that it shares. After [Join] it is read-only.
type Part struct {
	qp.Program
	Constant float64 // of the cost
	// Damping is the ε of a term εₖ(xₖ − its last value)²/2 that makes each subproblem's answer unique. Nil is derived.
	Damping []float64
	// Weight is this end's vote on what to multiply its rows' penalties by at the start. Zero is 1.
	Weight float64
	Shared []Shared // in the order of the neighbours

	space *qp.Space
}

// Affine is the function Row·x + Offset.
type Affine struct {
	Row    sparse.Row
	Offset float64
}

// At evaluates the function.
func (a Affine) At(x []float64) float64 { return a.Row.Dot(x) + a.Offset }

// Tie is one row that two agents must agree on, as each of them computes it.
type Tie struct {
	Ends    [2]int
	Sides   [2]Affine
	Penalty float64 // P₀. Zero is derived.
}

// Shared is one end of a tie.
type Shared struct {
	Affine
	Tie, Neighbor int
	Penalty       float64
}

// Fault is an error in one agent's part.
type Fault struct {
	Agent int
	error
}

func (f *Fault) Unwrap() error { return f.error }

// Join gives each part its ends of the ties, and derives what was left open.
func Join(parts []*Part, ties []Tie) *Fault {
	for i, p := range parts {
		var err error
		if p.space, err = qp.NewSpace(&p.Program); err != nil {
			return &Fault{i, err}
		}
		p.Weight = cmp.Or(p.Weight, 1)
	}
	usual := usualCost(parts)
	for t := range ties {
		tie := &ties[t]
		if tie.Penalty == 0 {
			tie.Penalty = derivePenalty(parts, tie, usual)
		}
		for end, i := range tie.Ends {
			parts[i].Shared = append(parts[i].Shared, Shared{tie.Sides[end], t, tie.Ends[1-end], tie.Penalty})
		}
	}
	for i, p := range parts {
		slices.SortStableFunc(p.Shared, func(a, b Shared) int { return cmp.Compare(a.Neighbor, b.Neighbor) })
		if err := p.settleDamping(usual); err != nil {
			return &Fault{i, err}
		}
	}
	return nil
}

// usualCost stands in for the size of the cost of an agent that has none. It is the geometric mean of the others'.
func usualCost(parts []*Part) float64 {
	var logs, count float64
	for _, p := range parts {
		if p.space.CostUnit > 0 {
			logs += math.Log(p.space.CostUnit)
			count++
		}
	}
	return math.Exp(logs / max(count, 1))
}

// derivePenalty is the one at which a typical value of the row costs as much as a typical term of the cost, in the geometric mean of the ends.
func derivePenalty(parts []*Part, tie *Tie, usualCost float64) float64 {
	var logs, count float64
	for end, i := range tie.Ends {
		space := parts[i].space
		if size := tie.Sides[end].Row.AbsDot(space.Unit); size > 0 {
			logs += math.Log(cmp.Or(space.CostUnit, usualCost)) - 2*math.Log(size)
			count++
		}
	}
	return math.Exp(logs / max(count, 1))
}

// dampingShare is the derived damping of a typical move, as a share of a typical term of the cost.
const dampingShare = 1e-3

// settleDamping derives it only for a part that needs some, since it slows an ill-conditioned one.
func (p *Part) settleDamping(usualCost float64) error {
	given := p.Damping != nil
	if !given {
		p.Damping = make([]float64, p.Dim())
	}
	if p.NewSubproblem().solver.StrictlyConvex() {
		return nil
	}
	if given {
		return errors.New("some direction changes neither the cost's slope, a shared row nor a damped unknown; damp more unknowns, or leave the damping out")
	}
	for k, unit := range p.space.Unit {
		p.Damping[k] = dampingShare * cmp.Or(p.space.CostUnit, usualCost) / unit / unit
	}
	return nil
}

// Units returns a typical size of each unknown. It is read-only.
func (p *Part) Units() []float64 { return p.space.Unit }

// Whole returns the parts as one programme, whose last equalities are the ties. It leaves out the constants.
func Whole(parts []*Part, ties []Tie) *qp.Program {
	whole, first := &qp.Program{}, make([]int, len(parts))
	for i, p := range parts {
		first[i] = whole.Dim()
		whole.Append(&p.Program)
	}
	for _, tie := range ties {
		a, b := tie.Sides[0], tie.Sides[1]
		row := sparse.Sum(slices.Concat(a.Row.Shifted(first[tie.Ends[0]]), b.Row.Times(-1).Shifted(first[tie.Ends[1]]))...)
		whole.Equal = append(whole.Equal, qp.Constraint{Row: row, Limit: b.Offset - a.Offset})
	}
	return whole
}
