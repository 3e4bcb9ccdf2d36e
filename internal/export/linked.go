package export

import (
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/input/matrices"
)

const linkedFormula = "Agent i owns a vector x of sizes[i] unknowns, and data.csv has the entries of its terms, numbered from 0. " +
	"Minimise the sum over the agents of [x'Hx/2 + linear'x + constant], subject to lower <= x <= upper, Ex = equal and Gx <= limit for each agent. " +
	"A row of G that has a price is no constraint, but costs price*max(Gx - limit, 0). " +
	"An agent's Cx + offset for a neighbor must equal that neighbor's Cx + offset for it. " +
	"An entry that is left out is zero, or no bound. The terms penalty, damping and weight only guide the methods."

func (f *folder) addLinked(p *problem.Linked) error {
	m := &f.manifest
	m.Objective, m.Variables = linkedFormula, p.Unknowns()
	agents, data := f.addGraph(true), newTable(matrices.Headings...)
	for i, part := range p.Parts {
		m.Sizes = append(m.Sizes, part.Dim())
		addPart(terms{data, agents[i], []string{""}}, p, i)
		row := map[int]int{} // the next, by neighbour
		for _, shared := range part.Shared {
			t, j := terms{data, agents[i], []string{agents[shared.Neighbor]}}, row[shared.Neighbor]
			row[shared.Neighbor]++
			for _, e := range shared.Row {
				t.entry("C", j, e.Column, e.Value)
			}
			t.entry("offset", j, 0, shared.Offset)
			if i < shared.Neighbor {
				t.entry("penalty", j, 0, shared.Penalty)
			}
		}
	}
	f.files[dataFile] = data.bytes()
	f.addMatricesCommand("")
	if len(m.Variables) != len(p.Variables()) {
		f.notef("an area's unknowns are its generators' outputs in per unit, and then its angles in radians; matrices measures the error as for any linked problem, and not by the lines")
	}
	x, unique := p.Optimum()
	return f.addBlocksOptimum(p, agents, x, unique)
}

func addPart(t terms, p *problem.Linked, i int) {
	part := p.Parts[i]
	for k, row := range part.H {
		for _, e := range row {
			t.entry("H", k, e.Column, e.Value)
		}
	}
	t.vector("linear", part.Linear)
	t.numberUnlessZero("constant", part.Constant)
	t.vector("lower", part.Lower)
	t.vector("upper", part.Upper)
	for j, c := range part.Equal {
		for _, e := range c.Row {
			t.entry("E", j, e.Column, e.Value)
		}
		t.entry("equal", j, 0, c.Limit)
	}
	for j, c := range part.AtMost {
		for _, e := range c.Row {
			t.entry("G", j, e.Column, e.Value)
		}
		t.entry("limit", j, 0, c.Limit)
		if c.Price > 0 {
			t.entry("price", j, 0, c.Price)
		}
	}
	t.vector("damping", part.Damping)
	t.entry("weight", 0, 0, part.Weight)
}
