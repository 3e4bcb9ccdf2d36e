package export

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/formula"
	"github.com/admmsim/admmsim/internal/inputfile"
	"github.com/admmsim/admmsim/internal/jsonfloat"
	"github.com/admmsim/admmsim/internal/sheet"
)

const (
	agentColumn  = "agent"
	targetColumn = "target"
)

var lossFormulas = map[string]string{
	"squared":  "(a'x - target)^2/2",
	"logistic": "log(1 + exp(-target*a'x))",
	"huber":    "r^2/2 if |r| <= delta, else delta*(|r| - delta/2), with r = a'x - target",
	"cauchy":   "scale^2/2*log(1 + (a'x - target)^2/scale^2)",
	"softmax":  "log(sum over c of exp(a'x_c)) - a'x_target, with x_c the part of x for class c, counted from 0",
	"distance": "|x - a|^2/2",
}

func (f *folder) addConsensus(p *problem.Consensus) error {
	s, known := p.Statement()
	if !known {
		return fmt.Errorf("--problem %s cannot be exported: its costs are your own code, and not rows of data", f.manifest.Problem)
	}
	m := &f.manifest
	m.Variables = headings(m.Variables)
	m.Objective = "Minimise the sum over the rows of data.csv of [" + lossFormulas[s.Loss] + "], where a is a row's variables, " +
		"plus the sum over k of l2[k]*x[k]^2/2 + l1[k]*|x[k]|, with lower <= x <= upper (null is no bound). " +
		"Each agent has its own rows and an equal share of the l1 and l2 terms."
	m.Loss = s.Loss
	if s.Loss == "huber" {
		m.Delta = s.Scale
	} else {
		m.Scale = s.Scale
	}
	m.L2, m.L1 = s.L2, s.L1
	m.Lower, m.Upper = jsonfloat.Slice[jsonfloat.Float](s.Lower), jsonfloat.Slice[jsonfloat.Float](s.Upper)
	m.setStandardization(s.Standardization)
	f.addTables(s)
	if s.Optimum == nil {
		return nil
	}
	optimum := newTable("variable", "value")
	for k, x := range s.Optimum {
		optimum.add(m.Variables[k], sheet.Number(x))
	}
	f.files[optimumFile] = optimum.bytes()
	return m.setOptimum(p, slices.Repeat([][]float64{s.Optimum}, len(s.Rows)), s.Unique)
}

// headings keeps the variables' names apart from the other columns of data.csv, and from each other.
func headings(variables []string) []string {
	taken := map[string]bool{agentColumn: true, targetColumn: true}
	names := make([]string, len(variables))
	for k, name := range variables {
		names[k] = sheet.Text(name)
		for taken[strings.ToLower(names[k])] {
			names[k] += "_"
		}
		taken[strings.ToLower(names[k])] = true
	}
	return names
}

// addTables adds the graph and the rows, and the command that runs on them if there is one.
func (f *folder) addTables(s formula.Statement) {
	add := func(mayUseNames bool) {
		f.files[dataFile] = rowsTable(s, f.addGraph(mayUseNames), headings(s.Features))
	}
	obstacle := obstacleToReplay(s)
	if obstacle == "" {
		for _, mayUseNames := range []bool{true, false} {
			add(mayUseNames)
			if e := f.replay(); f.poses(e, s) && !f.numbersMislead() {
				f.manifest.Command = e.Command()
				return
			}
		}
		obstacle = "they do not read back as the same experiment"
	}
	add(true)
	f.notef("no command repeats this run on these files, as %s; %s states the problem for other code", obstacle, manifestFile)
}

// numbersMislead reports whether an agent's new number is another's old name, which a fault may use.
func (f *folder) numbersMislead() bool {
	g := f.setup.Graph
	for i := range g.Len() {
		if j, named := g.Index(strconv.Itoa(i)); f.manifest.Numbered && named && j != i {
			return true
		}
	}
	return false
}

func obstacleToReplay(s formula.Statement) string {
	penalised := slices.Max(s.L2) > 0 || slices.Max(s.L1) > 0
	bounded := slices.ContainsFunc(slices.Concat(s.Lower, s.Upper), floating.Finite)
	switch {
	case s.SD != nil && (penalised || bounded):
		return "--raw would penalise or bound the intercept like any other column"
	case s.Loss == "distance" && len(s.L2) > 1:
		return "average reads only one column of a table"
	}
	return ""
}

func rowsTable(s formula.Statement, agents, variables []string) []byte {
	columns := append([]string{agentColumn}, variables...)
	if s.Loss != "distance" {
		columns = append(columns, targetColumn)
	}
	t := newTable(columns...)
	cells := make([]string, len(columns))
	for i, rows := range s.Rows {
		cells[0] = agents[i]
		for _, row := range rows {
			for k, x := range row {
				cells[1+k] = sheet.Number(x)
			}
			t.add(cells...)
		}
	}
	return t.bytes()
}

// replay is the experiment with the exported files in place of its own graph and data.
func (f *folder) replay() bench.Experiment {
	e := f.setup.Experiment
	e.Graph, e.Data = f.path(graphFile), f.path(dataFile)
	e.AgentColumn, e.Raw = agentColumn, true
	// The files already have the effect of these.
	e.Agents, e.LargestComponent = 0, false
	e.Target, e.Deal, e.Test = "", "", ""
	e.Columns, e.Exclude = nil, nil
	e.DropMissing, e.Header = false, nil
	e.Problem = f.setup.Choices.Problem.Full().Without("positive").Without(choice.SyntheticOnly...).String() // the labels are ±1, and the data is not synthetic
	return e
}

// prepare builds an experiment on the files, which are not written yet.
func (f *folder) prepare(e bench.Experiment) (*bench.Setup, error) {
	return bench.Prepare(e, func(path string) ([]byte, error) {
		for name, content := range f.files {
			if path == f.path(name) {
				return content, nil
			}
		}
		return inputfile.Read(path)
	})
}

// poses reports whether an experiment on the files has the very same links and costs.
func (f *folder) poses(e bench.Experiment, want formula.Statement) bool {
	setup, err := f.prepare(e)
	if err != nil || !sameLinks(f.setup.Graph, setup.Graph) {
		return false
	}
	p, ok := setup.Problem.(*problem.Consensus)
	if !ok {
		return false
	}
	got, _ := p.Statement()
	got.Standardization, got.Optimum, got.Unique, got.Features = want.Standardization, want.Optimum, want.Unique, want.Features // these follow from the rest
	return reflect.DeepEqual(got, want)
}
