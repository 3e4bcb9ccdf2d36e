package choice

import (
	"cmp"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/spec"
)

// The methods for a linked problem, and for a file that holds a coupled one. Each takes every problem of its class.
const (
	defaultLinkedAlgorithm  = "linked-admm"
	defaultCoupledAlgorithm = "majorized-admm"
)

// methodFor names a method for a class of problems.
func methodFor(class problem.Class) string {
	if class == problem.ClassCoupled {
		return defaultCoupledAlgorithm
	}
	for _, entry := range algorithms.Catalogue() {
		if entry.Class == class {
			return entry.Name
		}
	}
	return "NAME"
}

// DefaultMethod is the method for a value of --problem. It is not final if the problem's file decides its class.
func DefaultMethod(problemText string) (name string, final bool) {
	chosen, err := problems.find(spec.NameOf(problemText))
	if class := chosen.Entry.Class; err == nil && (class == problem.ClassLinked || class == problem.ClassOfFile) {
		return defaultLinkedAlgorithm, class == problem.ClassLinked
	}
	return DefaultAlgorithm, true
}

// Classify takes the class that the problem's file has shown. The texts are those that the set was read from.
func (s *Set) Classify(class problem.Class, t Texts) (err error) {
	s.Problem.Entry.Class = class
	if class == problem.ClassCoupled {
		if s.Algorithm, err = methods.read(cmp.Or(t.Algorithm, defaultCoupledAlgorithm)); err != nil {
			return err
		}
		if s.Scheduler, err = schedulers.read(cmp.Or(t.Scheduler, string(s.Algorithm.Entry.Schedulers[0]))); err != nil {
			return err
		}
	}
	return s.checkPairings()
}
