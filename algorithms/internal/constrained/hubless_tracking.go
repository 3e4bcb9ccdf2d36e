package constrained

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

var trackingADMMEntry = hublessEntry(method.Entry{
	Name: "tracking-admm", Help: "parallel ADMM on a graph: agents track the violation by averaging", Credit: "Falsone et al. (2020)",
	New:    func() method.Method { return &trackingADMM{OnLoss: neighbor.Heal} },
	OnLoss: "the two ends of a link average what they think has flowed along it (heal)",
})

type trackingADMM struct {
	penaltyParam
	OnLoss string `param:"on-loss" is:"heal|hold|skip" help:"heal stays exact; hold reuses the last value, as published; skip leaves the link out for a round"`
}

func (m *trackingADMM) Plan(s method.Setting) (method.Plan, error) {
	// λ must not change faster than d is averaged, so ρ shrinks with the gap of (I + W)/2.
	_, second := s.Graph.MetropolisRange()
	p := m.prepare(s, 2/max(1-second, 1e-12))
	return method.Plan{Traits: method.RuleTraits(m.OnLoss), NewAgent: func(i int) actor.Agent {
		a := &violationTracker{
			hublessBlock: newHublessBlock(&p.Blocks[i], equalShare(p), proximalTerm{}, m.Rho), rho: m.Rho,
			row: neighbor.MetropolisRow(s.Graph, i), flows: neighbor.NewMultipliers(m.OnLoss, 0, s.Graph.Degree(i), len(p.B)),
			d: make([]float64, len(p.B)), outflow: make([]float64, len(p.B)),
			mixed: make([]float64, len(p.B)), unused: make([]float64, len(p.B)),
		}
		floats.Scale(0.5, a.row)                       // (I + W)/2 is positive semidefinite, as the theory asks
		a.flows.Links = neighbor.Links{Weights: a.row} // and nothing flows until the neighbour is heard
		return a
	}}, nil
}

// violationTracker is one agent of tracking ADMM. With δ = Σwⱼdⱼ and ℓ = Σwⱼλⱼ it takes
//
//	x⁺ ← argmin f(y) + ℓᵀAy + ρ/2‖A(y − x) + δ‖²
//	d ← δ + A(x⁺ − x),  λ ← ℓ + ρd
//
// The d must sum to the violation, and one lost message breaks that for good.
// So d is kept as Ax − b/n less the flows φⱼ += wⱼ(d − dⱼ) along the links,
// which is the same, and the flows heal as consensus multipliers do.
type violationTracker struct {
	hublessBlock
	rho               float64
	row               neighbor.MixingRow
	flows             neighbor.Multipliers
	d, outflow, mixed []float64
	unused            []float64 // takes the q that ascend also gives
}

func (a *violationTracker) Step(in *actor.Inbox, out *actor.Outbox) {
	size := a.flows.Size
	copy(a.mixed, a.lambda)
	a.flows.AscendAndKeep(in, a.d, a.unused) // what has flowed to a neighbour that is given up stays with it
	clear(a.outflow)
	for link, weight := range a.row {
		if in.Heard(link) && !in.Silent(link) {
			for k, theirs := range in.Latest(link, size+len(a.d))[size:] {
				a.mixed[k] += weight * (theirs - a.lambda[k])
			}
		}
		floats.Add(a.outflow, a.flows.Of(link))
	}
	a.price()
	a.block.Gradient(a.gradient, a.x, a.lambda)
	a.move(0)
	a.price()
	for link := range a.row {
		out.Send(link, a.d, a.flows.Of(link)[:size-len(a.d)], a.lambda)
	}
}

// price sets d and λ = ℓ + ρd for the present x.
func (a *violationTracker) price() {
	a.excess(a.d, a.outflow)
	floats.AddScaledTo(a.lambda, a.mixed, a.rho, a.d)
}
