// Package export writes an experiment's graph, its data as dealt and its optimum
// as plain files, so that other code can solve the very same problem.
package export

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/build"
	"github.com/admmsim/admmsim/internal/inputfile"
	"github.com/admmsim/admmsim/internal/migrate"
	"github.com/admmsim/admmsim/internal/network"
	"github.com/admmsim/admmsim/internal/output"
	"github.com/admmsim/admmsim/internal/sheet"
)

const (
	graphFile    = "graph.csv"
	dataFile     = "data.csv"
	optimumFile  = "optimum.csv"
	manifestFile = "problem.json"
)

// kinds begin with the file that marks a folder as an export.
var kinds = []output.Kind{
	{Name: manifestFile, Ours: output.Begins(`\{\s*"format": \d+,\s*"export_of": "`)},
	{Name: graphFile, Ours: isExported}, {Name: dataFile, Ours: isExported}, {Name: optimumFile, Ours: isExported},
}

// isExported knows a table by the manifest beside it, as the user's own may well look the same.
func isExported(path string) bool {
	var m manifest
	raw, err := os.ReadFile(filepath.Join(filepath.Dir(path), manifestFile))
	if err != nil || json.Unmarshal(raw, &m) != nil || m.ExportOf == "" {
		return false
	}
	table, err := os.ReadFile(path)
	return err == nil && (m.Digests == nil || m.Digests[filepath.Base(path)] == build.Sum(table))
}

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
	out, err := output.Open(dir, kinds, inputs...)
	if err != nil {
		return Summary{}, &bench.InputError{Err: fmt.Errorf("--out %s: %w", dir, err)}
	}
	defer out.Close()
	if err := f.fill(); err != nil {
		return Summary{}, &bench.InputError{Err: err}
	}
	return f.write(out)
}

func (f *folder) path(name string) string { return filepath.Join(f.dir, name) }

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
	case *problem.Linked:
		err = f.addLinked(p)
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
	f.manifest.Digests = map[string]string{}
	for name, table := range f.files {
		f.manifest.Digests[name] = build.Sum(table)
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

func (f *folder) write(out *output.Folder) (Summary, error) {
	summary := Summary{Command: f.manifest.Command, Notes: f.notes}
	for _, kind := range kinds {
		if f.files[kind.Name] == nil {
			continue
		}
		if err := out.Write(kind.Name, f.files[kind.Name]); err != nil {
			return Summary{}, err
		}
		summary.Files = append(summary.Files, f.path(kind.Name))
	}
	return summary, out.Commit()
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
