package consensus

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

var oreshkinEntry = method.Entry{
	Name: "oreshkin", Help: "Metropolis averaging, accelerated by one round of memory", Credit: "Oreshkin, Coates and Rabbat (2010)",
	New:     func() method.Method { return &oreshkin{MixingRule: holdOnLoss} },
	Problem: "average", Needs: onlyAverages, Schedulers: allButColor, Refusal: noTurns,
	OnLoss: "reuses the last value, and ends on a wrong answer or diverges",
}

type oreshkin struct {
	Alpha *float64 `param:"alpha" is:"nonnegative" auto:"the best for the graph's spectrum" help:"weight of the predictor, below 2; 0 is plain Metropolis averaging"`
	neighbor.MixingRule
}

func (m *oreshkin) Plan(s method.Setting) (method.Plan, error) {
	p := s.Consensus()
	warnIfOutOfStep(s, "oreshkin")
	// The theory needs W's second eigenvalue to be the largest in size. (I + W)/2 sees to that.
	share := 1.0
	lowest, second := s.Graph.MetropolisRange()
	if lowest < -second-1e-9 {
		share = 0.5
		second = (1 + second) / 2
	}
	if m.Alpha == nil {
		// The paper's optimum for θ = (−½, 0, 3/2), in a form that holds at λ₂ = 0.
		root := math.Sqrt(1 - second*second)
		m.Alpha = new(2 * (1 - root) / (1 + root))
	}
	return method.Plan{
		NewAgent: func(i int) actor.Agent {
			mixer, theta := m.Mixer(s.Graph, i), p.Values[i]
			floats.Scale(share, mixer.Row)
			return &memoryAgent{mixer: mixer, alpha: *m.Alpha, x: slices.Clone(theta), before: slices.Clone(theta), mixed: make([]float64, p.Dim)}
		},
		Advice: func() string { return "lower alpha, or use push-sum, which is exact under loss" },
	}, nil
}

// memoryAgent takes, with x⁻ its value of the round before,
//
//	x ← (1 + α/2)Wx − (α/2)x⁻
type memoryAgent struct {
	mixer            neighbor.Mixer
	alpha            float64
	x, before, mixed []float64
}

func (a *memoryAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	a.mixer.Mix(a.mixed, a.x, in)
	for k, mixed := range a.mixed {
		next := mixed + a.alpha/2*(mixed-a.before[k])
		a.before[k] = a.x[k]
		a.x[k] = next
	}
	out.Broadcast(a.x)
}

func (a *memoryAgent) Estimate() []float64 { return a.x }
