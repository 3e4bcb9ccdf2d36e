package method

import "github.com/admmsim/admmsim/internal/trait"

// RuleTraits are the traits that a method for a graph has from its rule for loss.
func RuleTraits(rule string) trait.Method {
	return trait.Method{BiasedByLoss: rule == "hold" || rule == "skip", Relaxes: rule == "relax"}
}
