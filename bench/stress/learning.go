package stress

import (
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
)

// drawLearning turns some consensus problems into classifiers, whose rows may be dealt by class,
// held out, and taken in batches. A method that refuses any of that keeps what was drawn before.
func (s *scenario) drawLearning(d sampler) {
	if s.method.Class != problem.ClassConsensus || !d.chance(0.2) {
		return
	}
	changes := []func(){
		func() { s.Problem = oneOf(d, "softmax:dim=2,rows=4", "softmax:dim=1,classes=4,l2=2", "logistic:dim=2") },
		func() { s.Deal = oneOf(d, "", "dirichlet:alpha=0.1", "dirichlet:alpha=1") },
		func() { s.Test = oneOf(d, "", "20%") },
		func() { s.Batch = oneOf(d, 0, 0, 0, 1, 3) },
	}
	for _, change := range changes {
		before := s.Experiment
		change()
		if setup, err := bench.Prepare(s.Experiment, nil); err == nil {
			s.faultFree = setup
		} else {
			s.Experiment = before
		}
	}
}
