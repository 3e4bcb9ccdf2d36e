package algorithms

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/admmsim/admmsim/algorithms/problem"
)

// The methods for min g(x, y) + Σfᵢ(xᵢ) + h(y) subject to ΣAᵢxᵢ + By = b, where y is the last block.
var jointObjectiveEntries = []Entry{
	atOnce(Entry{
		Name: "majorized-admm", Help: "all blocks at once, on a separable bound above the coupled objective", Credit: "Lu et al. (2018)",
		New: func() Method { return &majorizedADMM{} }, Problem: "sharing", Exact: true,
	}),
	inTurns(Entry{
		Name: "coupled-admm", Help: "classic ADMM on a coupled objective, with a smooth last block", Credit: "Wang, Yin and Zeng (2019)",
		New: func() Method { return &coupledADMM{} }, Problem: "sharing", Exact: true,
	}),
	inTurns(Entry{
		Name: "flexible-coupled-admm", Help: "coupled-admm whose blocks are active at random", Credit: "Hong, Luo and Razaviyayn (2016)",
		New: func() Method { return &flexibleCoupledADMM{Active: 0.5} }, Problem: "sharing:joint=0", Exact: true,
		OnLoss: "a block with no new price sits out, and the multiplier waits for the last block (damp)",
	}),
	inTurns(Entry{
		Name: "bregman-admm", Help: "coupled-admm with a Bregman distance, here the Euclidean one, on each block", Credit: "Wang, Cao and Xu (2018)",
		New: func() Method { return &bregmanADMM{} }, Problem: "sharing", Exact: true,
	}),
	inTurns(Entry{
		Name: "proximal-linearized-admm", Help: "a plain prox for all blocks but the last at once, then a gradient step for the last", Credit: "Liu, Shen and Gu (2019)",
		New: func() Method { return &proximalLinearizedADMM{} }, Problem: "sharing", Exact: true,
	}),
}

// sideBySide joins one matrix of each block. It is nil if they have no rows.
func sideBySide(blocks []problem.Block, of func(problem.Block) [][]float64) *mat.Dense {
	var cells []float64
	rows := len(of(blocks[0]))
	if rows == 0 {
		return nil
	}
	for j := range rows {
		for _, b := range blocks {
			cells = append(cells, of(b)[j]...)
		}
	}
	return mat.NewDense(rows, len(cells)/rows, cells)
}

func constraintRows(b problem.Block) [][]float64 { return b.A }

func jointRows(b problem.Block) [][]float64 { return b.C }

// gainAndRank returns ‖m‖² and the rank.
func gainAndRank(m *mat.Dense) (gain float64, rank int) {
	var svd mat.SVD
	if m == nil || !svd.Factorize(m, mat.SVDNone) {
		return 0, 0
	}
	largest := svd.Values(nil)[0]
	return largest * largest, svd.Rank(1e-12)
}

// jointLipschitz is the Lipschitz constant of the coupled term's gradient.
func jointLipschitz(p *problem.Coupled) float64 {
	gain, _ := gainAndRank(sideBySide(p.Blocks, jointRows))
	return gain
}

// smoothLast returns the problem of a method that leans on its last block.
func (m *penalized) smoothLast(s Setting) *problem.Coupled {
	p := s.Coupled()
	last := p.Blocks[len(p.Blocks)-1:]
	_, rank := gainAndRank(sideBySide(last, constraintRows))
	_, whole := gainAndRank(sideBySide(p.Blocks, constraintRows))
	warnUnless(s, last[0].Smooth() && rank == whole && rank == last[0].Dim(),
		"the last block should be smooth and unbounded, and its matrix should have full column rank and span the others'")
	derive(&m.Rho, func() float64 { return p.Penalty / blockCount(s) })
	return p
}

// majorizedADMM uses the proximal gradient surrogate ĝ = ∇g(x)ᵀ(· − x) + lipschitz/2‖· − x‖²:
//
//	xᵢ ← argmin L with ĝ for g, + prox/2‖Aᵢ(· − xᵢ)‖², all at once
//	λ ← λ + ρ(Ax − b)
//
// The survey's box has prox = 0, and blocks that step at once can then diverge.
type majorizedADMM struct {
	restrained
	Lipschitz *float64 `param:"lipschitz" is:"nonnegative" auto:"just over ‖C‖², the coupled term's curvature" help:"curvature of the bound on the coupled term"`
}

func (m *majorizedADMM) Plan(s Setting) (Plan, error) {
	p := s.Coupled()
	derive(&m.Rho, func() float64 { return p.Penalty / blockCount(s) })
	bound := proximalTerm{weight: above(s, "lipschitz", &m.Lipschitz, jointLipschitz(p)), linearizes: jointTerm}
	return m.wire(s, scheme{rho: m.Rho, groups: m.group(s, 1), term: func(int) proximalTerm { return bound }, finish: plainStep(1)})
}

// coupledADMM is gaussSeidelADMM with the coupled term in L. Its smooth last block makes it converge.
type coupledADMM struct{ hubbed }

func (m *coupledADMM) Plan(s Setting) (Plan, error) {
	p := m.smoothLast(s)
	return m.wire(s, scheme{rho: m.Rho, groups: oneByOne(p), finish: plainStep(1)})
}

// flexibleCoupledADMM moves λ only when y has moved, which keeps Bᵀλ = −∇h(y) as
// the proof needs. The survey's box moves it in every round.
type flexibleCoupledADMM struct {
	hubbed
	Active float64 `param:"active" is:"probability" help:"chance that a block steps in a round"`
}

func (m *flexibleCoupledADMM) Plan(s Setting) (Plan, error) {
	p := m.smoothLast(s)
	warnUnless(s, m.Active > 0, "at active=0 no block ever steps")
	warnUnless(s, len(p.D) == 0, "the theory is for an objective with no coupled term beside the last block's")
	return m.wire(s, scheme{rho: m.Rho, groups: oneByOne(p), idle: 1 - m.Active, finish: func(h *holder) {
		if h.accept(1); h.lastSpoke {
			h.pace = 1 // a block that sits out is no fault here
			h.ascend(1, h.held)
		}
	}})
}

// bregmanADMM takes
//
//	xᵢ ← argmin L + prox/2‖· − xᵢ‖², for each i in turn and then for y
//	λ ← λ + ρ(Ax + By − b)
type bregmanADMM struct {
	hubbed
	evenProximal
}

func (m *bregmanADMM) Plan(s Setting) (Plan, error) {
	p := m.smoothLast(s)
	return m.wire(s, scheme{rho: m.Rho, groups: oneByOne(p), term: m.term(p, m.Rho), finish: plainStep(1)})
}

// proximalLinearizedADMM takes, with lᵢ the gradient of L − fᵢ in xᵢ,
//
//	xᵢ ← argmin fᵢ + lᵢᵀ· + τₓ/2‖· − xᵢ‖², all at once
//	y ← y − ∇ᵧL/τᵧ
//	λ ← λ + ρ(Ax + By − b)
type proximalLinearizedADMM struct {
	hubbed
	ProxX *float64 `param:"prox-x" is:"positive" auto:"just over the curvature of what is linearized" help:"each block but the last adds prox-x/2·‖x − its last x‖²"`
	ProxY *float64 `param:"prox-y" is:"positive" auto:"likewise" help:"the last block's step is 1/prox-y"`
}

func (m *proximalLinearizedADMM) Plan(s Setting) (Plan, error) {
	p := m.smoothLast(s)
	last := len(p.Blocks) - 1
	if last == 0 {
		return Plan{}, errors.New("it needs at least two blocks; raise --agents")
	}
	gain, _ := gainAndRank(sideBySide(p.Blocks[:last], constraintRows))
	joint := jointLipschitz(p)
	x := above(s, "prox-x", &m.ProxX, joint+m.Rho*gain)
	y := above(s, "prox-y", &m.ProxY, joint+steepness(&p.Blocks[last], m.Rho))
	proximal := slices.Repeat([]proximalTerm{{weight: x, linearizes: jointTerm | penaltyTerm}}, last)
	proximal = append(proximal, proximalTerm{weight: y, linearizes: everyTerm})
	return m.wire(s, scheme{rho: m.Rho, groups: []group{{size: last}, {size: 1}}, term: func(i int) proximalTerm { return proximal[i] }, finish: plainStep(1)})
}
