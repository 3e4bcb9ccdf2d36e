package choice

import (
	"cmp"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/spec"
)

// This file answers for text that has not come through the door yet: that of a file
// which is being loaded, or of a stored study, whose plug-ins may not be at hand.

// textReader is a catalogue, whatever the types of its entries.
type textReader interface {
	check(text string) error
	parametersOf(name string) []spec.Field
}

var catalogueOf = map[string]textReader{
	methods.flag: methods, schedulers.flag: schedulers, problems.flag: problems,
	generators.flag: generators, stops.flag: stops, media.flag: media,
}

func (c catalogue[Entry, Model]) check(text string) error {
	_, err := c.read(text)
	return err
}

// Check reads one value of a flag, and so reports a slip in it. A flag that takes no choice passes.
func Check(flag, text string) error {
	if flag == generators.flag { // which may also name a file
		_, err := ReadGraph(text)
		return err
	}
	if c, ok := catalogueOf[flag]; ok {
		return c.check(text)
	}
	if kind := faults.Kind(flag); slices.Contains(FaultKinds, kind) {
		_, err := faults.Parse(kind, text)
		return FlagError(flag, text, err)
	}
	return nil
}

// Method returns the entry that a value of --algorithm names, or the default one if it names none.
func Method(text string) algorithms.Entry {
	if chosen, err := methods.find(cmp.Or(spec.NameOf(text), DefaultAlgorithm)); err == nil {
		return chosen.Entry
	}
	return algorithms.Catalogue()[0]
}

// WithPaths returns a copy with the paths of files changed. They are the parameters that
// are tagged is:"file". Text that is no choice stays as it is, for [Read] to refuse.
func (t Texts) WithPaths(change func(path string) string) Texts {
	moved := Texts{
		Graph:     withPaths(generators.flag, t.Graph, change),
		Algorithm: withPaths(methods.flag, t.Algorithm, change),
		Scheduler: withPaths(schedulers.flag, t.Scheduler, change),
		Problem:   withPaths(problems.flag, t.Problem, change),
		Stop:      t.Stop,
		Medium:    t.Medium,
		Faults:    map[faults.Kind][]string{},
	}
	for _, kind := range FaultKinds {
		moved.Faults[kind] = slices.Clone(t.Faults[kind])
		for i, text := range t.Faults[kind] {
			moved.Faults[kind][i] = withPaths(string(kind), text, change)
		}
	}
	return moved
}

func withPaths(flag, text string, change func(path string) string) string {
	if flag == generators.flag && IsGraphFile(text) {
		return change(text)
	}
	given, err := spec.Parse(text)
	if err != nil || len(given.Params) == 0 {
		return text
	}
	fields := parametersOf(flag, given.Name)
	if !slices.ContainsFunc(given.Params, func(p spec.Param) bool { return isPath(fields, p) }) {
		return text
	}
	return given.WithPaths(fields, change).String()
}

// IsPath reports whether a parameter's value is the path of a file, in any of a flag's choices.
func IsPath(flag string, p spec.Param) bool {
	for _, kind := range Kinds() {
		for _, item := range listItems(kind) {
			if slices.Contains(item.Flags, flag) && isPath(parametersOf(flag, item.Name), p) {
				return true
			}
		}
	}
	return false
}

func isPath(fields []spec.Field, p spec.Param) bool {
	return slices.ContainsFunc(fields, func(f spec.Field) bool { return f.IsPath(p.Value) && strings.EqualFold(f.Key, p.Key) })
}

// HasParameter reports whether the choice that a value of a flag names has a parameter.
func HasParameter(flag, text, key string) bool {
	return slices.ContainsFunc(parametersOf(flag, spec.NameOf(text)), func(f spec.Field) bool { return strings.EqualFold(f.Key, key) })
}

func parametersOf(flag, name string) []spec.Field {
	if c, ok := catalogueOf[flag]; ok {
		return c.parametersOf(name)
	}
	for _, e := range faults.Catalogue() {
		if e.Name == name && slices.Contains(e.Kinds, faults.Kind(flag)) {
			return spec.Fields(e.New())
		}
	}
	return nil
}
