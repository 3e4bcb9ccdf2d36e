package neighbor

import (
	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/channel/topology"
)

// MixingRow is an agent's row of a matrix W whose rows sum to 1: a weight for each
// link. The rest of 1 is the weight of the agent's own value.
type MixingRow []float64

// MetropolisRow is agent i's row of the Metropolis matrix.
func MetropolisRow(g *topology.Graph, i int) MixingRow {
	row := make(MixingRow, g.Degree(i))
	for link, j := range g.Neighbors(i) {
		row[link] = g.MetropolisWeight(i, j)
	}
	return row
}

// MixingRule is the parameter of the methods that mix by Metropolis weights.
type MixingRule struct {
	OnLoss string `param:"on-loss" is:"hold|self" help:"what stands in for a lost value: the neighbour's last, or the agent's own"`
}

// Self is the rule that gives a lost message's weight to the receiver. Where both
// directions of a link fail together, that is mixing on a time-varying graph.
const Self = "self"

// Mixer returns agent i's mixer.
func (r MixingRule) Mixer(g *topology.Graph, i int) Mixer {
	return Mixer{Row: MetropolisRow(g, i), OnlyFresh: r.OnLoss == Self}
}

// Mixer takes a weighted mean of an agent's value and its neighbours'.
type Mixer struct {
	Row       MixingRow
	OnlyFresh bool // a neighbour's value is used once, and not held
	FromZero  bool // the value held of a neighbour that has not been heard is zero, where all begin
	zeros     []float64
}

// Mix sets dst to own + Σwⱼ(latestⱼ − own). A neighbour of which there is no value
// to use, or that has been given up, leaves its weight to the agent.
func (m *Mixer) Mix(dst, own []float64, in *actor.Inbox) {
	if m.FromZero && m.zeros == nil {
		m.zeros = make([]float64, len(own))
	}
	copy(dst, own)
	links := Links{m.Row, m.zeros}
	links.over(in).Mix(dst, own, !m.OnlyFresh)
}
