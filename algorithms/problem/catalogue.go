package problem

import (
	"fmt"
	"slices"
)

// Entry is a problem that can be chosen by name.
type Entry struct {
	Name, Help string
	Class      Class
	New        func() Model // a model with its default parameters
}

var catalogue = []Entry{}

// Catalogue lists the problems, the default one first.
func Catalogue() []Entry { return slices.Clone(catalogue) }

// Register adds a problem to the catalogue. Call it from an init function.
// It panics if the entry is incomplete or its name is taken.
func Register(e Entry) {
	if e.Name == "" || e.Class == "" || e.New == nil {
		panic("problem: an entry needs a Name, a Class and New")
	}
	if slices.ContainsFunc(catalogue, func(old Entry) bool { return old.Name == e.Name }) {
		panic(fmt.Sprintf("problem: %q is already registered", e.Name))
	}
	catalogue = append(catalogue, e)
}
