package consensus

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/phrase"
)

var ltADMMEntry = method.Entry{
	Name: "lt-admm", Help: "ADMM with local training: some gradient steps between exchanges", Credit: "after Ren, Bastianello, Johansson and Parisini (2025)",
	New:   func() method.Method { return &ltADMM{Inner: 5, Rho: 1} },
	Needs: onlySmooth, Schedulers: everyScheduler,
	OnLoss: "the link's variable stays as it is", Exact: true, Penalty: "step",
}

type ltADMM struct {
	Step  float64 `param:"step" is:"positive" auto:"from the curvature and the graph's spectrum" help:"step"`
	Inner int     `param:"inner" is:"positive" help:"gradient steps in a round"`
	Rho   float64 `param:"rho" is:"positive" help:"penalty"`
	Beta  float64 `param:"beta" is:"positive" auto:"1/(inner · rho · the largest degree)" help:"weight of the penalty's gradient"`
}

// maxInner keeps a step short enough that the run can be interrupted.
const maxInner = 100_000

func (m *ltADMM) Plan(s method.Setting) (method.Plan, error) {
	p := s.Consensus()
	if m.Inner > maxInner {
		return method.Plan{}, phrase.LimitError("inner", "the number of gradient steps in a round", maxInner)
	}
	inner, largestDegree := float64(m.Inner), 1
	for i := range s.Graph.Len() {
		largestDegree = max(largestDegree, s.Graph.Degree(i))
	}
	usualBeta := 1 / (inner * m.Rho * float64(largestDegree))
	method.Derive(&m.Beta, func() float64 { return usualBeta })
	usualStep := func(s method.Setting) float64 { return min(1/largestCurvature(p), balancedStep(s)/inner) }
	plan := planWithStep(s, &m.Step, usualStep, func(i int) actor.Agent {
		return &localTrainer{
			cost: s.Sampled(i), z: neighbor.NewWaves(m.Rho, 0.5, s.Graph.Degree(i), p.Dim),
			step: m.Step, beta: m.Beta, inner: m.Inner,
			x: make([]float64, p.Dim), q: make([]float64, p.Dim), gradient: make([]float64, p.Dim),
		}
	})
	if m.Beta > usualBeta && m.Step <= usualStep(s) {
		plan.Advice = func() string { return adviseDefault("lower beta", usualBeta) }
	}
	return plan, nil
}

// localTrainer takes, with d its degree and γ the step,
//
//	zⱼ ← (zⱼ + mⱼ)/2       for each message mⱼ that came
//	q  ← β(ρdx − Σzⱼ)
//	x  ← x − γ∇f(x) − q    inner times over
//
// and sends 2ρx − zⱼ on each link.
type localTrainer struct {
	cost           problem.Cost
	z              neighbor.Waves
	step, beta     float64
	inner          int
	x, q, gradient []float64
}

func (a *localTrainer) Step(in *actor.Inbox, out *actor.Outbox) {
	weight := a.z.Penalty * float64(a.z.Receive(in, a.q))
	floats.AddScaled(a.q, weight, a.x)
	floats.Scale(a.beta, a.q)
	for range a.inner {
		a.cost.Gradient(a.gradient, a.x)
		floats.AddScaled(a.x, -a.step, a.gradient)
		floats.Sub(a.x, a.q)
	}
	a.z.Send(in, out, a.x)
}

func (a *localTrainer) Estimate() []float64 { return a.x }
