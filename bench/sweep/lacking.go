package sweep

import (
	"slices"
	"strings"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/choice"
)

// findLacking fills in Lacking. A parameter that no choice has is left to be refused with its point.
func (s *Study) findLacking() {
	s.Lacking = nil
	axisOf := func(key string) int { return slices.IndexFunc(s.Vary, func(a bench.Axis) bool { return a.Key == key }) }
	for _, axis := range s.Vary {
		flag, _, nested := strings.Cut(axis.Key, ".")
		owner := axisOf(flag)
		if owner < 0 {
			owner = axisOf("algorithm") // which decides the scheduler and the problem, unless they are given
		}
		if !nested || owner < 0 {
			continue
		}
		var lacking []string
		choices := s.Vary[owner]
		for _, value := range choices.Values {
			if e := s.Base; e.Set(choices.Key, value) == nil && !hasParameter(e, axis) {
				lacking = append(lacking, choices.Key+"="+value)
			}
		}
		if 0 < len(lacking) && len(lacking) < len(choices.Values) {
			if s.Lacking == nil {
				s.Lacking = map[string][]string{}
			}
			s.Lacking[axis.Key] = lacking
		}
	}
}

func hasParameter(e bench.Experiment, axis bench.Axis) bool {
	flag, parameter, _ := strings.Cut(axis.Key, ".")
	return e.Set(axis.Key, axis.Values[0]) == nil && slices.ContainsFunc(bench.Settings(), func(s bench.Setting) bool {
		return s.Key == flag && choice.HasParameter(flag, s.Of(e)[0], parameter)
	})
}

// withoutRepeats keeps one of the points that differ only in parameters which they lack, and empties those values.
func (s Study) withoutRepeats(points [][]string) [][]string {
	return slices.DeleteFunc(points, func(values []string) bool {
		for i, axis := range s.Vary {
			if !s.lacks(values, axis.Key) {
				continue
			}
			if values[i] != axis.Values[0] {
				return true
			}
			values[i] = ""
		}
		return false
	})
}

func (s Study) lacks(values []string, key string) bool {
	for i, axis := range s.Vary {
		if slices.Contains(s.Lacking[key], axis.Key+"="+values[i]) {
			return true
		}
	}
	return false
}
