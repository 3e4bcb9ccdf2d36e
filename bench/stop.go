package bench

import (
	"errors"
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/stopping"
)

// quietSteps is how long a method may leave a link unused under --stop local. An agent
// that picks one of its d neighbours at random gets 30·d steps, if that is more.
const quietSteps = 500

// planStop refuses --stop local where it cannot work, and derives its diameter.
func (s *Setup) planStop() error {
	local, ok := s.Choices.Stop.Model.(*choice.Local)
	switch {
	case !ok:
		return nil
	case s.Network.Directed():
		return errors.New("--stop local: an agent that has halted must answer its neighbours, which on one-way links it cannot; leave out --directed")
	case s.Traits.FallsSilent != "":
		return fmt.Errorf("--stop local: %s %s; %s", s.Algorithm.Name, s.Traits.FallsSilent, stopping.QuietReason)
	}
	lower, upper := s.diameterBounds()
	if local.Diameter == 0 {
		local.Diameter = max(upper, 1)
	}
	if local.Diameter > stopping.MaxDiameter {
		return fmt.Errorf("--stop local: a level has 2 bytes, so the diameter is at most %d, and here it is %d; give a smaller upper bound with diameter=",
			stopping.MaxDiameter, local.Diameter)
	}
	if local.Diameter < lower {
		s.note(fmt.Sprintf("--stop local: diameter=%d is less than the %d hops between some agents, so one may halt while others still move", local.Diameter, lower))
	}
	return nil
}

// diameterBounds hold through the whole run. With a hub they are those of its star.
func (s *Setup) diameterBounds() (lower, upper int) {
	n := s.Network.Len()
	if s.Algorithm.Hub {
		return min(2, n-1), min(2, n-1)
	}
	lower, upper = stopping.DiameterBounds(s.Network, s.Network.EdgeCount())
	if s.Schedule.GiveUp > 0 {
		upper = n - 1 // paths grow longer as links are given up
	}
	return lower, upper
}

// stopRule is nil unless the agents stop by the local rule.
func (s *Setup) stopRule() *stopping.Rule {
	local, ok := s.Choices.Stop.Model.(*choice.Local)
	if !ok {
		return nil
	}
	rule := &stopping.Rule{Tol: *s.Experiment.Tol, Diameter: local.Diameter}
	// A method that only replies falls silent through no fault of its own, if messages are lost or late.
	disturbed := slices.ContainsFunc(s.Faults, func(f faults.Profile) bool { return f.Kind == faults.KindLoss || f.Kind == faults.KindFault })
	if !disturbed && !s.late() && rule.Tol > 0 {
		rule.Patience = quietSteps
		for agent := range s.Network.Len() {
			rule.Patience = max(rule.Patience, 30*s.Network.Degree(agent))
		}
	}
	return rule
}
