package choice

import (
	"slices"

	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/spec"
)

// parameter is one of a set's, under a key such as "algorithm.mu".
type parameter struct {
	spec.Field
	key   string
	given bool
}

// derivable lists the parameters whose defaults depend on the rest of the experiment.
// Each comes after those that it may be derived from.
func (s Set) derivable() []parameter {
	var graph []parameter
	if s.Graph.File == "" {
		graph = s.Graph.derivable(generators.flag)
	}
	return slices.Concat(graph, s.Problem.derivable(problems.flag), s.Scheduler.derivable(schedulers.flag),
		s.Algorithm.derivable(methods.flag), s.Stop.derivable(stops.flag))
}

// derivable knows them by their auto tag or, as a user's model need have none, by a
// value that nobody gave and that a new model lacks.
func (c Of[Entry, Model]) derivable(flag string) (list []parameter) {
	fresh := spec.Fields(c.newModel())
	for i, f := range c.Fields() {
		given := c.IsGiven(f.Key)
		if f.Text() != "" && (f.Auto != "" || !given && f.Text() != fresh[i].Text()) {
			list = append(list, parameter{f, flag + "." + f.Key, given})
		}
	}
	return list
}

// Derivable returns the keys of the parameters that have a value which could have been derived.
func (s Set) Derivable() (keys []string) {
	for _, p := range s.derivable() {
		keys = append(keys, p.key)
	}
	return keys
}

// Derived returns the keys of the parameters whose values were derived.
func (s Set) Derived() (keys []string) {
	for _, p := range s.derivable() {
		if !p.given {
			keys = append(keys, p.key)
		}
	}
	return keys
}

// Same reports whether two sets make the same choices, but for the rounding in which processors differ.
func (s Set) Same(other Set) bool {
	return s.Graph.same(other.Graph.Generator) && s.Problem.same(other.Problem) && s.Scheduler.same(other.Scheduler) &&
		s.Algorithm.same(other.Algorithm) && s.Stop.same(other.Stop) && s.Medium.same(other.Medium)
}

func (c Of[Entry, Model]) same(other Of[Entry, Model]) bool {
	return c.Name == other.Name && slices.EqualFunc(c.Fields(), other.Fields(), func(a, b spec.Field) bool {
		x, isNumber := a.Number()
		y, _ := b.Number()
		return a.Text() == b.Text() || isNumber && floating.Near(x/y, 1, 1e-9)
	})
}
