package theory

import (
	"cmp"
	"fmt"
	"math"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/penalty"
	"github.com/admmsim/admmsim/internal/spec"
)

// parameter is one of the algorithm's, with the reason for its value.
type parameter struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	Given bool   `json:"given"` // by the user
	Why   string `json:"why"`
}

func explain(e bench.Experiment, s *bench.Setup) []parameter {
	given, _ := spec.Parse(e.Algorithm) // Prepare has read it, unless it is empty
	used, _ := spec.Parse(s.Experiment.Algorithm)
	list := []parameter{}
	for _, field := range spec.Fields(s.Algorithm.New()) {
		value, set := used.Get(field.Key)
		if !set {
			continue
		}
		p := parameter{Name: field.Key, Value: value, Why: "as given"}
		_, p.Given = given.Get(field.Key)
		if !p.Given {
			p.Why = cmp.Or(derivation(s, field.Key), field.Auto, "the default")
			if p.Why == value {
				p.Why = "the default"
			}
		}
		list = append(list, p)
	}
	return list
}

// derivation gives the formula of a default with its numbers, where we have
// more to say than the catalogue does.
func derivation(s *bench.Setup, key string) string {
	p, ok := s.Problem.(*problem.Consensus)
	if !ok {
		return ""
	}
	name := s.Algorithm.Name + "." + key
	if name == "mb-adm.beta" && s.Graph.Len() > 1 {
		return betaDerivation(s)
	}
	if key != s.Algorithm.Penalty {
		return ""
	}
	// Comparing values keeps this true of any method that uses the rule.
	h := p.TypicalCurvature()
	if s.Algorithm.Hub && parameterOf(s, key) == h {
		return "h, where " + describeCurvature(p, h)
	}
	if s.Algorithm.Hub || s.Graph.Len() == 1 {
		return ""
	}
	multiple := map[float64]string{1: "h", 2: "2h"}[parameterOf(s, key)/penalty.Default(s.Graph, p)]
	if multiple == "" {
		return ""
	}
	return multiple + "/√(λ₂·min(λmax, 5·mean degree)), where " + describeCurvature(p, h)
}

func describeCurvature(p *problem.Consensus, h float64) string {
	hessian := fmt.Sprintf("the mean Hessian has m = %.4g and M = %.4g", p.MinCurvature, p.MaxCurvature)
	switch plain := math.Sqrt(p.MinCurvature) * math.Sqrt(p.MaxCurvature); {
	case h > plain:
		return fmt.Sprintf("h = %.4g is √(mM) raised for the l1 penalty, and %s", h, hessian)
	case h < plain:
		return fmt.Sprintf("h = %.4g is √(mM) lowered as the labels are easy to separate, and %s", h, hessian)
	}
	return "h = √(mM), and " + hessian
}

func betaDerivation(s *bench.Setup) string {
	algorithm, _ := spec.Parse(s.Experiment.Algorithm) // Prepare wrote it
	rule, _ := algorithm.Get("on-loss")
	switch {
	case rule == "wave":
		return "mu/2, the most for which on-loss=wave is proved"
	case rule != "relax" && parameterOf(s, "beta") == parameterOf(s, "mu")/2:
		return "mu/2, since more can diverge when messages are late"
	}
	return "mu·min(0.9, 1.25/ν): the paper's ratio, or as much of it as is safely stable"
}
