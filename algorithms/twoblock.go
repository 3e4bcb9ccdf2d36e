package algorithms

import (
	"cmp"
	"fmt"
	"math"

	"github.com/admmsim/admmsim/algorithms/problem"
)

// The methods for min f(x) + g(y) subject to Ax + By = b.
var twoBlockEntries = []Entry{
	twoBlockEntry(Entry{
		Name: "classic-admm", Help: "two blocks in turn, then the multiplier", Credit: "Gabay and Mercier (1976)",
		New: func() Method { return &classicADMM{dualStep: dualStep{1}} }, Exact: true,
	}),
	twoBlockEntry(Entry{
		Name: "symmetric-admm", Help: "a dual step after each of the two blocks", Credit: "He, Ma and Yuan (2016)",
		New: func() Method { return &symmetricADMM{twoSteps: defaultTwoSteps} }, Exact: true,
	}),
	twoBlockEntry(Entry{
		Name: "fast-admm", Help: "classic ADMM with Nesterov's extrapolation, for strongly convex blocks", Credit: "Goldstein et al. (2014)",
		New: func() Method { return &fastADMM{} }, Problem: "two-block-lasso:l2=20",
		OnLoss: dampsOnLoss + "; the momentum starts again", Exact: true,
	}),
	twoBlockEntry(Entry{
		Name: "generalized-admm", Help: "classic ADMM with a proximal term on each block", Credit: "Deng and Yin (2016)",
		New: func() Method { return &generalizedADMM{dualStep: dualStep{1}} }, Exact: true,
	}),
	twoBlockEntry(Entry{
		Name: "linearized-admm", Help: "a projected gradient step in place of each subproblem", Credit: "Gao, Jiang and Zhang (2018)",
		New: func() Method { return &linearizedADMM{} }, Exact: true,
	}),
	twoBlockEntry(Entry{
		Name: "stochastic-admm", Help: "linearized ADMM on noisy gradients; with its shrinking step it only nears the optimum", Credit: "Ouyang et al. (2013)",
		New:    func() Method { return &stochasticADMM{Noise: 1, Decay: 0.5} },
		OnLoss: dampsOnLoss + "; it closes in too slowly to be exact, with loss or without",
	}),
}

func twoBlockEntry(e Entry) Entry {
	e.Problem, e.Takes = cmp.Or(e.Problem, "two-block-lasso"), separableOnly+" and two blocks"
	return inTurns(e)
}

func (m *penalized) twoBlocks(s Setting) (*problem.Coupled, error) {
	if n := len(s.Coupled().Blocks); n != 2 {
		return nil, fmt.Errorf("it takes two blocks, and the problem has %d; use --agents 2, or block-wise-admm", n)
	}
	return m.separable(s, 1)
}

type dualStep struct {
	Step float64 `param:"step" is:"positive" help:"dual step, as a multiple of rho"`
}

// classicADMM takes
//
//	x ← argmin L(·, y, λ)
//	y ← argmin L(x, ·, λ)
//	λ ← λ + step·ρ(Ax + By − b)
type classicADMM struct {
	hubbed
	dualStep
}

func (m *classicADMM) Plan(s Setting) (Plan, error) {
	p, err := m.twoBlocks(s)
	if err != nil {
		return Plan{}, err
	}
	below(s, "step", m.Step, goldenRatio)
	return m.wire(s, scheme{rho: m.Rho, groups: oneByOne(p), finish: plainStep(m.Step)})
}

type twoSteps struct {
	R float64 `param:"r" help:"dual step after the first group, as a multiple of rho"`
	S float64 `param:"s" help:"dual step after the second"`
}

var defaultTwoSteps = twoSteps{R: 0.5, S: 1}

// symmetric takes a dual step after each group. The second group sees the
// half-updated λ, which the survey's two-block box misprints as the old one.
func (m twoSteps) symmetric(rho float64, groups []group) scheme {
	return scheme{rho: rho, groups: groups, halfStep: m.R, finish: func(h *holder) {
		h.acceptFirst(groups[0].size, 1)
		h.ascend(m.R, h.held)
		h.accept(1)
		h.ascend(m.S, h.held)
	}}
}

// symmetricADMM takes
//
//	x ← argmin L(·, y, λ),  λ ← λ + rρ(Ax + By − b)
//	y ← argmin L(x, ·, λ),  λ ← λ + sρ(Ax + By − b)
type symmetricADMM struct {
	hubbed
	twoSteps
}

func (m *symmetricADMM) Plan(s Setting) (Plan, error) {
	p, err := m.twoBlocks(s)
	if err != nil {
		return Plan{}, err
	}
	warnUnless(s, m.S > 0 && m.R+m.S > 0 && math.Abs(m.R) < min(1, 1+m.S-m.S*m.S),
		"r=%g and s=%g do not meet s > 0, r + s > 0 and |r| < min(1, 1 + s − s²)", m.R, m.S)
	return m.wire(s, m.symmetric(m.Rho, oneByOne(p)))
}

// fastADMM takes a round of classic ADMM from (ŷ, λ̂), and extrapolates those anew from (y, λ).
type fastADMM struct{ hubbed }

func (m *fastADMM) Plan(s Setting) (Plan, error) {
	given := m.Rho
	p, err := m.twoBlocks(s)
	if err != nil {
		return Plan{}, err
	}
	x, y := &p.Blocks[0], &p.Blocks[1]
	f, _ := x.Curvature()
	g, _ := y.Curvature()
	warnUnless(s, f > 0 && g > 0 && y.Smooth(), "both blocks should be strongly convex, and the second quadratic with no bounds")
	// Goldstein et al. prove their rate for ρ³ ≤ σ_f·σ_g²/(‖A‖²‖B‖⁴).
	if most := math.Cbrt(f / x.Gain() * (g / y.Gain()) * (g / y.Gain())); most > 0 && !math.IsInf(most, 0) {
		m.Rho = cmp.Or(given, most/margin)
		below(s, "rho", m.Rho, most)
	}
	return m.wire(s, scheme{rho: m.Rho, groups: oneByOne(p), finish: func(h *holder) {
		h.accept(1)
		h.ascend(1, h.held)
		h.extrapolate()
	}})
}

// generalizedADMM takes
//
//	x ← argmin L(·, y, λ) + ½‖· − x‖²_P
//	y ← argmin L(x, ·, λ) + ½‖· − y‖²_Q
//	λ ← λ + step·ρ(Ax + By − b)
type generalizedADMM struct {
	hubbed
	dualStep
	P         *float64 `param:"p" is:"nonnegative" auto:"just over rho·‖A‖²" help:"the first block's proximal matrix is p·I"`
	Q         *float64 `param:"q" is:"nonnegative" auto:"just over rho·‖B‖²" help:"the second block's is q·I"`
	Linearize bool     `param:"linearize" help:"take rho·AᵀA and rho·BᵀB off them, which leaves each block a plain prox"`
}

func (m *generalizedADMM) Plan(s Setting) (Plan, error) {
	p, err := m.twoBlocks(s)
	if err != nil {
		return Plan{}, err
	}
	below(s, "step", m.Step, goldenRatio)
	var proximal [2]proximalTerm
	for i, weight := range []**float64{&m.P, &m.Q} {
		name, least := []string{"p", "q"}[i], m.Rho*p.Blocks[i].Gain()
		*weight = cmp.Or(*weight, new(margin*least))
		if proximal[i].weight = **weight; m.Linearize {
			if curvature, _ := p.Blocks[i].Curvature(); curvature+**weight == 0 {
				return Plan{}, fmt.Errorf("with linearize, %s=0 leaves a subproblem with no minimum; raise it", name)
			}
			proximal[i] = proximalTerm{weight: above(s, name, weight, least), linearizes: penaltyTerm}
		}
	}
	return m.wire(s, scheme{rho: m.Rho, groups: oneByOne(p), term: func(i int) proximalTerm { return proximal[i] }, finish: plainStep(m.Step)})
}

// linearizedADMM takes, with [·] the prox of a block's bounds and l1 term,
//
//	x ← [x − α∇ₓL(x, y, λ)]
//	y ← [y − β∇ᵧL(x, y, λ)]
//	λ ← λ + ρ(Ax + By − b)
type linearizedADMM struct {
	hubbed
	Alpha float64 `param:"alpha" is:"positive" auto:"just under 1/(L + rho·‖A‖²), L being the block's largest curvature" help:"the first block's step"`
	Beta  float64 `param:"beta" is:"positive" auto:"likewise" help:"the second block's step"`
}

func (m *linearizedADMM) Plan(s Setting) (Plan, error) { return m.plan(s, 0, 0) }

func (m *linearizedADMM) plan(s Setting, noise, decay float64) (Plan, error) {
	p, err := m.twoBlocks(s)
	if err != nil {
		return Plan{}, err
	}
	var proximal [2]proximalTerm
	for i, step := range []*float64{&m.Alpha, &m.Beta} {
		longest := 1 / steepness(&p.Blocks[i], m.Rho)
		derive(step, func() float64 { return longest / margin })
		below(s, []string{"alpha", "beta"}[i], *step, longest)
		proximal[i] = proximalTerm{weight: 1 / *step, linearizes: everyTerm, noise: noise, decay: decay}
	}
	return m.wire(s, scheme{rho: m.Rho, groups: oneByOne(p), term: func(i int) proximalTerm { return proximal[i] }, finish: plainStep(1)})
}

// steepness bounds the curvature of f(x) + penalty/2‖Ax‖².
func steepness(b *problem.Block, penalty float64) float64 {
	_, curvature := b.Curvature()
	return curvature + penalty*b.Gain()
}

// stochasticADMM is linearizedADMM with noise in the gradients, and α and β divided by k^decay.
type stochasticADMM struct {
	linearizedADMM
	Noise float64 `param:"noise" is:"nonnegative" help:"standard deviation of the noise in each entry of a gradient"`
	Decay float64 `param:"decay" is:"nonnegative" help:"in round k the steps are divided by k to this power"`
}

func (m *stochasticADMM) Plan(s Setting) (Plan, error) {
	warnUnless(s, m.Decay <= 1 && (m.Decay > 0 || m.Noise == 0), "decay=%g is not above 0 and at most 1", m.Decay)
	return m.plan(s, m.Noise, m.Decay)
}
