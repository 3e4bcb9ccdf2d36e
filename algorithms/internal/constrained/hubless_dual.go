package constrained

import (
	"cmp"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/internal/block"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
	"github.com/admmsim/admmsim/algorithms/problem"
)

var dualConsensusADMMEntry = hublessEntry(method.Entry{
	Name: "dual-consensus-admm", Help: "consensus ADMM on the multiplier, over a graph", Credit: "Chang, Hong and Wang (2015)",
	New: func() method.Method { return &dualConsensusADMM{WaveRule: neighbor.WaveRule{OnLoss: neighbor.Wave}} },
})

type dualConsensusADMM struct {
	Rho float64 `param:"rho" is:"positive" auto:"from the blocks' curvature and the graph's spectrum" help:"penalty on the copies of the multiplier"`
	neighbor.WaveRule
	Inequalities string  `param:"inequalities" is:"multiplier|exact" auto:"multiplier, if the problem has any" help:"a block's local constraint Gx ≤ h gets a slack and a multiplier, or holds in every subproblem"`
	LocalWeight  float64 `param:"local-weight" is:"positive" auto:"1, under multiplier" help:"penalty on those local constraints, as a multiple of that on the coupling one"`
}

func (m *dualConsensusADMM) Plan(s method.Setting) (method.Plan, error) {
	return m.plan(s, func(*block.Block, float64) proximalTerm { return proximalTerm{} })
}

func (m *dualConsensusADMM) plan(s method.Setting, term func(b *block.Block, penalty float64) proximalTerm) (method.Plan, error) {
	if err := neighbor.CheckScheduler(s, m.OnLoss); err != nil {
		return method.Plan{}, err
	}
	neighbor.WarnOfHeal(s, m.OnLoss, neighbor.Wave)
	var primal penaltyParam
	p := primal.prepare(s, 1)
	// The dual's curvature is the inverse of the primal's; the rest is the consensus methods' rule.
	method.Derive(&m.Rho, func() float64 {
		spectrum := s.Graph.Spectrum()
		return 1 / (primal.Rho * cmp.Or(math.Sqrt(spectrum.Connectivity*spectrum.SignlessMax), 1))
	})
	blocks, limits, err := m.addSlacks(p)
	if err != nil {
		return method.Plan{}, err
	}
	return method.Plan{Traits: method.RuleTraits(m.OnLoss), NewAgent: func(i int) actor.Agent {
		degree := s.Graph.Degree(i)
		a := dualBlock{weight: 2 * m.Rho * neighbor.DegreeWeight(degree), dim: p.Blocks[i].Dim(), coupling: len(p.B)}
		a.term = term(blocks[i], 1/a.weight)
		a.hublessBlock = newHublessBlock(blocks[i], append(equalShare(p), limits[i]...), a.term, 1/a.weight)
		a.v = make([]float64, len(a.lambda))
		if m.OnLoss == neighbor.Wave {
			return &dualWaveAgent{a, neighbor.NewWaves(2*m.Rho, 0.5, degree, len(p.B))}
		}
		return &dualAgent{a, neighbor.NewMultipliers(m.OnLoss, m.Rho/2, degree, len(p.B))}
	}}, nil
}

// addSlacks returns the blocks that the agents work on, and for each the right-hand side of the rows that its A has gained.
func (m *dualConsensusADMM) addSlacks(p *problem.Coupled) (blocks []*block.Block, limits [][]float64, err error) {
	blocks, limits = make([]*block.Block, len(p.Blocks)), make([][]float64, len(p.Blocks))
	if m.Inequalities == "exact" && m.LocalWeight != 0 {
		return nil, nil, errors.New("local-weight is for inequalities=multiplier; leave one of them out")
	}
	for i := range p.Blocks {
		b := &p.Blocks[i]
		blocks[i] = b
		if len(b.G) > 0 && m.Inequalities != "exact" {
			m.Inequalities, m.LocalWeight = "multiplier", cmp.Or(m.LocalWeight, 1)
			blocks[i], limits[i] = b.WithSlacks(math.Sqrt(m.LocalWeight * cmp.Or(b.Gain(), 1)))
		}
	}
	return blocks, limits, nil
}

// dualBlock is one agent of dual consensus ADMM, which is TB-ADM on the dual
// problem. With d its degree, w = 2ρd and v = p − ρΣ(λ + λⱼ), it takes
//
//	x ← argmin f(y) + ‖Ay − b/n − v‖²/(2w)
//	λ ← (Ax − b/n − v)/w
//	p ← p + ρΣ(λ − λⱼ)
//
// Each line takes the values just computed, where the survey prints the old ones.
//
// Local constraints Gx + s = h, with s ≥ 0, are further rows of A whose multipliers the agent keeps to itself
// (Chang, 2016). There p = 0 and v = −wλ, so the lines above are one step of the method of multipliers.
type dualBlock struct {
	hublessBlock
	term          proximalTerm
	weight        float64
	v             []float64
	dim, coupling int // the unknowns before the slacks, and the rows before the local ones
}

// solve takes the first two lines.
func (a *dualBlock) solve() {
	a.price()
	a.block.Gradient(a.gradient, a.x, a.lambda)
	a.move(a.term.weight)
	a.price()
}

func (a *dualBlock) Estimate() []float64 { return a.x[:a.dim] }

// price sets λ for the present x.
func (a *dualBlock) price() {
	a.excess(a.lambda, a.v)
	floats.Scale(1/a.weight, a.lambda)
}

// dualWaveAgent is for on-loss=wave: v = −Σzⱼ, over [neighbor.Waves] with P = 2ρ and α = ½.
type dualWaveAgent struct {
	dualBlock
	waves neighbor.Waves
}

func (a *dualWaveAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	lambda, v := a.lambda[:a.coupling], a.v[:a.coupling]
	floats.ScaleTo(a.v, -a.weight, a.lambda) // for the local rows
	a.waves.Receive(in, v)
	// A neighbour that is given up keeps its part of the resource, the flow zⱼ − Pλ.
	for link := range in.Degree() {
		if in.Silent(link) {
			floats.Sub(v, a.waves.Of(link))
		}
	}
	a.waves.ShiftSilent(in, -1, lambda)
	a.solve()
	a.waves.ShiftSilent(in, 1, lambda)
	a.waves.Post(out, lambda)
}

// dualAgent keeps the published p, for hold, skip and heal.
type dualAgent struct {
	dualBlock
	duals neighbor.Multipliers
}

func (a *dualAgent) Step(in *actor.Inbox, out *actor.Outbox) {
	clear(a.v)
	v, lambda := a.v[:a.coupling], a.lambda[:a.coupling]
	a.duals.AscendAndKeep(in, lambda, v)
	for link := range in.Degree() {
		if in.Silent(link) {
			floats.Add(v, a.duals.Of(link)) // its part of the resource stays with it
		}
	}
	floats.Scale(2, a.v)
	floats.AddScaled(a.v, -a.weight, a.lambda)
	a.solve()
	a.duals.Send(out, lambda)
}
