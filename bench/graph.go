package bench

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"strings"

	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/network"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/spec"
)

// The graph and the data each draw from a stream of their own.
const (
	graphStream = iota + 1
	dataStream
)

// hubName is what faults and results call a hub.
const hubName = "hub"

// ReadGraph makes an experiment's graph, connected or not, and nothing else.
// readFile may be nil, for the disk. The notes are for the user.
func ReadGraph(e Experiment, readFile func(path string) ([]byte, error)) (g *topology.Graph, notes []string, err error) {
	s, err := prepareWith(e, readFile, func(s *Setup) (err error) {
		if s.Choices.Graph, err = choice.ReadGraph(e.Graph); err != nil {
			return err
		}
		return s.buildGraph(defaultAgents)
	})
	if err != nil {
		return nil, nil, err
	}
	return s.Graph, s.Notes, nil
}

// buildGraph gives a generated graph the usual number of agents, unless the experiment has one.
func (s *Setup) buildGraph(usualAgents int) (err error) {
	e, chosen := &s.Experiment, s.Choices.Graph
	if chosen.File != "" {
		err = s.readGraphFile(chosen.File)
	} else {
		err = s.generateGraph(chosen.Generator, usualAgents)
	}
	if err != nil {
		return err
	}
	if chosen.FromFile() {
		if e.Agents != 0 && e.Agents != s.Graph.Len() {
			s.note(fmt.Sprintf("--agents %d is not used: the graph's file has %d nodes", e.Agents, s.Graph.Len()))
		}
		e.Agents = 0
	}
	if e.LargestComponent {
		whole := s.Graph.Len()
		s.Graph = s.Graph.LargestComponent()
		if s.Graph.Len() < whole {
			s.note(fmt.Sprintf("kept the largest component: %d of %d nodes", s.Graph.Len(), whole))
		}
	}
	return nil
}

func (s *Setup) readGraphFile(path string) error {
	raw, err := s.readFile(path)
	if err == nil {
		s.Graph, err = s.graphSource().Read(path, raw)
		return err
	}
	var generators []string
	for _, entry := range network.Catalogue() {
		generators = append(generators, entry.Name)
	}
	// A bare word, once any folder is off, is more likely a misspelt generator than a file.
	name, _, _ := strings.Cut(path, ":")
	name = name[strings.LastIndexAny(name, `/\`)+1:]
	if !strings.Contains(name, ".") && name != "" && errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("--graph %s: no such file, and an %w", path, spec.Unknown("generator", name, generators))
	}
	return fmt.Errorf("--graph %w", err)
}

func (s *Setup) generateGraph(c choice.Generator, usualAgents int) (err error) {
	e := &s.Experiment
	if e.Directed && !c.Entry.Directed {
		return fmt.Errorf("--directed: the edges of a %s graph have no direction; use --graph ring, or a file", c.Name)
	}
	if !c.Entry.FromFile {
		e.Agents = cmp.Or(e.Agents, usualAgents)
	}
	s.Graph, err = c.Model.Build(s.graphSource())
	return choice.FlagError("graph", e.Graph, err)
}

func (s *Setup) graphSource() network.Source {
	e := &s.Experiment
	return network.Source{
		Agents: e.Agents, Rand: rand.New(rand.NewPCG(*e.Seed, graphStream)), ReadFile: s.readFile, Note: s.note,
		Directed: e.Directed,
	}
}

// ErrDisconnected is the cause when [Prepare] refuses a graph of several components.
var ErrDisconnected = errors.New("the agents cannot agree")

func requireConnected(g *topology.Graph) error {
	parts := g.Components()
	switch {
	case len(parts) <= 1:
		return nil
	case g.Directed():
		from, to, _ := g.Unreachable()
		return fmt.Errorf("graph is not strongly connected: no path leads from agent %s to agent %s, so %w; --largest-component keeps %d of %d nodes",
			phrase.Quote(g.Name(from)), phrase.Quote(g.Name(to)), ErrDisconnected, len(parts[0]), g.Len())
	}
	return fmt.Errorf("graph has %d components (the largest has %d of %d nodes), so %w; use --largest-component",
		len(parts), len(parts[0]), g.Len(), ErrDisconnected)
}

// withHub joins a hub to each of the graph's nodes, in place of its edges.
func withHub(g *topology.Graph, between [][2]int) *topology.Graph {
	n := g.Len()
	names, edges := make([]string, n+1), make([][2]int, n, n+len(between))
	for i := range n {
		names[i], edges[i] = g.Name(i), [2]int{i, n}
	}
	for names[n] = hubName; ; names[n] += "_" {
		if _, taken := g.Index(names[n]); !taken {
			return topology.New(names, append(edges, between...))
		}
	}
}

// index finds an agent by the name or label of its node, or the hub by its name.
func (s *Setup) index(name string) (int, bool) {
	if i, ok := s.Graph.Index(name); ok {
		return i, true
	}
	return s.Network.Index(name)
}
