package faults

import (
	"errors"
	"strings"

	"github.com/admmsim/admmsim/internal/spec"
)

// Fault is a model as an experiment uses it. [Parse] makes one.
type Fault struct {
	Kind  Kind
	Name  string
	Model Model
	Scope Scope

	entry Entry
	given spec.Choice // as the user wrote it
}

// shorthands gives, for each kind, the model and parameter that a bare number
// such as 20% or 5ms stands for.
var shorthands = map[Kind]struct{ name, key string }{
	KindLoss:    {"independent", "p"},
	KindDelay:   {"constant", "time"},
	KindCompute: {"constant", "time"},
}

// Parse reads a fault such as "20%" or "burst:rate=0.2,length=5,at=1s".
func Parse(kind Kind, text string) (Fault, error) {
	choice, err := spec.Parse(text)
	if err != nil {
		return Fault{}, err
	}
	short, hasShorthand := shorthands[kind]
	bare := hasShorthand && strings.ContainsAny(choice.Name[:1], "0123456789.+-")
	if bare {
		if _, given := choice.Get(short.key); !given {
			choice = choice.With(short.key, choice.Name)
		}
		choice.Name = short.name
	}
	entry, err := lookUp(kind, choice.Name)
	if err != nil {
		return Fault{}, err
	}
	f := Fault{Kind: kind, Name: entry.Name, entry: entry, Model: entry.New(), given: choice}
	err = spec.Assign(choice, f.Fields())
	if err != nil && bare {
		if message, found := strings.CutPrefix(err.Error(), short.key+": "); found {
			err = errors.New(message) // the user wrote no key
		}
	}
	return f, err
}

// Fields lists the model's parameters, and then the scope's.
func (f *Fault) Fields() []spec.Field {
	return append(spec.Fields(f.Model), spec.Fields(&f.Scope)...)
}

// With returns a copy in which a parameter has another value.
func (f Fault) With(key, value string) (Fault, error) {
	changed := f
	changed.Model = f.entry.New()
	err := spec.Vary(changed.Fields(), f.Fields(), spec.Param{Key: key, Value: value})
	return changed, err
}

// String writes the fault with its defaults filled in, as [Parse] reads it.
func (f Fault) String() string { return f.Full().String() }

// Full is the fault with its defaults filled in, and as a bare number if it can be.
func (f Fault) Full() spec.Choice {
	choice := spec.Collect(f.Name, f.Fields())
	if shorthands[f.Kind].name == f.Name && !f.entry.registered && len(choice.Params) > 0 {
		choice = spec.Choice{Name: choice.Params[0].Value, Params: choice.Params[1:]}
	}
	return choice
}
