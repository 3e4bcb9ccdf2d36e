package problem

import (
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/internal/origin"
)

// Entry is a problem that can be chosen by name.
type Entry struct {
	Name, Help string
	Class      Class
	New        func() Model // a model with its default parameters
}

var catalogue = append([]Entry{
	{"least-squares", "linear regression: a row costs (aᵀx − b)²/2", ClassConsensus,
		func() Model { return &leastSquaresModel{noisyShape: defaultNoisyShape} }},
	{"average", "the mean of the agents' values, or of a table's target column", ClassConsensus,
		func() Model { return new(defaultAverage) }},
	{"ridge", "least squares with an l2 penalty", ClassConsensus,
		func() Model { return &ridgeModel{L2: 1, noisyShape: defaultNoisyShape} }},
	{"lasso", "least squares with an l1 penalty, which sets coefficients to zero", ClassConsensus,
		func() Model { return &lassoModel{noisyShape: defaultNoisyShape} }},
	{"logistic", "classification between any two labels, with an l2 penalty", ClassConsensus,
		func() Model { return &logisticModel{L2: 1, shape: defaultShape} }},
	{"softmax", "classification among any number of labels, with an l2 penalty", ClassConsensus,
		func() Model { return &softmaxModel{L2: 1, Classes: 3, shape: defaultShape} }},
	{"huber", "regression that resists outliers", ClassConsensus,
		func() Model { return &huberModel{noisyShape: defaultNoisyShape} }},
	{"cauchy", "regression that all but ignores outliers; not convex", ClassConsensus,
		func() Model { return &cauchyModel{noisyShape: defaultNoisyShape} }},
	{"box", "least squares with bounds on the coefficients", ClassConsensus,
		func() Model { return &boxModel{noisyShape: defaultNoisyShape} }},
}, slices.Concat(constrainedEntries, linkedEntries)...)

// Catalogue lists the problems, the default one first.
func Catalogue() []Entry { return slices.Clone(catalogue) }

// registered are the names that Register has been given.
var registered []string

// Register adds a problem to the catalogue, in place of any built-in one of that name. Call it
// from an init function. It panics if the entry is incomplete, or its name is already registered.
func Register(e Entry) {
	if e.Name == "" || e.Class == "" || e.New == nil {
		panic("problem: an entry needs a Name, a Class and New")
	}
	if slices.Contains(registered, e.Name) {
		panic(fmt.Sprintf("problem: %q is already registered", e.Name))
	}
	registered = append(registered, e.Name)
	origin.NoteRegistered(origin.Problem, e.Name)
	if i := slices.IndexFunc(catalogue, func(builtin Entry) bool { return builtin.Name == e.Name }); i >= 0 {
		catalogue[i] = e
	} else {
		catalogue = append(catalogue, e)
	}
}
