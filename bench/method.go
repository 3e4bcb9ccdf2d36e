package bench

import (
	"fmt"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/network"
	"github.com/admmsim/admmsim/internal/phrase"
)

// This file is where a method meets its graph, its problem and its scheduler.

// maxLinkValues bounds links × unknowns. Each costs some 60 bytes.
const maxLinkValues = 300_000_000

// checkDirection refuses one-way links to a method that cannot use them.
func (s *Setup) checkDirection() error {
	if !s.Experiment.Directed || s.Algorithm.Directed {
		return nil
	}
	var able []string
	for _, entry := range algorithms.Catalogue() {
		if entry.Directed {
			able = append(able, entry.Name)
		}
	}
	reason := "needs every link to carry messages both ways"
	if s.Algorithm.Hub {
		reason = "talks both ways with a hub, and not over the graph's links"
	}
	return fmt.Errorf("--directed: %s %s; these run on one-way links: %s", s.Algorithm.Name, reason, strings.Join(able, ", "))
}

func (s *Setup) planMethod() error {
	scheduler, err := s.makeSchedule()
	if err != nil {
		return err
	}
	posed, err := s.inBatches()
	if err != nil {
		return err
	}
	if err = s.Algorithm.Needs.Check(s.Problem); err == nil {
		s.warnIfNotConvex()
		s.plan, err = s.Choices.Algorithm.Model.Plan(algorithms.Setting{
			Graph: s.Graph, Problem: posed, Scheduler: scheduler, Colors: s.Schedule.Colors,
			Late: s.late(), Seed: *s.Experiment.Seed, Warn: s.note,
		})
	}
	if err != nil {
		return choice.FlagError("algorithm", s.Algorithm.Name, err)
	}
	s.Traits, s.Network = s.plan.Traits, s.Graph
	if err := s.checkBatches(); err != nil {
		return err
	}
	if s.Algorithm.Hub {
		s.Network = withHub(s.Graph, s.plan.Edges)
	}
	switch {
	case scheduler != algorithms.Color:
	case s.plan.Colors != nil:
		s.Schedule.Colors = s.plan.Colors
	case s.Algorithm.Hub:
		s.Schedule.Colors = append(make([]int, s.Graph.Len()), 1) // the hub comes last
	}
	if p, ok := s.Problem.(*problem.Consensus); ok && 2*s.Network.EdgeCount()*p.Dim > maxLinkValues {
		return phrase.LimitError("", "the number of links times the number of unknowns", maxLinkValues)
	}
	return nil
}

// makeSchedule returns the scheduler that is in force, which need not be the one chosen.
func (s *Setup) makeSchedule() (scheduler algorithms.Scheduler, err error) {
	scheduler, s.Schedule = s.Choices.Scheduler.Entry.Kind, s.Choices.Scheduler.Model.Schedule()
	if slices.Contains(s.Algorithm.Lockstep, scheduler) {
		if s.Schedule.Deadline > 0 {
			s.note(fmt.Sprintf("the deadline is not used: for %s, %s means async:S=n,tau=1", s.Algorithm.Name, scheduler))
		}
		s.Schedule = actor.Schedule{Async: true, S: choice.Everyone, Tau: 1, GiveUp: s.Schedule.GiveUp}
		return algorithms.Async, nil
	}
	if color, ok := s.Choices.Scheduler.Model.(*choice.Color); ok {
		s.Schedule.Colors, err = s.colors(color.File)
	}
	return scheduler, err
}

func (s *Setup) colors(file string) ([]int, error) {
	switch {
	case s.Algorithm.Hub && file != "":
		return nil, fmt.Errorf("--scheduler color: %s sets its own order; leave out file=", s.Algorithm.Name)
	case s.Algorithm.Hub:
		return nil, nil
	case file == "" && s.medium != nil && s.medium.Slots != nil:
		return s.medium.Slots, nil
	case file == "":
		return s.Graph.Colors(), nil
	}
	raw, err := s.readFile(file)
	if err != nil {
		return nil, fmt.Errorf("--scheduler color: %w", err)
	}
	return network.ReadColors(s.Graph, file, raw)
}

// late reports whether a message can be used in a later round than its own.
func (s *Setup) late() bool { return s.Schedule.Deadline > 0 || s.Schedule.Tau > 1 || s.Schedule.Free }

// warnIfNotConvex notes that a nonconvex problem has been given to a method that is not meant for it.
func (s *Setup) warnIfNotConvex() {
	if p, ok := s.Problem.(interface{ Convex() bool }); ok && !p.Convex() && !s.Algorithm.Nonconvex {
		s.note(fmt.Sprintf("this problem is not convex, and the theory of %s does not cover it; it runs, but nothing promises that it converges", s.Algorithm.Name))
	}
}
