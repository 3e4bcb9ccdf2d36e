package consensus

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/trait"
)

var asyncADMMEntry = method.Entry{
	Name: "async-admm", Help: "a master steps on the reports of some of its workers", Credit: "Zhang and Kwok (2014)",
	New:        func() method.Method { return &asyncADMM{} },
	Schedulers: []method.Scheduler{method.Async, method.Sync, method.Color}, Lockstep: []method.Scheduler{method.Sync, method.Color}, Hub: true,
	OnLoss: "waits for a resend; a report is the worker's whole state", Exact: true, Nonconvex: true, Penalty: "rho",
}

type asyncADMM struct {
	Rho   float64 `param:"rho" is:"positive" auto:"from the curvature" help:"penalty"`
	Gamma float64 `param:"gamma" is:"nonnegative" help:"holds the master near its last value"`
	localStepsParam
	regularizerParam
}

func (m *asyncADMM) Plan(s method.Setting) (method.Plan, error) {
	p, h := m.split(s.Consensus())
	deriveMasterPenalty(s, &m.Rho)
	p = m.workers(p)
	return method.Plan{
		Traits: trait.Method{TakesGradients: m.LocalSteps > 0},
		NewAgent: func(i int) actor.Agent {
			if i == s.Graph.Len() {
				return newMaster(p.Dim, m.Rho, m.Gamma, h)
			}
			return &worker{local: newSampledLocal(s, p, i, m.Rho), lambda: make([]float64, p.Dim)}
		},
		Advice: func() string { return "lower the scheduler's tau, or raise gamma" },
	}, nil
}

// regularizerParam is the parameter of the methods with a master that says who has h, the l1 penalty and the box.
type regularizerParam struct {
	Regularizer string `param:"regularizer" is:"workers|master" auto:"workers" help:"who has the l1 penalty and the bounds: each of the workers a share, or the master all"`
}

// split returns the problem that the workers solve and, if the master has h, a cost that holds one worker's share of it.
func (m *regularizerParam) split(p *problem.Consensus) (workers *problem.Consensus, h problem.Cost) {
	m.Regularizer = cmp.Or(m.Regularizer, "workers")
	if m.Regularizer == "workers" || p.Smooth {
		return p, nil
	}
	smooth := *p
	smooth.Costs = p.SmoothParts
	return &smooth, p.Costs[0]
}

// deriveMasterPenalty gives ρ its default, √(mM), and keeps it at twice the costs' steepest downward curvature μ
// or more. Above μ a worker's subproblem has one minimum. Above 2μ, what its step gains along
// such a direction outweighs what the multiplier's step adds to the augmented Lagrangian.
func deriveMasterPenalty(s method.Setting, rho *float64) {
	p := s.Consensus()
	var least float64
	if !p.Convex() {
		for _, cost := range p.Costs {
			lo, _ := cost.Curvature()
			least = max(least, -2*lo)
		}
	}
	method.Derive(rho, func() float64 { return max(p.TypicalCurvature(), least) })
	if *rho < least {
		s.Warn(fmt.Sprintf("rho=%.4g is below %.4g, twice the steepest downward curvature of any agent's cost; it runs, but nothing promises that it converges", *rho, least))
	}
}

// worker holds data. Given the master's x₀ it takes
//
//	x ← argmin f(x) + λᵀx + ρ/2‖x − x₀‖²
//	λ ← λ + ρ(x − x₀)
//
// and reports both.
type worker struct {
	local
	lambda []float64
}

func (w *worker) Step(in *actor.Inbox, out *actor.Outbox) {
	x0, rho := in.Latest(0, len(w.x)), w.weight
	floats.AddScaledTo(w.v, w.lambda, -rho, x0)
	w.solve(rho)
	for k := range w.lambda {
		w.lambda[k] += rho * (w.x[k] - x0[k])
	}
	out.Send(0, w.x, w.lambda)
}

// master takes, over the latest report of each of its n workers,
//
//	x₀ ← argmin h(y) + Σ(ρ/2‖xᵢ − y‖² − λᵢᵀy) + γ/2‖y − x₀‖²
//
// (Chang, Hong, Liao and Wang, 2016), and replies to those whose reports are new.
// That is the prox of h at (Σ(ρxᵢ + λᵢ) + γx₀) / (nρ + γ).
type master struct {
	rho, gamma float64
	share      problem.Cost // its Shrink is the prox of h/n; nil if the workers have h
	x0, sum    []float64
}

func newMaster(dim int, rho, gamma float64, share problem.Cost) *master {
	return &master{rho: rho, gamma: gamma, share: share, x0: make([]float64, dim), sum: make([]float64, dim)}
}

func (m *master) Step(in *actor.Inbox, out *actor.Outbox) {
	dim, weight, workers := len(m.x0), m.gamma, 0.0
	floats.ScaleTo(m.sum, m.gamma, m.x0)
	for link := range in.Degree() {
		if in.Silent(link) {
			continue
		}
		report := in.Latest(link, 2*dim)
		for k := range m.sum {
			m.sum[k] += m.rho*report[k] + report[dim+k]
		}
		weight += m.rho
		workers++
	}
	if weight > 0 {
		floats.ScaleTo(m.x0, 1/weight, m.sum)
	}
	if m.share != nil && workers > 0 {
		m.share.Shrink(m.x0, weight/workers) // a worker that is given up takes its share of h with it
	}
	for link := range in.Degree() {
		if in.Fresh(link) {
			out.Send(link, m.x0)
		}
	}
}

func (m *master) Estimate() []float64 { return m.x0 }
