package problem

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/admmsim/admmsim/algorithms/internal/grid"
	"github.com/admmsim/admmsim/algorithms/internal/part"
	"github.com/admmsim/admmsim/algorithms/internal/qp"
)

// Linked is the problem
//
//	min Σ fᵢ(xᵢ)  subject to each agent's own constraints and, on each link, Cᵢxᵢ + cᵢ = Cⱼxⱼ + cⱼ
//
// Its links are the graph that the agents talk over. It is convex, and read-only. Make one with [NewLinked].
//
// An agent's estimate is its xᵢ. The multipliers of its shared rows may follow, each divided by its row's Penalty.
type Linked struct {
	Parts []*part.Part // ready for the built-in methods
	Ties  []part.Tie   // the links' rows

	agents  []string // their names, if the problem has its own
	optimum [][]float64
	value   float64 // there
	unique  bool
	grid    *grid.Division // if it is a power flow
}

// Part is one agent's part of a [Linked] problem. Its cost is
//
//	f(x) = ½xᵀHx + Linearᵀx + Σ L1ₖ|xₖ| + Constant  on  Lower ≤ x ≤ Upper, Ex = Equal and Gx ≤ Limit
//
// Matrices are given row by row. Only Linear is required: a field left nil is zero, or no bound.
//
//	H            [][]float64 // symmetric and positive semidefinite
//	Linear, L1   []float64
//	Constant     float64
//	Lower, Upper []float64
//	E            [][]float64
//	Equal        []float64
//	G            [][]float64
//	Limit        []float64
//	Price        []float64 // where above 0, a row of G may exceed its limit at that cost a unit
//	Damping      []float64 // ε of a term εₖ(xₖ − its last value)²/2 in each step; derived if nil
//	Weight       float64   // the agent's first vote on a factor for its links' penalties; 1 if 0
type Part = part.Terms

// Link has the rows y = Cx + Offset that two agents of a [Linked] problem must agree on.
//
//	Ends    [2]int         // the two agents
//	C       [2][][]float64 // as each end computes the rows from its own x
//	Offset  [2][]float64   // may be nil
//	Penalty []float64      // that each row starts from; derived if nil or 0
type Link = part.Link

// NewLinked checks a problem, copies it, and solves it centrally.
func NewLinked(parts []Part, links []Link) (*Linked, error) { return newLinked(nil, parts, links) }

// newLinked takes the agents' names too, if they have any.
func newLinked(agents []string, parts []Part, links []Link) (*Linked, error) {
	if len(parts) == 0 {
		return nil, errors.New("a linked problem needs at least one part")
	}
	l := &Linked{agents: agents}
	for i, terms := range parts {
		own, err := part.New(terms)
		if err != nil {
			return nil, fmt.Errorf("agent %s: %w", l.name(i), err)
		}
		l.Parts = append(l.Parts, own)
	}
	for k, link := range links {
		ties, err := link.Ties(l.Parts)
		if err != nil {
			return nil, fmt.Errorf("link %d: %w", k, err)
		}
		l.Ties = append(l.Ties, ties...)
	}
	if err := l.solve(part.Whole(l.Parts, l.Ties)); err != nil {
		return nil, err
	}
	return l, nil
}

// solve finds the optimum of the parts as one programme, and then readies them for the agents.
func (l *Linked) solve(whole *qp.Program) error {
	best, err := qp.Minimize(whole)
	if err != nil {
		return noOptimum(err)
	}
	l.value, l.unique = whole.Value(best.X), best.Unique
	for _, p := range l.Parts {
		l.optimum, best.X = append(l.optimum, best.X[:p.Dim():p.Dim()]), best.X[p.Dim():]
		l.value += p.Constant
	}
	if fault := part.Join(l.Parts, l.Ties); fault != nil {
		return fmt.Errorf("agent %s: %w", l.name(fault.Agent), fault)
	}
	return nil
}

// noOptimum names the kind of problem that the central solver has refused.
func noOptimum(err error) error {
	switch {
	case errors.Is(err, qp.ErrInfeasible):
		return fmt.Errorf("the problem is infeasible: %w", err)
	case errors.Is(err, qp.ErrUnbounded):
		return fmt.Errorf("the problem is unbounded: %w", err)
	}
	return fmt.Errorf("found no central optimum: %w", err)
}

func (l *Linked) name(agent int) string {
	if l.agents == nil {
		return strconv.Itoa(agent)
	}
	return l.agents[agent]
}

// Network returns the agents' names, and each pair of them that shares a row.
func (l *Linked) Network() (names []string, edges [][2]int) {
	for i, p := range l.Parts {
		names = append(names, l.name(i))
		for _, shared := range p.Shared {
			if i < shared.Neighbor {
				edges = append(edges, [2]int{i, shared.Neighbor})
			}
		}
	}
	return names, slices.Compact(edges)
}

// Variables names the unknowns or, of a power flow, the generators.
func (l *Linked) Variables() []string {
	if l.grid != nil {
		return generatorNames(l.grid)
	}
	return l.Unknowns()
}

// Unknowns names all of them, part after part.
func (l *Linked) Unknowns() (names []string) {
	for i, p := range l.Parts {
		for k := range p.Dim() {
			names = append(names, fmt.Sprintf("x%d[%d]", i, k))
		}
	}
	return names
}

// Optimum returns a central optimum, part after part, and whether it is sure to be the only one. It is read-only.
func (l *Linked) Optimum() (x [][]float64, unique bool) { return l.optimum, l.unique && l.grid == nil }

// OptimalCost is the cost at the central optimum.
func (l *Linked) OptimalCost() float64 { return l.value }

// Gauge implements [Problem]. The cost needs every part, so an agent that is gone counts with its last estimate.
func (l *Linked) Gauge(gone []bool, ownOptimum bool) (Gauge, error) {
	if l.optimum == nil {
		return nil, errors.New("this Linked has no optimum; make it with NewLinked or a Model")
	}
	if _, err := measuredBlocks(len(l.Parts), gone, ownOptimum); err != nil {
		return nil, err
	}
	if l.grid != nil {
		return newGridGauge(newLinkedGauge(l)), nil
	}
	return newLinkedGauge(l), nil
}
