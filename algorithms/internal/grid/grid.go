// Package grid is the DC model of a power grid: from a MATPOWER case or at random, its
// division into areas, and each area's part of the optimal power flow. Power is in per unit, angles in radians, and costs in $/h.
package grid

import (
	"math"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/sparse"
	"github.com/admmsim/admmsim/internal/input/matpower"
)

// Grid is connected.
type Grid struct {
	Base       float64 // MW in a unit
	Buses      []Bus
	Lines      []Line
	Generators []Generator
	Reference  int // the bus that takes any imbalance
}

// Bus is a node of the grid.
type Bus struct {
	Name string
	Load float64
	Area int // as the case has it
}

// Line carries B(θfrom − θto − Shift), between Least and Most.
type Line struct {
	From, To              int
	B, Shift, Least, Most float64
}

// Generator has its limits and its cost in MW, as the case does.
type Generator struct {
	matpower.Generator
	At int // its bus
}

// Demand returns Σ load and Σ|load|.
func (g *Grid) Demand() (net, gross float64) {
	for _, bus := range g.Buses {
		net += bus.Load
		gross += math.Abs(bus.Load)
	}
	return net, gross
}

// Overload is by how much a flow is over the line's limits, as a share of the larger. It is negative within them.
func (l *Line) Overload(flow float64) float64 {
	var rating float64
	for _, limit := range [2]float64{-l.Least, l.Most} {
		if !math.IsInf(limit, 1) {
			rating = max(rating, math.Abs(limit))
		}
	}
	if rating == 0 {
		rating = 1
	}
	return max(flow-l.Most, l.Least-flow) / rating
}

// Flow is the DC power flow. It finds the lines' true flows for any dispatch, and holds scratch space.
type Flow struct {
	grid                    *Grid
	balances                *sparse.System
	idle                    []float64 // the buses' injections with no generation, shifts included
	injection, angle, flows []float64
}

// NewFlow factorises the buses' balances.
func (g *Grid) NewFlow() *Flow {
	n := len(g.Buses)
	f := &Flow{grid: g, idle: make([]float64, n), injection: make([]float64, n), angle: make([]float64, n), flows: make([]float64, len(g.Lines))}
	terms := make([][]sparse.Entry, n)
	for _, l := range g.Lines {
		terms[l.From] = append(terms[l.From], sparse.Entry{Column: l.From, Value: l.B}, sparse.Entry{Column: l.To, Value: -l.B})
		terms[l.To] = append(terms[l.To], sparse.Entry{Column: l.To, Value: l.B}, sparse.Entry{Column: l.From, Value: -l.B})
		f.idle[l.From] += l.B * l.Shift
		f.idle[l.To] -= l.B * l.Shift
	}
	rows := make([]sparse.Row, n)
	for i, bus := range g.Buses {
		rows[i] = sparse.Sum(terms[i]...)
		f.idle[i] -= bus.Load
	}
	rows[g.Reference] = sparse.Unit(g.Reference) // its balance follows from the others, and its angle is 0
	f.balances = sparse.Eliminate(rows, slices.Repeat([]float64{1}, n))
	return f
}

// Of returns the flows for the generators' outputs. The next call overwrites them.
func (f *Flow) Of(outputs []float64) []float64 {
	copy(f.injection, f.idle)
	for k, p := range outputs {
		f.injection[f.grid.Generators[k].At] += p
	}
	f.injection[f.grid.Reference] = 0
	f.balances.Solve(f.angle, f.injection)
	for k, l := range f.grid.Lines {
		f.flows[k] = l.B * (f.angle[l.From] - f.angle[l.To] - l.Shift)
	}
	return f.flows
}
