package consensus

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
	"github.com/admmsim/admmsim/internal/trait"
)

var censoredADMMEntry = method.Entry{
	Name: "censored-admm", Help: "two-block ADMM that sends only what has changed enough (COCA)", Credit: "after Liu, Xu, Wu, Tian and Ling (2019)",
	New:        func() method.Method { return &censoredADMM{Threshold: 0.1} },
	Schedulers: []method.Scheduler{method.Sync, method.Free}, Refusal: "its agents skip messages, so they can neither wait for each other nor take turns",
	OnLoss: "takes it for one that was not sent, and ends on a wrong answer", Penalty: "c",
}

type censoredADMM struct {
	C         float64 `param:"c" is:"positive" auto:"from the curvature and the graph's spectrum" help:"penalty"`
	Threshold float64 `param:"threshold" is:"nonnegative" help:"the change that is worth sending, as a share of the first x; 0 sends all"`
	Decay     float64 `param:"decay" is:"positive" auto:"from the graph's spectrum" help:"each step multiplies the threshold by this, which is below 1"`
}

func (m *censoredADMM) Plan(s method.Setting) (method.Plan, error) {
	p := s.Consensus()
	warnIfOutOfStep(s, "censored-admm")
	method.Derive(&m.C, func() float64 { return defaultPenalty(s) })
	method.Derive(&m.Decay, func() float64 { return 1 - 0.4*math.Sqrt(neighbor.Gap(s.Graph)) })
	var traits trait.Method
	if m.Decay >= 1 && m.Threshold > 0 {
		traits.FallsSilent = "falls silent for good unless decay is below 1"
		s.Warn(fmt.Sprintf("decay=%g: censored-admm reaches the optimum only if the threshold shrinks, with decay below 1", m.Decay))
	}
	return method.Plan{Traits: traits, NewAgent: func(i int) actor.Agent {
		return &censoringAgent{
			local: newLocal(p, i, 2*m.C*neighbor.DegreeWeight(s.Graph.Degree(i))), c: m.C, threshold: m.Threshold, decay: m.Decay,
			lambda: make([]float64, p.Dim), told: make([]float64, p.Dim),
		}
	}}, nil
}

// censoringAgent remembers the last value t that it sent. In its step k it takes
//
//	λ ← λ + cΣ(t − x̂ⱼ)
//	x ← argmin f(y) + λᵀy + cΣ‖y − (t + x̂ⱼ)/2‖²
//
// and sends x only if ‖x − t‖ ≥ threshold·‖x of step 1‖·decayᵏ.
type censoringAgent struct {
	local
	c, threshold, decay float64
	begun               bool
	lambda, told        []float64
}

func (a *censoringAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	clear(a.v)
	degree := 0
	for link := range in.Degree() {
		if in.Silent(link) {
			continue
		}
		for k, theirs := range in.Latest(link, len(a.x)) {
			a.lambda[k] += a.c * (a.told[k] - theirs)
			a.v[k] -= a.c * (a.told[k] + theirs)
		}
		degree++
	}
	floats.Add(a.v, a.lambda)
	a.solveOver(degree, 2*a.c)
	if !a.begun {
		a.threshold *= floats.Norm(a.x, 2)
		a.begun = true
	}
	a.threshold *= a.decay
	if floats.Distance(a.x, a.told, 2) >= a.threshold {
		copy(a.told, a.x)
		out.Broadcast(a.x)
	}
}
