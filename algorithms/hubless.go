package algorithms

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/problem"
)

// The methods for min Σfᵢ(xᵢ) subject to ΣAᵢxᵢ = b that run on the graph, each
// agent with its own copy of the multiplier.
var hublessEntries = []Entry{
	hublessEntry(Entry{
		Name: "tracking-admm", Help: "parallel ADMM on a graph: agents track the violation by averaging", Credit: "Falsone et al. (2020)",
		New:    func() Method { return &trackingADMM{lossRule: lossRule{heal}} },
		OnLoss: "the two ends of a link average what they think has flowed along it (heal)",
	}),
	hublessEntry(Entry{
		Name: "dual-consensus-admm", Help: "consensus ADMM on the multiplier, over a graph", Credit: "Chang, Hong and Wang (2015)",
		New: func() Method { return &dualConsensusADMM{lossRule: lossRule{heal}} },
	}),
	hublessEntry(Entry{
		Name: "inexact-dual-consensus-admm", Help: "dual consensus ADMM with a projected gradient step", Credit: "Chang, Hong and Wang (2015)",
		New:     func() Method { return &inexactDualADMM{dualConsensusADMM: dualConsensusADMM{lossRule: lossRule{heal}}} },
		Problem: "qp", // on dispatch's scalar blocks a gradient step is an exact solve
	}),
}

func hublessEntry(e Entry) Entry {
	e.Class, e.Problem, e.Takes = problem.ClassCoupled, cmp.Or(e.Problem, "dispatch"), separableOnly
	e.Schedulers = []Scheduler{Sync, Color, Async}
	e.OnLoss, e.Exact, e.Penalty = cmp.Or(e.OnLoss, healsOnLoss), true, "rho"
	return e
}

// shareholder is a block that answers for an equal share of b.
type shareholder struct {
	ownBlock
	share, lambda []float64
}

func newShareholder(p *problem.Coupled, i int, term proximalTerm, penalty float64) shareholder {
	share := floats.ScaleTo(make([]float64, len(p.B)), 1/float64(len(p.Blocks)), p.B)
	return shareholder{newOwnBlock(p, i, term, penalty), share, make([]float64, len(p.B))}
}

// excess sets dst to Aᵢxᵢ − b/n − less.
func (s *shareholder) excess(dst, less []float64) {
	for k := range dst {
		dst[k] = s.image[k] - s.share[k] - less[k]
	}
}

type trackingADMM struct {
	penalized
	lossRule
}

func (m *trackingADMM) Plan(s Setting) (Plan, error) {
	// λ must not outrun the averaging of d, so ρ shrinks with the gap of (I + W)/2.
	_, second := s.Graph.MetropolisRange()
	p, err := m.separable(s, 2/max(1-second, 1e-12))
	if err != nil {
		return Plan{}, err
	}
	return Plan{NewAgent: func(i int) actor.Agent {
		a := &violationTracker{
			shareholder: newShareholder(p, i, proximalTerm{}, m.Rho), rho: m.Rho,
			row: metropolisRow(s.Graph, i), flows: newMultipliers(m.lossRule, 0, s.Graph.Degree(i), len(p.B)),
		}
		floats.Scale(0.5, a.row) // (I + W)/2 is positive semidefinite, as the theory asks
		rows := perLink(4, len(p.B))
		a.d, a.outflow, a.mixed, a.unused = rows[0], rows[1], rows[2], rows[3]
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
	shareholder
	rho               float64
	row               mixingRow
	flows             multipliers
	d, outflow, mixed []float64
	unused            []float64 // takes the q that ascend also gives
}

func (a *violationTracker) Step(in *actor.Inbox, out *actor.Outbox) {
	size := a.flows.size
	copy(a.mixed, a.lambda)
	clear(a.outflow)
	for link, weight := range a.row {
		// What has flowed to a neighbour that is given up stays with it.
		if in.Heard(link) && !in.Silent(link) {
			a.flows.beta = weight
			a.flows.ascend(in, link, link+1, a.d, a.unused)
			for k, theirs := range in.Latest(link, size+len(a.d))[size:] {
				a.mixed[k] += weight * (theirs - a.lambda[k])
			}
		}
		floats.Add(a.outflow, a.flows.of(link))
	}
	a.price()
	a.block.Gradient(a.gradient, a.x, a.lambda)
	a.move(0)
	a.price()
	for link := range a.row {
		out.Send(link, a.d, a.flows.of(link)[:size-len(a.d)], a.lambda)
	}
}

// price sets d and λ = ℓ + ρd for the present x.
func (a *violationTracker) price() {
	a.excess(a.d, a.outflow)
	floats.AddScaledTo(a.lambda, a.mixed, a.rho, a.d)
}

type dualConsensusADMM struct {
	Rho float64 `param:"rho" is:"positive" auto:"from the blocks' curvature and the graph's spectrum" help:"penalty on the copies of the multiplier"`
	lossRule
}

func (m *dualConsensusADMM) Plan(s Setting) (Plan, error) {
	return m.plan(s, func(*problem.Block, float64) proximalTerm { return proximalTerm{} })
}

func (m *dualConsensusADMM) plan(s Setting, term func(b *problem.Block, penalty float64) proximalTerm) (Plan, error) {
	if err := m.checkScheduler(s); err != nil {
		return Plan{}, err
	}
	var primal penalized
	p, err := primal.separable(s, 1)
	if err != nil {
		return Plan{}, err
	}
	// The dual's curvature is the inverse of the primal's; the rest is DefaultPenalty's rule.
	derive(&m.Rho, func() float64 {
		spectrum := s.Graph.Spectrum()
		return 1 / (primal.Rho * cmp.Or(math.Sqrt(spectrum.Connectivity*spectrum.SignlessMax), 1))
	})
	return Plan{NewAgent: func(i int) actor.Agent {
		degree := s.Graph.Degree(i)
		a := &dualAgent{weight: 2 * m.Rho * anchored(degree), v: make([]float64, len(p.B))}
		a.term = term(&p.Blocks[i], 1/a.weight)
		a.shareholder = newShareholder(p, i, a.term, 1/a.weight)
		a.duals = newMultipliers(m.lossRule, m.Rho/2, degree, len(p.B))
		return a
	}}, nil
}

type inexactDualADMM struct {
	dualConsensusADMM
	Step float64 `param:"step" is:"positive" auto:"just under 1" help:"each block's step, as a multiple of 1 over its subproblem's largest curvature"`
}

func (m *inexactDualADMM) Plan(s Setting) (Plan, error) {
	derive(&m.Step, func() float64 { return 1 / margin })
	below(s, "step", m.Step, 1)
	return m.plan(s, func(b *problem.Block, penalty float64) proximalTerm {
		return proximalTerm{weight: steepness(b, penalty) / m.Step, linearizes: everyTerm}
	})
}

// dualAgent is one agent of dual consensus ADMM, which is TB-ADM on the dual
// problem. With d its degree, w = 2ρd and v = p − ρΣ(λ + λⱼ), it takes
//
//	x ← argmin f(y) + ‖Ay − b/n − v‖²/(2w)
//	λ ← (Ax − b/n − v)/w
//	p ← p + ρΣ(λ − λⱼ)
//
// Each line takes the values just computed, where the survey prints the old ones.
type dualAgent struct {
	shareholder
	term   proximalTerm
	duals  multipliers
	weight float64
	v      []float64
}

func (a *dualAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	clear(a.v)
	for link := range in.Degree() {
		if in.Silent(link) {
			floats.Add(a.v, a.duals.of(link)) // its part of the resource stays with it
		} else {
			a.duals.ascend(in, link, link+1, a.lambda, a.v)
		}
	}
	floats.Scale(2, a.v)
	floats.AddScaled(a.v, -a.weight, a.lambda)
	a.price()
	a.block.Gradient(a.gradient, a.x, a.lambda)
	a.move(a.term.weight)
	a.price()
	a.duals.send(out, in.Degree(), a.lambda)
}

// price sets λ for the present x.
func (a *dualAgent) price() {
	a.excess(a.lambda, a.v)
	floats.Scale(1/a.weight, a.lambda)
}
