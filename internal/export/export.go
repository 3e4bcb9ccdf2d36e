// Package export writes an experiment's graph, its data as dealt and its optimum
// as plain files, so that other code can solve the very same problem.
package export

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/atomicfile"
	"github.com/admmsim/admmsim/internal/inputfile"
	"github.com/admmsim/admmsim/internal/migrate"
	"github.com/admmsim/admmsim/internal/network"
	"github.com/admmsim/admmsim/internal/sheet"
)

const (
	graphFile    = "graph.csv"
	dataFile     = "data.csv"
	optimumFile  = "optimum.csv"
	manifestFile = "problem.json"
)

// fileNames begin with the one that marks a folder as an export, which is written first.
var fileNames = []string{manifestFile, graphFile, dataFile, optimumFile}

// Summary says what [Save] has written.
type Summary struct {
	Files []string // their paths
	// Command runs the experiment on those files. It is empty if no command would solve the same problem.
	Command string
	Notes   []string // for the user
}

// folder is an export that is yet to be written.
type folder struct {
	dir      string
	setup    *bench.Setup
	manifest manifest
	files    map[string][]byte // by name
	notes    []string
}

// Save writes graph.csv, data.csv, optimum.csv and problem.json to a folder, in the coordinates
// that the agents work in. It replaces an earlier export, and writes over nothing else.
func Save(dir string, e bench.Experiment) (Summary, error) {
	var inputs []string
	setup, err := bench.Prepare(e, func(path string) ([]byte, error) {
		inputs = append(inputs, path)
		return inputfile.Read(path)
	})
	if err != nil {
		return Summary{}, err
	}
	f := &folder{dir: dir, setup: setup, files: map[string][]byte{}, notes: slices.Clone(setup.Notes)}
	if err := f.checkFree(inputs); err != nil {
		return Summary{}, &bench.InputError{Err: fmt.Errorf("--out %s: %w; choose another folder", dir, err)}
	}
	if err := f.fill(); err != nil {
		return Summary{}, &bench.InputError{Err: err}
	}
	return f.write()
}

func (f *folder) path(name string) string { return filepath.Join(f.dir, name) }

// checkFree keeps the user's own files from being replaced.
func (f *folder) checkFree(inputs []string) error {
	var earlier manifest
	raw, err := os.ReadFile(f.path(manifestFile))
	isExport := err == nil && json.Unmarshal(raw, &earlier) == nil && earlier.ExportOf != ""
	for _, name := range fileNames {
		there, err := os.Stat(f.path(name))
		if err != nil {
			continue
		}
		for _, input := range inputs {
			if read, err := os.Stat(input); err == nil && os.SameFile(read, there) {
				return fmt.Errorf("that would write over %s, which this experiment reads", input)
			}
		}
		if !isExport {
			return fmt.Errorf("it has a %s that export did not write", name)
		}
	}
	return nil
}

func (f *folder) fill() (err error) {
	s := f.setup
	f.manifest = manifest{
		Format: migrate.Format, ExportOf: s.Experiment.Command(), Problem: s.Experiment.Problem, Class: s.Algorithm.Class,
		Directed: s.Experiment.Directed, Variables: s.Problem.Variables(),
	}
	for i := range s.Graph.Len() {
		f.manifest.Agents = append(f.manifest.Agents, s.Graph.Name(i))
	}
	switch p := s.Problem.(type) {
	case *problem.Consensus:
		err = f.addConsensus(p)
	case *problem.Coupled:
		err = f.addCoupled(p)
	default:
		err = fmt.Errorf("--problem %s cannot be exported: export takes consensus problems, and those with linear constraints", s.Experiment.Problem)
	}
	if err != nil {
		return err
	}
	if f.manifest.Numbered {
		f.notef("some node's name would be misread in a table, so the files number the agents from 0, in the order of agents in %s", manifestFile)
	}
	if f.manifest.SD != nil {
		f.notef("the table is standardised, so the files are not in the table's units, as run's solution is; %s has mean, sd and target_mean", manifestFile)
	}
	if s.Algorithm.Hub {
		f.notef("%s talks with a hub, and does not use the edges in %s", s.Algorithm.Name, graphFile)
	}
	if f.files[optimumFile] == nil {
		f.notef("the problem is not convex, so there is no %s", optimumFile)
	} else if !f.manifest.Unique {
		f.notef("other points may be as good as the one in %s, so compare a solver's objective with optimal_value in %s", optimumFile, manifestFile)
	}
	f.files[manifestFile], err = f.manifest.encode()
	return err
}

func (f *folder) notef(format string, args ...any) {
	f.notes = append(f.notes, fmt.Sprintf(format, args...))
}

// addGraph returns what the files call the agents: their names if those are read back as the same nodes, and else their numbers.
func (f *folder) addGraph(mayUseNames bool) (agents []string) {
	g := f.setup.Graph
	for i := range g.Len() {
		agents = append(agents, sheet.Text(g.Name(i)))
	}
	f.files[graphFile] = f.edgeList(agents)
	f.manifest.Numbered = false
	if mayUseNames && f.readsBackAsNamed() {
		return agents
	}
	for i := range agents {
		agents[i] = strconv.Itoa(i)
	}
	f.files[graphFile] = f.edgeList(agents)
	f.manifest.Numbered = !slices.Equal(agents, f.manifest.Agents)
	return agents
}

// edgeList has each edge once, or each arc under --directed. A node with no neighbour stands as a loop.
func (f *folder) edgeList(agents []string) []byte {
	g := f.setup.Graph
	t := newTable("from", "to")
	for i := range g.Len() {
		if g.Degree(i) == 0 {
			t.add(agents[i], agents[i])
		}
		for _, j := range g.Neighbors(i) {
			if f.manifest.Directed && g.HasArc(i, j) || !f.manifest.Directed && i < j {
				t.add(agents[i], agents[j])
			}
		}
	}
	return t.bytes()
}

func (f *folder) readsBackAsNamed() bool {
	g := f.setup.Graph
	back, err := network.Source{Directed: f.manifest.Directed}.Read(graphFile, f.files[graphFile])
	if err != nil || !sameLinks(g, back) {
		return false
	}
	for i := range g.Len() {
		if back.Name(i) != g.Name(i) {
			return false
		}
	}
	return true
}

func sameLinks(g, h *topology.Graph) bool {
	if g.Len() != h.Len() || g.EdgeCount() != h.EdgeCount() {
		return false
	}
	for i := range g.Len() {
		if slices.ContainsFunc(g.Neighbors(i), func(j int) bool { return g.HasArc(i, j) != h.HasArc(i, j) }) {
			return false
		}
	}
	return true
}

func (f *folder) write() (Summary, error) {
	if err := os.MkdirAll(f.dir, 0o777); err != nil {
		return Summary{}, &bench.InputError{Err: fmt.Errorf("--out: %w; name a folder that can be written", err)}
	}
	// The earlier tables go first, so that a failed write cannot leave those of two problems side by side.
	for _, name := range fileNames[1:] {
		if err := os.Remove(f.path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return Summary{}, err
		}
	}
	summary := Summary{Command: f.manifest.Command, Notes: f.notes}
	for _, name := range fileNames {
		if f.files[name] == nil {
			continue
		}
		if err := atomicfile.Write(f.path(name), f.files[name]); err != nil {
			return Summary{}, err
		}
		summary.Files = append(summary.Files, f.path(name))
	}
	return summary, nil
}

// table is a CSV file in memory, where no write fails.
type table struct {
	buffer bytes.Buffer
	out    *csv.Writer
}

func newTable(headings ...string) *table {
	t := &table{}
	t.out = csv.NewWriter(&t.buffer)
	t.add(headings...)
	return t
}

func (t *table) add(cells ...string) { _ = t.out.Write(cells) }

func (t *table) bytes() []byte {
	t.out.Flush()
	return t.buffer.Bytes()
}
