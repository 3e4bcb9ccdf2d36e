package faults

import (
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/spec"
)

// Kind is the setting of an experiment under which a fault is given.
type Kind string

// The kinds, named as their flags are.
const (
	KindLoss    Kind = "loss"
	KindDelay   Kind = "delay"
	KindCompute Kind = "compute"
	KindFault   Kind = "fault"
)

// Entry describes a model in the catalogue.
type Entry struct {
	Name  string
	Kinds []Kind
	Help  string
	New   func() Model // with its defaults

	registered bool // by a user
}

var catalogue = []Entry{
	independentEntry, burstEntry, gilbertElliottEntry, recurringEntry, scriptEntry, measuredLossEntry,
	constantEntry, uniformEntry, exponentialEntry, normalEntry, lognormalEntry, paretoEntry, measuredDelayEntry,
	duplicateEntry, jitterEntry, bandwidthEntry, noiseEntry, corruptEntry, quantizeEntry, linkDownEntry, flapEntry,
	stragglerEntry, pauseEntry, crashEntry, churnEntry, partitionEntry, byzantineEntry,
}

// Catalogue lists the models.
func Catalogue() []Entry { return slices.Clone(catalogue) }

// Register adds a model, which experiments can then name. Call it from an init function.
// It takes the place of a built-in model of that name, under the entry's kinds. It
// panics if the name has already been registered under one of them.
func Register(e Entry) {
	for _, kind := range e.Kinds {
		if old, err := lookUp(kind, e.Name); err == nil && old.registered {
			panic(fmt.Sprintf("faults: %s %q is registered twice", kind, e.Name))
		}
	}
	for _, kind := range e.Kinds {
		withdraw(kind, e.Name)
	}
	origin.NoteRegistered(origin.Fault, e.Name)
	e.registered = true
	catalogue = append(catalogue, e)
}

// withdraw takes a model, if there is one of that name, out of one kind. It stays under its others.
func withdraw(kind Kind, name string) {
	i := slices.IndexFunc(catalogue, func(e Entry) bool { return e.Name == name && slices.Contains(e.Kinds, kind) })
	if i < 0 {
		return
	}
	others := slices.DeleteFunc(slices.Clone(catalogue[i].Kinds), func(k Kind) bool { return k == kind })
	catalogue[i].Kinds = others
	if len(others) == 0 {
		catalogue = slices.Delete(catalogue, i, i+1)
	}
}

func lookUp(kind Kind, name string) (Entry, error) {
	var known []string
	var elsewhere Kind
	for _, e := range catalogue {
		switch fits := slices.Contains(e.Kinds, kind); {
		case fits && e.Name == name:
			return e, nil
		case fits:
			known = append(known, e.Name)
		case e.Name == name:
			elsewhere = e.Kinds[0]
		}
	}
	if elsewhere != "" {
		return Entry{}, fmt.Errorf("%s belongs under --%s", name, elsewhere)
	}
	return Entry{}, spec.Unknown(string(kind)+" model", name, known)
}
