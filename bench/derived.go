package bench

import (
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/spec"
)

// A result holds every setting as a value, the derived ones too. Those suit only the
// experiment that they were derived for, so a result that is loaded leaves them out again.

// wholeSettings are those that may be left to the method or the problem.
var wholeSettings = []string{"agents", "problem", "scheduler"}

// derivedKeys lists what a setup derived, where given is the experiment as it came.
func (s *Setup) derivedKeys(given Experiment) []string {
	keys := []string{} // a result without a list is from before they were kept
	for _, setting := range settings {
		if slices.Contains(wholeSettings, setting.Key) && setting.Of(given) == nil && setting.Of(s.Experiment) != nil {
			keys = append(keys, setting.Key)
		}
	}
	return append(keys, s.Choices.Derived()...)
}

// without leaves settings, or parameters such as "algorithm.mu", to their defaults.
func (e Experiment) without(keys ...string) (Experiment, error) {
	for _, key := range keys {
		name, parameter, nested := strings.Cut(key, ".")
		setting, err := findSetting(name)
		if err != nil {
			return e, err
		}
		values := setting.Of(e)
		if !nested || values == nil {
			setting.clear(&e)
			continue
		}
		choice, err := spec.Parse(values[0])
		if err != nil {
			return e, err
		}
		if err := setting.set(&e, []string{choice.Without(parameter).String()}); err != nil {
			return e, err
		}
	}
	return e, nil
}

// inferDerived is for a result that does not list what was derived. A value counts as
// derived if deriving it gives the same, so none does if the experiment cannot be prepared.
func inferDerived(stored Experiment) []string {
	keys := []string{}
	whole, err := Prepare(stored, nil)
	if err != nil {
		return keys
	}
	for _, key := range slices.Concat(whole.Choices.Derivable(), wholeSettings) {
		e, err := stored.without(append(slices.Clip(keys), key)...)
		if err != nil {
			continue
		}
		if s, err := Prepare(e, nil); err == nil && slices.Contains(s.derived, key) && s.Graph.Len() == whole.Graph.Len() && s.Choices.Same(whole.Choices) {
			keys = append(keys, key)
		}
	}
	return keys
}
