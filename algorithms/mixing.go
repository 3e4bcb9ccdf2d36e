package algorithms

import (
	"errors"
	"fmt"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/channel/topology"
)

// This file is what the baselines share: they mix their neighbours' values by
// a matrix W whose rows sum to 1.

const (
	onlyAverages  = "average only"
	needsRounds   = "it needs every neighbour's value of the round before"
	reusesAndErrs = "reuses the last value, and ends on a wrong answer"
	reusesSlowly  = "reuses the last value; it closes in too slowly to be exact, with loss or without"
)

var errNotAverage = errors.New("it only averages numbers, and cannot minimise a cost; use --problem average")

// mixingRow is an agent's row of W, a weight for each link. The rest of 1 is its own.
type mixingRow []float64

// metropolisRow is agent i's row of the Metropolis matrix.
func metropolisRow(g *topology.Graph, i int) mixingRow {
	row := make(mixingRow, g.Degree(i))
	for link, j := range g.Neighbors(i) {
		row[link] = g.MetropolisWeight(i, j)
	}
	return row
}

// mix sets dst to own + Σwⱼ(latestⱼ − own). A neighbour that has not been heard
// yet, or has been given up, leaves its weight to the agent.
func (row mixingRow) mix(dst, own []float64, in *actor.Inbox) {
	copy(dst, own)
	for link, weight := range row {
		if in.Heard(link) && !in.Silent(link) {
			for k, theirs := range in.Latest(link, len(own)) {
				dst[k] += weight * (theirs - own[k])
			}
		}
	}
}

// descender is the state that the gradient methods have in common.
type descender struct {
	cost               problem.Cost
	row                mixingRow
	step               float64
	x, mixed, gradient []float64
}

func newDescender(s Setting, i int, step float64) descender {
	p := s.Consensus()
	return descender{
		cost: p.Costs[i], row: metropolisRow(s.Graph, i), step: step,
		x: make([]float64, p.Dim), mixed: make([]float64, p.Dim), gradient: make([]float64, p.Dim),
	}
}

func (d *descender) Estimate() []float64 { return d.x }

// largestCurvature is the Lipschitz constant L of the steepest agent's gradient.
func largestCurvature(p *problem.Consensus) float64 {
	largest := p.MaxCurvature
	for _, cost := range p.Costs {
		_, steepest := cost.Curvature()
		largest = max(largest, steepest)
	}
	return largest
}

// stableStep is (1 + λmin(W))/L, below which a mixing and a gradient step
// together are stable.
func stableStep(s Setting) float64 {
	lowest, _ := s.Graph.MetropolisRange()
	return (1 + lowest) / largestCurvature(s.Consensus())
}

func moveTo(what string, value float64) string {
	return fmt.Sprintf("%s: the default here is %.4g", what, value)
}
