package export

import (
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/input/matrices"
)

const (
	coupledFormula = "Agent i owns a block x of sizes[i] unknowns, and data.csv has the entries of its terms, numbered from 0. " +
		"Minimise constant + the sum over the agents of [x'Hx/2 + linear'x + the sum over k of l1[k]*|x[k]|] + |(the sum of Cx) - d|^2/2, " +
		"subject to (the sum of Ax) = b and, for each agent, lower <= x <= upper and Gx <= limit. " +
		"A block of one unknown also costs the sum over k of rise[k]*max(x - kink[k], 0). " +
		"An entry that is left out is zero, or no bound. Lines with no agent have the terms of the whole problem, of which penalty and scale only guide the methods and the error."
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

	agents, data := f.addGraph(true), newTable(matrices.Headings[:5]...)
	for i := range p.Blocks {
		b, t := &p.Blocks[i], terms{table: data, agent: agents[i]}
		m.Sizes = append(m.Sizes, b.Dim())
		t.matrix("H", b.H)
		t.vector("linear", b.Linear)
		t.vector("l1", b.L1)
		t.vector("lower", b.Lower)
		t.vector("upper", b.Upper)
		t.matrix("A", b.A)
		t.matrix("C", b.C)
		t.matrix("G", b.G)
		t.vector("limit", b.Limit)
		for k, kink := range b.Kinks {
			t.entry("kink", k, 0, kink.At)
			t.entry("rise", k, 0, kink.Rise)
		}
	}
	whole := terms{table: data}
	whole.vector("b", p.B)
	whole.vector("d", p.D)
	whole.numberUnlessZero("constant", s.Constant)
	whole.numberUnlessZero("knee", s.Knee)
	whole.numberUnlessZero("concavity", s.Concavity)
	whole.numberUnlessZero("penalty", p.Penalty)
	whole.numberUnlessZero("scale", s.Scale)
	f.files[dataFile] = data.bytes()
	f.addMatricesCommand(f.path(graphFile))
	if s.Optimum == nil {
		return nil
	}
	return f.addBlocksOptimum(p, agents, s.Optimum, s.Unique)
}
