package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/admmsim/admmsim/algorithms/problem/internal/dataset"
	"github.com/admmsim/admmsim/algorithms/problem/internal/limit"
	"github.com/admmsim/admmsim/internal/spec"
)

// Source is what a [Model] is built from.
type Source struct {
	Agents    int                               // how many hold a cost
	Name      func(int) string                  // an agent's node name
	Index     func(name string) (int, bool)     // the agent that has a node name
	Neighbors func(int) []int                   // an agent's neighbours
	Position  func(int) (x, y float64, ok bool) // where an agent is, if the graph says
	Rand      *rand.Rand                        // the stream for synthetic data and shuffling
	Data      Data                              // the table, if there is one
	ReadFile  func(string) ([]byte, error)      // the only way to a file
	Note      func(string)                      // takes a line for the user; may be nil
}

func (s Source) notef(format string, args ...any) {
	if s.Note != nil {
		s.Note(fmt.Sprintf(format, args...))
	}
}

// name and index fall back on the agents' numbers, which is how a generated graph names them.
func (s Source) name(agent int) string {
	if s.Name == nil {
		return strconv.Itoa(agent)
	}
	return s.Name(agent)
}

func (s Source) index(name string) (int, bool) {
	if s.Index == nil {
		agent, err := strconv.Atoi(name)
		return agent, err == nil && agent >= 0 && agent < s.Agents
	}
	return s.Index(name)
}

// Data names a table and says how to use it. Each field is the flag of that
// name. A column is given by its name, or by its number from 1.
type Data struct {
	File        string   // --data; the problem is synthetic if it is empty
	Target      string   // the column to predict; by default one headed so, or the last
	Columns     []string // the features; by default all other columns
	Exclude     []string // columns to leave out
	AgentColumn string   // the column that names each row's node
	Raw         bool     // do not standardise the features or add an intercept
	DropMissing bool     // leave out rows with a missing value
	Deal        string   // how rows go to agents: "blocks" (or ""), "shuffled" or "sorted"
	Header      *bool    // whether the first row holds headings; by default the content tells
}

// checkSource refuses flags that contradict each other or would have no effect.
func checkSource(src Source) error {
	d := src.Data
	deals := []string{"blocks", "shuffled", "sorted"}
	switch deal := cmp.Or(d.Deal, "blocks"); {
	case !slices.Contains(deals, deal):
		return fmt.Errorf("--deal: %w", spec.Unknown("way to deal rows", deal, deals))
	case deal != "blocks" && d.AgentColumn != "":
		return fmt.Errorf("--deal %s and --agent-column both say who holds each row; give only one", deal)
	case d.File == "" && (d.Target != "" || d.AgentColumn != "" || len(d.Columns)+len(d.Exclude) > 0):
		return errors.New("--target, --columns, --exclude and --agent-column choose from a table; name one with --data")
	case d.File == "" && d.Header != nil:
		return errors.New("--header is about a table; name one with --data")
	case src.Rand == nil && (d.File == "" || deal == "shuffled"):
		return errors.New("the Source has no Rand to draw from")
	}
	return nil
}

// checkSynthetic is checkSource for a problem that reads no table.
func checkSynthetic(src Source) error {
	if src.Data.File != "" {
		return fmt.Errorf("--data %s: this problem is synthetic; of the constrained ones, two-block-lasso and dispatch read a table", src.Data.File)
	}
	return cmp.Or(checkSource(src), limit.CheckSize(src.Agents, 0, 1))
}

// forData is the part of s that the readers of data files need.
func (s Source) forData() dataset.Source {
	return dataset.Source{
		Agents: s.Agents, Name: s.name, Index: s.index, Rand: s.Rand,
		Data: dataset.Flags(s.Data), ReadFile: s.ReadFile, Notef: s.notef,
	}
}
