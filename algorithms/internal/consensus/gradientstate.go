package consensus

import (
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
	"github.com/admmsim/admmsim/algorithms/problem"
)

// holdOnLoss is the default rule of the methods that mix by Metropolis weights.
var holdOnLoss = neighbor.MixingRule{OnLoss: neighbor.Hold}

// gradientState is the state that the gradient methods have in common.
type gradientState struct {
	cost               problem.Cost
	mixer              neighbor.Mixer
	step               float64
	x, mixed, gradient []float64
}

func newGradientState(s method.Setting, i int, step float64, mixer neighbor.Mixer) gradientState {
	p := s.Consensus()
	return gradientState{
		cost: s.Sampled(i), mixer: mixer, step: step,
		x: make([]float64, p.Dim), mixed: make([]float64, p.Dim), gradient: make([]float64, p.Dim),
	}
}

func (d *gradientState) Estimate() []float64 { return d.x }
