package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"

	"github.com/admmsim/admmsim/internal/capacity"
	"github.com/admmsim/admmsim/internal/input/data"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// Source is what a [Model] is built from.
type Source struct {
	Agents    int                               // how many hold a cost
	Name      func(int) string                  // an agent's node name
	Index     func(name string) (int, bool)     // the agent that has a node name
	Dropped   func(name string) bool            // whether a node was left out with its component; may be nil
	Neighbors func(int) []int                   // an agent's neighbours
	Position  func(int) (x, y float64, ok bool) // where an agent is, if the graph says
	Rand      *rand.Rand                        // the stream for synthetic data and shuffling
	Data      Data                              // the table, if there is one
	Tables    *data.Cache                       // those that other runs have read; may be nil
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

// Data names a table and says how to use it. Each field is the flag of that name.
type Data = data.Flags

// checkSource refuses flags that contradict each other or would have no effect.
func checkSource(src Source) error {
	d := src.Data
	how, err := readDealing(d.Deal)
	switch deal := how.name; {
	case err != nil:
		return err
	case d.File == "" && d.TestFile() != "":
		return fmt.Errorf("--test %s holds rows like those of a table; name that with --data, or hold out synthetic rows with --test 20%%", d.Test)
	case deal != "blocks" && d.AgentColumn != "":
		return fmt.Errorf("--deal %s and --agent-column both say who holds each row; give only one", deal)
	case d.File == "" && (d.Target != "" || d.AgentColumn != "" || len(d.Columns)+len(d.Exclude) > 0):
		return errors.New("--target, --columns, --exclude and --agent-column choose from a table; name one with --data")
	case d.File == "" && d.Header != nil:
		return errors.New("--header is about a table; name one with --data")
	case src.Rand == nil && (d.File == "" || deal == "shuffled" || deal == "dirichlet" || d.Test != d.TestFile()):
		return errors.New("the Source has no Rand to draw from")
	}
	return nil
}

// checkSynthetic is checkSource for a problem that reads no table.
func checkSynthetic(src Source) error {
	if src.Data.File != "" {
		return fmt.Errorf("--data %s: this problem is synthetic; of the constrained ones, two-block-lasso and dispatch read a table", src.Data.File)
	}
	return cmp.Or(checkSource(src), checkClassless(src), capacity.CheckSize(src.Agents, 0, 1))
}

func (s Source) agentNamed(name string) (int, error) {
	agent, found := s.index(name)
	if !found {
		return 0, fmt.Errorf("the graph has no node %s; its names are like %s", phrase.Quote(name), phrase.Quote(s.name(0)))
	}
	return agent, nil
}

// readData hands the data file to a reader, and passes on its notes even if it fails.
func readData[T any](s Source, read func(*text.File) (*T, error)) (*T, error) {
	if s.ReadFile == nil {
		return nil, errors.New("the Source has a data file but no ReadFile")
	}
	f, err := text.Open(s.Data.File, s.ReadFile)
	if err != nil {
		return nil, fmt.Errorf("--data: %w", err)
	}
	content, err := read(f)
	for _, note := range f.Notes {
		s.notef("%s", note)
	}
	return content, err
}
