package stress

import (
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/spec"
)

// variantKeys are the parameters that choose a form of a method, and of which all that the method claims holds for every value.
var variantKeys = []string{"activation", "regularizer", "surrogate", "distance", "inequalities"}

// drawVariant gives the scenario, half of the time, another form of its method and a problem of a rarer
// kind: one that is not convex, or has local inequalities. If the method refuses those, the scenario stays.
func (s *scenario) drawVariant(d sampler) error {
	if d.chance(0.5) {
		return nil
	}
	e, form, method := s.Experiment, s.form, s.method.Entry
	for _, field := range spec.Fields(method.New()) {
		if slices.Contains(variantKeys, field.Key) && field.Words() != nil {
			form = form.With(field.Key, oneOf(d, field.Words()...))
		}
	}
	e.Algorithm = withGiven(form, s.method.given.Params...).String()
	own, err := spec.Parse(method.Problem)
	if err != nil {
		return fmt.Errorf("the default problem of %s: %w", method.Name, err)
	}
	problems := append(rarerProblems(method, own), e.Problem)
	if s.onlyProblem != "" {
		problems = []string{s.onlyProblem}
	}
	d.Shuffle(len(problems), func(i, j int) { problems[i], problems[j] = problems[j], problems[i] })
	for _, e.Problem = range problems {
		if setup, err := bench.Prepare(e, nil); err == nil {
			s.Experiment, s.faultFree = e, setup
			break
		}
	}
	return nil
}

// rarerProblems takes the method's default problem, of which they are variations.
func rarerProblems(method algorithms.Entry, own spec.Choice) []string {
	var problems []string
	switch own.Name {
	case "localization":
		problems = append(problems, "localization:least=0.1,most=0.7")
	case "qp", "dispatch":
		problems = append(problems, "qp:inequalities=2")
	case "sharing":
		problems = append(problems, "routing:routes=6,links=3")
	}
	switch {
	case !method.Nonconvex:
	case method.Class == problem.ClassConsensus:
		problems = append(problems, "cauchy:dim=2", "cauchy:dim=3,l1=1")
	case method.Class == problem.ClassCoupled:
		problems = append(problems, own.With("penalty", "mcp").String(), own.With("penalty", "scad").String())
	}
	return slices.DeleteFunc(problems, func(p string) bool { return origin.IsUsers(origin.Problem, p) })
}
