// Package choice is the door through which an experiment's choices come in: the text
// of each is read once, against its catalogue, into a typed model. From there on code
// asks the [Set], and text is written only to be stored or printed.
package choice

import (
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/internal/spec"
)

// Of is an entry of a catalogue, with a model that holds its parameters. Building
// from the model writes derived defaults into it.
type Of[Entry, Model any] struct {
	Name  string
	Entry Entry
	Model Model
	Given spec.Choice // as the user wrote it; any other parameter has its default

	newModel func() Model
}

// Fields lists the parameters, with the values that are known by now.
func (c Of[Entry, Model]) Fields() []spec.Field { return spec.Fields(c.Model) }

// Full is the choice with every default that is known by now.
func (c Of[Entry, Model]) Full() spec.Choice { return spec.Collect(c.Name, c.Fields()) }

// IsGiven reports whether the user gave a parameter.
func (c Of[Entry, Model]) IsGiven(key string) bool {
	_, given := c.Given.Get(key)
	return given
}

// Number is the value of a numeric parameter, or 0 if there is no such parameter.
func (c Of[Entry, Model]) Number(key string) float64 {
	for _, f := range c.Fields() {
		if x, ok := f.Number(); ok && f.Key == key {
			return x
		}
	}
	return 0
}

// written is the text of [Of.Full], with the paths of files changed.
func (c Of[Entry, Model]) written(path func(string) string) string {
	return c.Full().WithPaths(c.Fields(), path).String()
}

// with returns a copy that has a model of its own, with some parameters changed.
func (c Of[Entry, Model]) with(changes ...spec.Param) (Of[Entry, Model], error) {
	old := c.Fields()
	for _, change := range changes {
		if !slices.ContainsFunc(old, func(f spec.Field) bool { return f.Key == change.Key }) {
			return c, fmt.Errorf("%s has no parameter %s", c.Name, change.Key)
		}
	}
	c.Model = c.newModel()
	return c, spec.Vary(c.Fields(), old, changes...)
}

// catalogue is what one flag chooses from.
type catalogue[Entry, Model any] struct {
	flag    string
	entries func() []Entry
	open    func(Entry) (name string, newModel func() Model)
	hint    string // follows the error for an unknown name
}

// find returns the entry of a name, with no model yet.
func (c catalogue[Entry, Model]) find(name string) (Of[Entry, Model], error) {
	var known []string
	for _, entry := range c.entries() {
		own, newModel := c.open(entry)
		if own == name {
			return Of[Entry, Model]{Name: name, Entry: entry, newModel: newModel}, nil
		}
		known = append(known, own)
	}
	return Of[Entry, Model]{}, fmt.Errorf("%w%s", spec.Unknown(c.flag, name, known), c.hint)
}

func (c catalogue[Entry, Model]) read(text string) (chosen Of[Entry, Model], err error) {
	given, err := spec.Parse(text)
	if err == nil {
		chosen, err = c.find(given.Name)
	}
	if err == nil {
		chosen.Given, chosen.Model = given, chosen.newModel()
		err = spec.Assign(given, chosen.Fields())
	}
	return chosen, FlagError(c.flag, text, err)
}

// parametersOf lists the parameters of the entry of a name, if there is one.
func (c catalogue[Entry, Model]) parametersOf(name string) []spec.Field {
	chosen, err := c.find(name)
	if err != nil {
		return nil
	}
	return spec.Fields(chosen.newModel())
}
