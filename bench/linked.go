package bench

import (
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/phrase"
)

// This file is for problems that decide what is otherwise chosen: their class, and their graph.

// classify asks a problem whose file decides its class.
func (s *Setup) classify(source problem.Source) error {
	model, ok := s.Choices.Problem.Model.(interface {
		Class(problem.Source) (problem.Class, error)
	})
	if !ok || s.Choices.Problem.Entry.Class != problem.ClassOfFile {
		return nil
	}
	class, err := model.Class(source)
	if err != nil {
		return err
	}
	return s.Choices.Classify(class, s.Experiment.texts())
}

// buildWithOwnNetwork builds a linked problem that needs no graph, and reports whether this is one.
func (s *Setup) buildWithOwnNetwork(source problem.Source) (built bool, err error) {
	model, ok := s.Choices.Problem.Model.(interface {
		HasNetwork(problem.Source) (bool, error)
	})
	if !ok {
		return false, nil
	}
	if has, err := model.HasNetwork(source); !has || err != nil {
		return false, err
	}
	if s.Problem, err = s.Choices.Problem.Model.Build(source); err != nil {
		return false, err
	}
	return true, s.followLinks()
}

// followLinks makes a linked problem's links the graph, unless they all lie along the one that it was built on.
func (s *Setup) followLinks() error {
	p, linked := s.Problem.(*problem.Linked)
	if !linked {
		return nil
	}
	e := &s.Experiment
	names, edges := p.Network()
	offGraph := func(edge [2]int) bool { return !slices.Contains(s.Graph.Neighbors(edge[0]), edge[1]) }
	if s.Graph != nil && s.Graph.Len() == len(names) && !slices.ContainsFunc(edges, offGraph) {
		return nil
	}
	if s.Graph == nil { // else the problem may have been made from these, and a repeat needs them
		s.Choices.Graph.Unused = true
		if e.Agents != 0 && e.Agents != len(names) {
			s.note(fmt.Sprintf("--agents %d is not used: the problem has %s", e.Agents, phrase.Count(len(names), "agent")))
			e.Agents = 0
		}
	}
	if e.Graph != choice.DefaultGraph {
		s.note(fmt.Sprintf("--graph %s is not used: the problem's own links are the graph", e.Graph))
	}
	s.Graph = topology.New(names, edges)
	if parts := s.Graph.Components(); len(parts) > 1 {
		return fmt.Errorf("no chain of links joins agent %s to agent %s, so the problem falls into %d separate ones; run each by itself",
			phrase.Quote(names[parts[0][0]]), phrase.Quote(names[parts[1][0]]), len(parts))
	}
	return nil
}
