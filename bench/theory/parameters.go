package theory

import (
	"cmp"
	"fmt"
	"math"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/penalty"
)

// parameter is one of the algorithm's, with the reason for its value.
type parameter struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	Given bool   `json:"given"` // by the user
	Why   string `json:"why"`
}

func explain(s *bench.Setup) []parameter {
	method := s.Choices.Algorithm
	used := method.Full()
	list := []parameter{}
	for _, field := range method.Fields() {
		value, set := used.Get(field.Key)
		if !set {
			continue
		}
		p := parameter{Name: field.Key, Value: value, Given: method.IsGiven(field.Key), Why: "as given"}
		if !p.Given {
			p.Why = cmp.Or(s.Traits.Derivations[field.Key], penaltyDerivation(s, field.Key), field.Auto, "the default")
			if p.Why == value {
				p.Why = "the default"
			}
		}
		list = append(list, p)
	}
	return list
}

// penaltyDerivation gives the formula of a default with its numbers, if the parameter is a penalty that follows the usual rule.
func penaltyDerivation(s *bench.Setup, key string) string {
	p, ok := s.Problem.(*problem.Consensus)
	if !ok || key != s.Algorithm.Penalty {
		return ""
	}
	// Comparing values keeps this true of any method that uses the rule.
	value, h := s.Choices.Algorithm.Number(key), p.TypicalCurvature()
	if s.Algorithm.Hub && value == h {
		return "h, where " + describeCurvature(p, h)
	}
	if s.Algorithm.Hub || s.Graph.Len() == 1 {
		return ""
	}
	multiple := map[float64]string{1: "h", 2: "2h"}[value/penalty.Default(s.Graph, p)]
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
