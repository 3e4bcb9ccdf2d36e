// Package linked holds the methods for problems whose neighbours share only some rows.
package linked

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/part"
	"github.com/admmsim/admmsim/algorithms/problem"
)

// Entries lists the methods in the order in which users see them.
var Entries = []method.Entry{admmEntry, atcEntry}

const defaultProblem = "min-cost-flow"

// end is what every agent keeps for its shared rows y, and what it shows of its state.
type end struct {
	*part.Subproblem
	shared        []part.Shared
	links         []span    // of each link's rows
	penalty, z    []float64 // for the next subproblem
	price, scaled []float64 // the multipliers λ = z − Py of the last one, and λ/√P₀
	estimate      []float64
}

// span is the rows r with from ≤ r < to.
type span struct{ from, to int }

// endsOf returns the way to make an agent's end. The ties must lie along the graph's edges.
func endsOf(s method.Setting) (func(agent int) end, error) {
	parts := s.Problem.(*problem.Linked).Parts
	if len(parts) != s.Graph.Len() {
		return nil, fmt.Errorf("the problem has %d parts and the graph %d nodes", len(parts), s.Graph.Len())
	}
	links := make([][]span, len(parts))
	for i, p := range parts {
		first := func(neighbor int) int {
			r, _ := slices.BinarySearchFunc(p.Shared, neighbor, func(s part.Shared, j int) int { return cmp.Compare(s.Neighbor, j) })
			return r
		}
		unlinked := len(p.Shared)
		for _, j := range s.Graph.Neighbors(i) {
			links[i] = append(links[i], span{first(j), first(j + 1)})
			unlinked -= first(j+1) - first(j)
		}
		if unlinked > 0 {
			return nil, fmt.Errorf("agent %s shares a row with one that is not its neighbour in the graph", s.Graph.Name(i))
		}
	}
	return func(i int) end {
		p := parts[i]
		vector := func() []float64 { return make([]float64, len(p.Shared)) }
		return end{
			Subproblem: p.NewSubproblem(), shared: p.Shared, links: links[i],
			penalty: vector(), z: vector(), price: vector(), scaled: vector(), estimate: make([]float64, p.Dim()+len(p.Shared)),
		}
	}, nil
}

// record follows a solve.
func (e *end) record() {
	prices := e.estimate[copy(e.estimate, e.X):]
	for r, shared := range e.shared {
		e.price[r] = e.z[r] - e.penalty[r]*e.Y[r]
		e.scaled[r] = e.price[r] / math.Sqrt(shared.Penalty)
		prices[r] = e.price[r] / shared.Penalty
	}
}

// Estimate is x and then λ/P₀, as [problem.Linked] measures it.
func (e *end) Estimate() []float64 { return e.estimate }

// Multipliers gives them all in one unit, the root of the cost's.
func (e *end) Multipliers() []float64 { return e.scaled }

// Expose implements [actor.Exposer].
func (e *end) Expose() map[string]float64 { return method.Numbered(method.Multiplier, e.price) }
