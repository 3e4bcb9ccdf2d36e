package consensus

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/trait"
)

var admmTrackingEntry = method.Entry{
	Name: "admm-tracking-gradient", Help: "gradient descent on means that relaxed ADMM tracks",
	Credit: "after Carnevale, Bastianello, Notarstefano and Carli (2025)",
	New:    func() method.Method { return &admmTracking{Alpha: 0.9, Step: 0.3} },
	Needs:  onlySmooth, Schedulers: everyScheduler,
	OnLoss: "the link's variable stays as it is", Exact: true,
	Penalty: "delta", // sets the step of descent, which its default keeps the same for every step
}

type admmTracking struct {
	Step  float64 `param:"step" is:"positive" help:"the share of the way that x moves"`
	Delta float64 `param:"delta" is:"positive" auto:"from the curvature and the graph's spectrum, over step" help:"weight of the mean gradient; times step, it is the step of descent"`
	Rho   float64 `param:"rho" is:"positive" auto:"from the graph's spectrum" help:"penalty of the averaging"`
	Alpha float64 `param:"alpha" is:"positive,fraction" help:"relaxation of the averaging, below 1"`
}

func (m *admmTracking) Plan(s method.Setting) (method.Plan, error) {
	p := s.Consensus()
	method.Derive(&m.Delta, func() float64 { return primalDualStep(s) / m.Step })
	method.Derive(&m.Rho, func() float64 {
		spectrum := s.Graph.Spectrum()
		if spectrum.Connectivity <= 0 {
			return 1 // an agent alone does not use it
		}
		return 2 / math.Sqrt(spectrum.Connectivity*spectrum.SignlessMax)
	})
	plan := method.Plan{
		Traits: trait.Method{TakesGradients: true},
		NewAgent: func(i int) actor.Agent {
			return &admmTracker{
				cost: s.Sampled(i), z: neighbor.NewWaves(m.Rho, m.Alpha, s.Graph.Degree(i), 2*p.Dim), step: m.Step, delta: m.Delta,
				x: make([]float64, p.Dim), gradient: make([]float64, p.Dim), means: make([]float64, 2*p.Dim),
			}
		},
		Advice: func() string { return adviseDefault("lower delta", primalDualStep(s)/m.Step) },
	}
	switch {
	case m.Alpha >= 1:
		s.Warn(fmt.Sprintf("alpha=%g: admm-tracking-gradient is only known to converge for alpha below 1", m.Alpha))
		plan.Advice = func() string { return "lower alpha to below 1" }
	case m.Step > 1:
		plan.Advice = func() string { return "lower step to below 1" }
	}
	return plan, nil
}

// admmTracker has relaxed ADMM average x and ∇f(x) over the network, into a and b.
// With d its degree and γ the step, it takes
//
//	zⱼ     ← (1 − α)zⱼ + αmⱼ   for each message mⱼ that came
//	(a, b) ← ((x, ∇f(x)) + Σzⱼ)/(1 + ρd)
//	x      ← x + γ(a − δb − x)
//
// and sends 2ρ(a, b) − zⱼ on each link.
type admmTracker struct {
	cost        problem.Cost
	z           neighbor.Waves
	step, delta float64
	x, gradient []float64
	means       []float64 // a, then b
}

func (t *admmTracker) Step(in *actor.Inbox, out *actor.Outbox) {
	a, b := t.means[:len(t.x)], t.means[len(t.x):]
	weight := t.z.Penalty * float64(t.z.Receive(in, t.means))
	t.cost.Gradient(t.gradient, t.x)
	floats.SubTo(a, t.x, a)
	floats.SubTo(b, t.gradient, b)
	floats.Scale(1/(1+weight), t.means)
	for k, x := range t.x {
		t.x[k] += t.step * (a[k] - t.delta*b[k] - x)
	}
	t.z.Send(in, out, t.means)
}

func (t *admmTracker) Estimate() []float64 { return t.x }
