package bench

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/network"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// This file is where a problem and its graph meet.

// buildProblem builds the graph too, as a problem may have a say in its size.
func (s *Setup) buildProblem() (err error) {
	e, model := &s.Experiment, s.Choices.Problem.Model
	source := problem.Source{
		Agents: e.Agents, Rand: rand.New(rand.NewPCG(*e.Seed, dataStream)), ReadFile: s.readFile, Note: s.note,
		Data: problem.Data{
			File: e.Data, Target: e.Target, Columns: e.Columns, Exclude: e.Exclude,
			AgentColumn: e.AgentColumn, Raw: e.Raw, DropMissing: e.DropMissing, Deal: strings.ToLower(e.Deal), Header: e.Header, Test: e.Test,
		},
	}
	if err := s.classify(source); err != nil {
		return err
	}
	if built, err := s.buildWithOwnNetwork(source); built || err != nil {
		return err
	}
	agents, fixed := defaultAgents, false
	if sizer, ok := model.(problem.Sizer); ok {
		if agents, fixed, err = sizer.Size(source); err != nil {
			return err
		}
	}
	if err := s.checkSizeEarly(model, fixed); err != nil {
		return err
	}
	if err := s.buildGraph(agents); err != nil {
		return err
	}
	source.Dropped = network.Dropped(s.Graph)
	onGrid := s.addLeaves(model, source)
	g := s.Graph
	if fixed && !onGrid && g.Len() != agents {
		advice := "leave out --agents"
		if e.Agents == 0 || e.Agents == agents {
			advice = "use --graph ring"
		}
		return fmt.Errorf("the problem has %d blocks and the graph %d nodes; %s, or give a graph of that size", agents, g.Len(), advice)
	}
	if !s.Choices.Algorithm.Entry.Hub {
		if err := requireConnected(g); err != nil {
			return err
		}
	}
	if err := s.buildShared(onGraph(source, g)); err != nil {
		return err
	}
	return s.followLinks()
}

// onGraph tells a source about the agents.
func onGraph(source problem.Source, g *topology.Graph) problem.Source {
	source.Agents = g.Len()
	source.Name = g.Name
	source.Index = g.Index
	source.Neighbors = g.Neighbors
	source.Position = g.Position
	return source
}

// checkSizeEarly refuses a synthetic problem over a limit before its graph takes time and memory.
func (s *Setup) checkSizeEarly(model problem.Model, fixed bool) error {
	e := &s.Experiment
	synthetic, ok := model.(interface{ CheckSize(agents int) error })
	if !ok || e.Data != "" {
		return nil
	}
	agents := 1 // the fewest that a file or a component can have
	if !s.Choices.Graph.FromFile() && !e.LargestComponent && !fixed {
		agents = max(e.Agents, 1)
	}
	if agents > text.MaxAgents {
		return nil // that limit is the one to name
	}
	return synthetic.CheckSize(agents)
}

// A gridModel can take a power grid's buses as its agents. It may need further
// agents, each linked to one node.
type gridModel interface {
	Leaves(problem.Source) (names []string, nodes []int, onGrid bool)
}

// addLeaves reports whether the graph is the problem's own grid, and then adds those agents.
func (s *Setup) addLeaves(model problem.Model, source problem.Source) (onGrid bool) {
	grid, ok := model.(gridModel)
	if !ok {
		return false
	}
	g := s.Graph
	leaves, nodes, onGrid := grid.Leaves(onGraph(source, g))
	if leaves == nil {
		return onGrid
	}
	var names []string
	var arcs [][2]int
	for i := range g.Len() {
		names = append(names, g.Name(i))
		for _, j := range g.Neighbors(i) {
			if g.HasArc(i, j) {
				arcs = append(arcs, [2]int{i, j})
			}
		}
	}
	for k, node := range nodes {
		arcs = append(arcs, [2]int{node, g.Len() + k}, [2]int{g.Len() + k, node})
	}
	s.Graph = topology.NewDirected(append(names, leaves...), arcs)
	s.note(fmt.Sprintf("each bus is an agent with at most one generator; added %s for the others, each linked to its bus", phrase.Count(len(leaves), "agent")))
	return true
}
