package consensus

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

var dualAveragingEntry = method.Entry{
	Name: "dual-averaging", Help: "distributed dual averaging: the agents mix their sums of gradients", Credit: "Duchi, Agarwal and Wainwright (2012)",
	New:        func() method.Method { return &dualAveraging{MixingRule: holdOnLoss} },
	Schedulers: allButColor, Refusal: noTurns,
	OnLoss: reusesSlowly, Penalty: "step",
}

type dualAveraging struct {
	Step float64 `param:"step" is:"positive" auto:"the largest that is sure to be stable" help:"round k's step is step/√k"`
	neighbor.MixingRule
}

func (m *dualAveraging) Plan(s method.Setting) (method.Plan, error) {
	warnIfOutOfStep(s, "dual-averaging")
	return planWithStep(s, &m.Step, stableStep, func(i int) actor.Agent {
		return &dualAverager{newGradientState(s, i, m.Step, m.Mixer(s.Graph, i)), make([]float64, s.Consensus().Dim)}
	}), nil
}

// dualAverager takes in round k, for a cost with the smooth part g and the rest h,
//
//	z ← Wz + ∇g(x)
//	x ← argmin zᵀy + k·h(y) + ‖y‖²/(2aₖ)
//
// and sends z. Its estimate is x itself, not the running mean of the paper's bound.
type dualAverager struct {
	gradientState
	z []float64
}

func (a *dualAverager) Step(in *actor.Inbox, out *actor.Outbox) {
	k := float64(in.Round())
	step := a.step / math.Sqrt(k)
	a.mixer.Mix(a.mixed, a.z, in)
	a.cost.Gradient(a.gradient, a.x)
	floats.AddTo(a.z, a.mixed, a.gradient)
	floats.ScaleTo(a.x, -step, a.z)
	a.cost.Shrink(a.x, 1/(k*step))
	out.Broadcast(a.z)
}
