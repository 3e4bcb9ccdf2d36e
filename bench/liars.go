package bench

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/faults"
)

// liars marks the network's agents that lie under some of the faults. It is nil if none does.
func (s *Setup) liars(under func(faults.Profile) bool) (liars []bool) {
	for _, f := range s.Faults {
		if f.Has(faults.Lies) && under(f) {
			liars = union(liars, f.Liars)
		}
	}
	return liars
}

// lyingAt marks the agents that lie at that time.
func (s *Setup) lyingAt(now time.Duration) []bool {
	return s.liars(func(f faults.Profile) bool { return f.Scope.Open(now) })
}

// dishonest marks the agents that hold data and never stop lying, or is nil if there are none.
// One that stops counts like any other, as does one that comes back from a crash.
func (s *Setup) dishonest() []bool {
	liars := s.liars(func(f faults.Profile) bool { return f.Has(faults.Permanent) })
	if liars == nil || !slices.Contains(liars[:s.Graph.Len()], true) {
		return nil
	}
	return liars[:s.Graph.Len()]
}

// checkLiars refuses lies that cannot be told, or that leave nobody to measure.
func (s *Setup) checkLiars() error {
	for _, f := range s.Faults {
		if f.Has(faults.Lies) && s.Traits.IntegerMessages {
			return fmt.Errorf("--%s %s: a lie replaces real numbers, and with compress=adaptive a message holds only integers; leave out compress", f.Kind, f.Name)
		}
	}
	switch dishonest := s.dishonest(); {
	case dishonest == nil:
	case !slices.Contains(dishonest, false):
		return errors.New("--fault: every agent lies, so there is no honest one to measure; name fewer agents, or lower the fraction")
	case s.Algorithm.Class != problem.ClassConsensus:
		s.note("the constraints need every agent, so the honest ones have no optimum of their own: they are measured against that of all")
	}
	return nil
}

// union returns a new set of the agents that are in either. It is nil if both are.
func union(a, b []bool) []bool {
	if len(a) > len(b) {
		a, b = b, a
	}
	either := slices.Clone(b)
	for agent, in := range a {
		either[agent] = either[agent] || in
	}
	return either
}

// names lists the marked agents of the network.
func (s *Setup) names(marked []bool) (names []string) {
	for agent, in := range marked {
		if in {
			names = append(names, s.Network.Name(agent))
		}
	}
	return names
}
