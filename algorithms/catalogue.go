package algorithms

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/consensus"
	"github.com/admmsim/admmsim/algorithms/internal/constrained"
	"github.com/admmsim/admmsim/algorithms/internal/linked"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/origin"
)

var (
	catalogue  = slices.Concat(consensus.Entries, constrained.Entries, linked.Entries)
	registered = map[string]bool{} // by name
)

// Catalogue lists the methods, the default one first.
func Catalogue() []Entry {
	entries := slices.Clone(catalogue)
	for i := range entries {
		e := &entries[i]
		e.Class = cmp.Or(e.Class, problem.ClassConsensus)
		e.Problem = cmp.Or(e.Problem, "least-squares")
	}
	return entries
}

// Register adds a method, which experiments can then name. Call it from an
// init function. It takes the place of a built-in method of the same name.
// It panics if the entry is incomplete, or if its name is already registered.
func Register(e Entry) {
	switch {
	case e.Name == "" || e.New == nil || len(e.Schedulers) == 0:
		panic("algorithms: an entry needs a Name, New and Schedulers")
	case registered[e.Name]:
		panic(fmt.Sprintf("algorithms: %q is registered twice", e.Name))
	}
	registered[e.Name] = true
	origin.NoteRegistered(origin.Algorithm, e.Name)
	catalogue = slices.DeleteFunc(catalogue, func(builtin Entry) bool { return builtin.Name == e.Name })
	catalogue = append(catalogue, e)
}
