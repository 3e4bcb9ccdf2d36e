package algorithms

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/problem"
)

// The methods for min Σfᵢ(xᵢ) subject to ΣAᵢxᵢ = b whose blocks all step at once.
var jacobianEntries = []Entry{
	atOnce(Entry{
		Name: "proximal-jacobian-admm", Help: "all blocks at once, each held near its last value", Credit: "Deng et al. (2017)",
		New: func() Method { return &proximalJacobianADMM{dualStep: dualStep{1}} }, Problem: "dispatch", Takes: separableOnly, Exact: true,
	}),
	atOnce(Entry{
		Name: "corrected-jacobian-admm", Help: "all blocks at once, then a short step towards the answer", Credit: "He, Hou and Yuan (2015)",
		New: func() Method { return &correctedJacobianADMM{Gamma: 1.9} }, Problem: "dispatch", Takes: separableOnly, Exact: true,
	}),
	atOnce(Entry{
		Name: "adal", Help: "all blocks at once; a short primal step comes before the dual one", Credit: "Chatzipanagiotis, Dentcheva and Zavlanos (2015)",
		New: func() Method { return &adal{} }, Problem: "dispatch", Takes: separableOnly, Exact: true,
	}),
	atOnce(Entry{
		Name: "parallel-admm", Help: "all blocks at once, each answering for a share of the violation", Credit: "Bertsekas and Tsitsiklis (1989)",
		New: func() Method { return &parallelADMM{} }, Problem: "dispatch", Takes: separableOnly, Exact: true,
	}),
	atOnce(Entry{
		Name: "discounted-admm", Help: "proximal ADMM with a discounted multiplier; its error stops in proportion to the discount", Credit: "Yang et al. (2022)",
		New: func() Method { return &discountedADMM{Discount: 1e-4} }, Problem: "dispatch", Takes: separableOnly,
		OnLoss: dampsOnLoss + "; it ends as near the optimum as it does without loss",
	}),
	atOnce(Entry{
		Name: "parallel-splitting-admm", Help: "the splitting from which MB-ADM is derived", Credit: "Ling et al. (2012)",
		New: func() Method { return &parallelSplittingADMM{} }, Problem: "dispatch", Takes: separableOnly, Exact: true, Penalty: "beta",
	}),
}

// restrained is a Jacobian method whose Pᵢ is a multiple of AᵢᵀAᵢ.
type restrained struct {
	hubbed
	Prox *float64 `param:"prox" is:"nonnegative" auto:"just over the least that the theory allows: rho·(n − 1) at a dual step of 1" help:"each block adds prox/2·‖A(x − its last x)‖²"`
}

// group applies the bound of Deng et al., P > ρ(n/(2 − step) − 1)AᵀA, which the survey quotes for a step of 1.
func (m *restrained) group(s Setting, step float64) []group {
	if step >= 2 {
		step = 1 // no P is enough, and the caller has warned
	}
	return allAtOnce(s.Coupled(), above(s, "prox", &m.Prox, m.Rho*max(blockCount(s)/(2-step)-1, 0)))
}

// proximalJacobianADMM takes
//
//	xᵢ ← argmin L + prox/2‖Aᵢ(· − xᵢ)‖², all at once
//	λ ← λ + step·ρ(Ax − b)
type proximalJacobianADMM struct {
	restrained
	dualStep
}

func (m *proximalJacobianADMM) Plan(s Setting) (Plan, error) {
	if _, err := m.separable(s, blockCount(s)); err != nil {
		return Plan{}, err
	}
	below(s, "step", m.Step, 2)
	return m.wire(s, scheme{rho: m.Rho, groups: m.group(s, m.Step), finish: plainStep(m.Step)})
}

// correctedJacobianADMM takes, with w = (x, λ),
//
//	x̃ᵢ = argmin L, all at once,  λ̃ = λ + ρ(Ax̃ − b)
//	w ← w + α(w̃ − w)
type correctedJacobianADMM struct {
	hubbed
	Gamma float64 `param:"gamma" is:"positive" help:"the correction's step is gamma·(1 − √(n/(n + 1)))"`
}

func (m *correctedJacobianADMM) Plan(s Setting) (Plan, error) {
	n := blockCount(s)
	p, err := m.separable(s, 1)
	if err != nil {
		return Plan{}, err
	}
	below(s, "gamma", m.Gamma, 2)
	alpha := m.Gamma * (1 - math.Sqrt(n/(n+1)))
	return m.wire(s, scheme{rho: m.Rho, groups: allAtOnce(p, 0), finish: func(h *holder) {
		h.ascend(alpha, h.reports)
		h.accept(alpha)
	}})
}

// adal takes
//
//	x̂ᵢ = argmin L, all at once
//	x ← x + step·(x̂ − x)
//	λ ← λ + step·ρ(Ax − b)
type adal struct {
	hubbed
	Step float64 `param:"step" is:"positive" auto:"just under 1/q, where at most q blocks share a constraint" help:"primal and dual step"`
}

func (m *adal) Plan(s Setting) (Plan, error) {
	p, err := m.separable(s, 1)
	if err != nil {
		return Plan{}, err
	}
	longest := 1 / mostSharers(p)
	derive(&m.Step, func() float64 { return longest / margin })
	below(s, "step", m.Step, longest)
	return m.wire(s, scheme{rho: m.Rho, groups: allAtOnce(p, 0), finish: func(h *holder) {
		h.accept(m.Step)
		h.ascend(m.Step, h.held)
	}})
}

// mostSharers is the largest number of blocks that appear in one constraint.
func mostSharers(p *problem.Coupled) float64 {
	sharers := make([]float64, len(p.B))
	for _, b := range p.Blocks {
		for j, row := range b.A {
			if floats.Norm(row, math.Inf(1)) > 0 {
				sharers[j]++
			}
		}
	}
	return max(slices.Max(sharers), 1)
}

// parallelADMM takes, with d = (Ax − b)/n,
//
//	xᵢ ← argmin fᵢ + λᵀAᵢ· + ρ/2‖Aᵢ(· − xᵢ) + d‖²,  λ ← λ + ρd
//
// which is the proximal Jacobian method with the penalty ρ/n and the least P.
type parallelADMM struct{ hubbed }

func (m *parallelADMM) Plan(s Setting) (Plan, error) {
	p, err := m.separable(s, 1)
	if err != nil {
		return Plan{}, err
	}
	share := m.Rho / blockCount(s)
	return m.wire(s, scheme{rho: share, groups: allAtOnce(p, m.Rho-share), finish: plainStep(1)})
}

// discountedADMM is proximalJacobianADMM with λ ← (1 − discount)λ + ρ(Ax − b).
// It stops where Ax − b = discount·λ/ρ, and so short of the optimum.
type discountedADMM struct {
	restrained
	Discount float64 `param:"discount" is:"nonnegative" help:"share of the multiplier that is forgotten each round"`
}

func (m *discountedADMM) Plan(s Setting) (Plan, error) {
	if _, err := m.separable(s, blockCount(s)); err != nil {
		return Plan{}, err
	}
	below(s, "discount", m.Discount, 1)
	return m.wire(s, scheme{rho: m.Rho, groups: m.group(s, 1), finish: func(h *holder) {
		floats.Scale(1-h.pace*m.Discount, h.lambda)
		h.accept(1)
		h.ascend(1, h.held)
	}})
}

// parallelSplittingADMM takes, with q = λ + β(Ax − b),
//
//	xᵢ ← argmin fᵢ + qᵀAᵢ· + μ/2‖Aᵢ(· − xᵢ)‖²,  λ ← λ + β(Ax − b)
//
// which is the proximal Jacobian method with ρ = β and τ = μ − β.
type parallelSplittingADMM struct {
	Mu   float64 `param:"mu" is:"positive" auto:"just over n·beta" help:"proximal weight"`
	Beta float64 `param:"beta" is:"positive" auto:"just under mu/n, or from the blocks' curvature" help:"dual step"`
	hubRule
}

func (m *parallelSplittingADMM) Plan(s Setting) (Plan, error) {
	n := blockCount(s)
	derive(&m.Beta, func() float64 { return m.Mu / (margin * n) })
	dual := penalized{m.Beta}
	p, err := dual.separable(s, n)
	if err != nil {
		return Plan{}, err
	}
	m.Beta = dual.Rho
	derive(&m.Mu, func() float64 { return margin * n * m.Beta })
	below(s, "beta", m.Beta, m.Mu/n)
	return m.wire(s, scheme{rho: m.Beta, groups: allAtOnce(p, m.Mu-m.Beta), finish: plainStep(1)})
}
