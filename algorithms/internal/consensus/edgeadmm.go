package consensus

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

var edgeADMMEntry = method.Entry{
	Name: "edge-admm", Help: "edge-based flexible ADMM: edges wake at random, and their ends step", Credit: "Wei and Ozdaglar (2013)",
	New:        func() method.Method { return &edgeADMM{P: 0.5} },
	Schedulers: []method.Scheduler{method.Sync}, Refusal: "both ends of an edge must wake in the same round",
	OnLoss: "the end that heard nothing leaves the edge as it is", Exact: true, Penalty: "rho",
}

type edgeADMM struct {
	Rho float64 `param:"rho" is:"positive" auto:"from the curvature and the graph's spectrum" help:"penalty"`
	P   float64 `param:"p" is:"probability,positive" help:"chance that an edge wakes in a round; 1 is tb-adm with c = rho/2"`
}

func (m *edgeADMM) Plan(s method.Setting) (method.Plan, error) {
	p := s.Consensus()
	method.Derive(&m.Rho, func() float64 { return 2 * defaultPenalty(s) })
	return method.Plan{NewAgent: func(i int) actor.Agent {
		degree := s.Graph.Degree(i)
		return &edgeAgent{
			local: newLocal(p, i, m.Rho*neighbor.DegreeWeight(degree)), rho: m.Rho,
			z: neighbor.PerLink(degree, p.Dim), u: neighbor.PerLink(degree, p.Dim), awake: make([]bool, degree),
			index: i, neighbors: s.Graph.Neighbors(i), chance: m.P, random: method.SharedRandom(s.Seed),
		}
	}}, nil
}

// edgeAgent is one end of its edges. When the edge (i, j) wakes, it takes
//
//	xᵢ  ← argmin f(y) + Σ(uᵢⱼ − ρzᵢⱼ)ᵀy + ρd/2‖y‖²
//	zᵢⱼ ← (xᵢ + xⱼ)/2 + (uᵢⱼ + uⱼᵢ)/(2ρ)
//	uᵢⱼ ← uᵢⱼ + ρ(xᵢ − zᵢⱼ)
//
// The last two need the message xⱼ + uⱼᵢ/ρ, so they open the next step.
type edgeAgent struct {
	local
	z, u        [][]float64
	awake       []bool
	rho, chance float64
	index       int
	neighbors   []int
	random      method.SharedRandom
}

func (a *edgeAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	clear(a.v)
	degree := 0
	for link, j := range a.neighbors {
		a.awake[link] = a.random.Uniform(in.Round(), a.index, j) < a.chance
		if in.Silent(link) {
			continue
		}
		z, u := a.z[link], a.u[link]
		if in.Fresh(link) {
			for k, theirs := range in.Latest(link, len(z)) {
				z[k] = (a.x[k] + u[k]/a.rho + theirs) / 2
				u[k] += a.rho * (a.x[k] - z[k])
			}
		}
		floats.Add(a.v, u)
		floats.AddScaled(a.v, -a.rho, z)
		degree++
	}
	if degree == 0 || slices.Contains(a.awake, true) {
		a.solveOver(degree, a.rho)
	}
	for link, awake := range a.awake {
		if awake {
			floats.AddScaledTo(out.Post(link, len(a.x)), a.x, 1/a.rho, a.u[link])
		}
	}
}
