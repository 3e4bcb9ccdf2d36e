package method

import (
	"errors"
	"math"

	"github.com/admmsim/admmsim/internal/trait"
)

// Derive fills in a positive parameter that the user left out.
func Derive(parameter *float64, value func() float64) {
	if *parameter == 0 {
		*parameter = value()
	}
}

// RuleTraits are the traits that a method for a graph has from its rule for loss.
func RuleTraits(rule string) trait.Method {
	return trait.Method{BiasedByLoss: rule == "hold" || rule == "skip", Relaxes: rule == "relax"}
}

// Activation holds the parameters that say when the agents of a flexible method step.
type Activation struct {
	Rule   string `param:"activation" is:"random|cyclic" auto:"random" help:"random: each agent steps by chance; cyclic: they take turns, agent i in the rounds that are i + 1 modulo the period"`
	Period int    `param:"period" is:"positive" auto:"under cyclic, 1 over the chance, rounded" help:"under cyclic, each agent steps once in so many rounds"`
}

// Awake says whether an agent steps in a round. Rounds count from 1.
type Awake func(round, agent int) bool

// Awake returns the rule for agents that step in the given share of the rounds.
// atRandom is the method's own way to draw them.
func (m *Activation) Awake(share float64, atRandom Awake) (Awake, error) {
	if m.Rule != "cyclic" {
		if m.Period != 0 {
			return nil, errors.New("period is for activation=cyclic; give that too, or leave it out")
		}
		m.Rule = "random"
		return atRandom, nil
	}
	if m.Period == 0 {
		m.Period = int(min(math.Round(1/share), math.MaxInt32))
	}
	period := m.Period
	return func(round, agent int) bool { return (round-1)%period == agent%period }, nil
}
