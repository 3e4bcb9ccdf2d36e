package consensus

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

var pushPullEntry = method.Entry{
	Name: "push-pull", Help: "gradient tracking that pulls estimates and pushes gradients", Credit: "after Pu, Shi, Xu and Nedić (2021)",
	New:   func() method.Method { return &pushPull{} },
	Needs: onlySmooth, Schedulers: allButColor, Refusal: noTurns, Directed: true,
	OnLoss: "a share of the gradients is gone for good, and it ends on a wrong answer", Penalty: "step",
}

type pushPull struct {
	Step float64 `param:"step" is:"positive" auto:"from the curvature and the graph's spectrum" help:"step"`
}

func (m *pushPull) Plan(s method.Setting) (method.Plan, error) {
	warnIfOutOfStep(s, "push-pull")
	return planWithStep(s, &m.Step, trackingStep, func(i int) actor.Agent {
		return &pushPullAgent{newPuller(s, i, m.Step), neighbor.PushShares(s.Graph, i)}
	}), nil
}

// pushPullAgent mixes by a W whose rows sum to 1 and a C whose columns do. With γ the step it takes
//
//	x⁺ ← Wv
//	y  ← c₀y + Σcⱼŷⱼ + ∇f(x⁺) − ∇f(x)   over the messages that came
//	v  ← x⁺ − γy
//
// and sends v and y.
type pushPullAgent struct {
	puller
	shares neighbor.Shares
}

func (a *pushPullAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	dim := len(a.x)
	for link, share := range a.shares.In {
		if in.Fresh(link) {
			floats.AddScaled(a.y, share, in.Latest(link, 2*dim)[dim:])
		}
	}
	a.descend(in)
	out.Broadcast(a.v, a.y)
	floats.Scale(1-a.shares.Outflow(in), a.y)
}

// puller is all of push-pull but the way in which y is shared.
type puller struct {
	gradientState // its gradient is zero before the first step
	v, y          []float64
}

func newPuller(s method.Setting, i int, step float64) puller {
	dim, mixer := s.Consensus().Dim, neighbor.Mixer{Row: neighbor.PullRow(s.Graph, i), FromZero: true}
	return puller{newGradientState(s, i, step, mixer), make([]float64, dim), make([]float64, dim)}
}

// descend sets x and v, and adds the change of the gradient to y.
func (a *puller) descend(in *actor.Inbox) {
	a.mixer.Mix(a.x, a.v, in)
	floats.Sub(a.y, a.gradient)
	a.cost.Gradient(a.gradient, a.x)
	floats.Add(a.y, a.gradient)
	floats.AddScaledTo(a.v, a.x, -a.step, a.y)
}
