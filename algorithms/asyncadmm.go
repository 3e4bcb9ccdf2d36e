package algorithms

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
)

var asyncADMMEntry = Entry{
	Name: "async-admm", Help: "a master steps on the reports of some of its workers", Credit: "Zhang and Kwok (2014)",
	New:        func() Method { return &asyncADMM{} },
	Schedulers: []Scheduler{Async, Sync, Color}, Lockstep: []Scheduler{Sync, Color}, Hub: true,
	OnLoss: "waits for a resend; a report is the worker's whole state", Exact: true, Penalty: "rho",
}

type asyncADMM struct {
	Rho   float64 `param:"rho" is:"positive" auto:"from the curvature" help:"penalty"`
	Gamma float64 `param:"gamma" is:"nonnegative" help:"holds the master near its last value"`
}

func (m *asyncADMM) Plan(s Setting) (Plan, error) {
	p := s.Consensus()
	derive(&m.Rho, func() float64 { return meanCurvature(p) })
	return Plan{
		NewAgent: func(i int) actor.Agent {
			if i == s.Graph.Len() {
				return &master{rho: m.Rho, gamma: m.Gamma, x0: make([]float64, p.Dim), sum: make([]float64, p.Dim)}
			}
			return &worker{local: newLocal(p, i, m.Rho), lambda: make([]float64, p.Dim)}
		},
		Advice: func() string { return "lower the scheduler's tau, or raise gamma" },
	}, nil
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
//	x₀ ← (Σ(ρxᵢ + λᵢ) + γx₀) / (nρ + γ)
//
// and replies to those whose reports are new.
type master struct {
	rho, gamma float64
	x0, sum    []float64
}

func (m *master) Step(in *actor.Inbox, out *actor.Outbox) {
	dim, weight := len(m.x0), m.gamma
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
	}
	if weight > 0 {
		floats.ScaleTo(m.x0, 1/weight, m.sum)
	}
	for link := range in.Degree() {
		if in.Fresh(link) {
			out.Send(link, m.x0)
		}
	}
}

func (m *master) Estimate() []float64 { return m.x0 }
