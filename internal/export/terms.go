package export

import (
	"strconv"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/sheet"
)

// This file has what constrained and linked problems have in common: a data.csv with a line for each entry of each term.

// terms writes those of one agent, or of the whole problem if that is "". A vector is a matrix of one column.
type terms struct {
	*table
	agent    string
	neighbor []string // the last cell, in a linked problem
}

func (t terms) entry(term string, row, column int, value float64) {
	t.add(append([]string{t.agent, term, strconv.Itoa(row), strconv.Itoa(column), sheet.Number(value)}, t.neighbor...)...)
}

func (t terms) matrix(term string, rows [][]float64) {
	for j, row := range rows {
		for k, x := range row {
			if x != 0 {
				t.entry(term, j, k, x)
			}
		}
	}
}

// vector writes zeros too, which gives the term its size.
func (t terms) vector(term string, entries []float64) {
	for j, x := range entries {
		if floating.Finite(x) {
			t.entry(term, j, 0, x)
		}
	}
}

func (t terms) numberUnlessZero(term string, x float64) {
	if x != 0 {
		t.entry(term, 0, 0, x)
	}
}

func (f *folder) addBlocksOptimum(p problem.Problem, agents []string, x [][]float64, unique bool) error {
	optimum := newTable(agentColumn, "row", "value")
	for i, block := range x {
		for k, xk := range block {
			optimum.add(agents[i], strconv.Itoa(k), sheet.Number(xk))
		}
	}
	f.files[optimumFile] = optimum.bytes()
	return f.manifest.setOptimum(p, x, unique)
}

// addMatricesCommand gives the command that runs on the files, if they read back as the same network.
func (f *folder) addMatricesCommand(graph string) {
	e := f.replay()
	e.Problem, e.Graph, e.AgentColumn, e.Raw = "matrices", graph, "", false
	switch setup, err := f.prepare(e); {
	case err != nil:
		f.notef("no command repeats this run on these files: %v", err)
	case !sameLinks(f.setup.Graph, setup.Graph) || f.numbersMislead():
		f.notef("no command repeats this run on these files, as they do not read back as the same experiment")
	default:
		f.manifest.Command = e.Command()
	}
}
