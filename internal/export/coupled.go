package export

import (
	"strconv"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/sheet"
)

const (
	coupledFormula = "Agent i owns a block x of sizes[i] unknowns, and data.csv has the entries of its terms, numbered from 0. " +
		"Minimise constant + the sum over the agents of [x'Hx/2 + linear'x + the sum over k of l1[k]*|x[k]|] + |(the sum of Cx) - d|^2/2, " +
		"subject to (the sum of Ax) = b and, for each agent, lower <= x <= upper and Gx <= limit. " +
		"An entry that is left out is zero, or no bound."
	concaveFormula = " The l1 terms are bent: the slope l1[k] holds up to |x[k]| = knee*l1[k], and then falls to zero at the rate concavity."
)

func (f *folder) addCoupled(p *problem.Coupled) error {
	s, m := p.Statement(), &f.manifest
	m.Objective = coupledFormula
	m.B, m.D, m.Constant = p.B, p.D, &s.Constant
	if s.Concavity > 0 {
		m.Objective += concaveFormula
		m.Knee, m.Concavity = &s.Knee, s.Concavity
	}
	m.setStandardization(s.Standardization)

	agents := f.addGraph(true)
	data := newTable(agentColumn, "term", "row", "column", "value")
	for i := range p.Blocks {
		m.Sizes = append(m.Sizes, p.Blocks[i].Dim())
		addBlock(data, agents[i], p, i)
	}
	f.files[dataFile] = data.bytes()
	if s.Optimum == nil {
		return nil
	}
	optimum := newTable(agentColumn, "row", "value")
	for i, block := range s.Optimum {
		for k, x := range block {
			optimum.add(agents[i], strconv.Itoa(k), sheet.Number(x))
		}
	}
	f.files[optimumFile] = optimum.bytes()
	return m.setOptimum(p, s.Optimum, s.Unique)
}

// addBlock writes a line for each entry of the i-th block. A vector is a matrix of one column.
func addBlock(t *table, agent string, p *problem.Coupled, i int) {
	b := &p.Blocks[i]
	matrix := func(term string, rows [][]float64) {
		for j, row := range rows {
			for k, x := range row {
				if x != 0 {
					t.add(agent, term, strconv.Itoa(j), strconv.Itoa(k), sheet.Number(x))
				}
			}
		}
	}
	vector := func(term string, entries []float64) {
		for j, x := range entries {
			if floating.Finite(x) {
				t.add(agent, term, strconv.Itoa(j), "0", sheet.Number(x))
			}
		}
	}
	matrix("H", b.H)
	vector("linear", b.Linear)
	vector("l1", b.L1)
	vector("lower", b.Lower)
	vector("upper", b.Upper)
	matrix("A", b.A)
	matrix("C", b.C)
	matrix("G", b.G)
	vector("limit", b.Limit)
}
