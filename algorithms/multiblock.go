package algorithms

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/admmsim/admmsim/algorithms/problem"
)

// The methods for min Σfᵢ(xᵢ) subject to ΣAᵢxᵢ = b whose blocks, or groups of blocks, take turns.
var multiBlockEntries = []Entry{
	inTurns(Entry{
		Name: "gauss-seidel-admm", Help: "classic ADMM on many blocks, one after another; it can diverge", Credit: "Han and Yuan (2012)",
		New: func() Method { return &gaussSeidelADMM{} }, Problem: "qp", Takes: separableOnly, Exact: true,
	}),
	inTurns(Entry{
		Name: "semi-proximal-admm", Help: "three blocks in turn, each with a proximal term", Credit: "Li, Sun and Toh (2015)",
		New: func() Method { return &semiProximalADMM{dualStep: dualStep{1}} }, Problem: "three-block:curvature=1", Takes: separableOnly, Exact: true,
	}),
	inTurns(Entry{
		Name: "back-substitution-admm", Help: "blocks in turn, corrected by Gaussian back substitution", Credit: "He, Tao and Yuan (2012)",
		New: func() Method { return &backSubstitutionADMM{substitution: defaultSubstitution} }, Problem: "qp", Takes: separableOnly, Exact: true,
	}),
	inTurns(Entry{
		Name: "block-wise-admm", Help: "two groups in turn, the blocks of each at once", Credit: "He and Yuan (2015)",
		New: func() Method { return &blockWiseADMM{dualStep: dualStep{1}} }, Problem: "qp", Takes: separableOnly, Exact: true,
	}),
	inTurns(Entry{
		Name: "block-wise-symmetric-admm", Help: "block-wise ADMM with a dual step after each group", Credit: "Bai et al. (2018)",
		New: func() Method { return &blockWiseSymmetricADMM{twoSteps: defaultTwoSteps} }, Problem: "qp", Takes: separableOnly, Exact: true,
	}),
	inTurns(Entry{
		Name: "block-wise-back-substitution-admm", Help: "several groups in turn, corrected by Gaussian back substitution", Credit: "Fu et al. (2014)",
		New: func() Method { return &blockWiseBackADMM{substitution: defaultSubstitution} }, Problem: "qp", Takes: separableOnly, Exact: true,
	}),
}

func blockCount(s Setting) float64 { return float64(len(s.Coupled().Blocks)) }

// gaussSeidelADMM takes xᵢ ← argmin L for each i in turn, and then λ ← λ + ρ(Ax − b).
type gaussSeidelADMM struct{ hubbed }

func (m *gaussSeidelADMM) Plan(s Setting) (Plan, error) {
	p, err := m.separable(s, blockCount(s))
	if err != nil {
		return Plan{}, err
	}
	flat := 0
	for i := range p.Blocks {
		if curvature, _ := p.Blocks[i].Curvature(); curvature == 0 {
			flat++
		}
	}
	warnUnless(s, len(p.Blocks) < 3 || flat < 2, "%d of the blocks are not strongly convex, where the theory allows one", flat)
	plan, err := m.wire(s, scheme{rho: m.Rho, groups: oneByOne(p), finish: plainStep(1)})
	if m.OnLoss != hold && !s.Late {
		plan.Advice = func() string { return "lower rho if the blocks are strongly convex, or use back-substitution-admm" }
	}
	return plan, err
}

// evenProximal gives every block the same P.
type evenProximal struct {
	Prox *float64 `param:"prox" is:"nonnegative" auto:"rho times the largest ‖Aᵢ‖²" help:"each block adds prox/2·‖x − its last x‖²"`
}

func (m *evenProximal) term(p *problem.Coupled, rho float64) func(int) proximalTerm {
	var gain float64
	for i := range p.Blocks {
		gain = max(gain, p.Blocks[i].Gain())
	}
	m.Prox = cmp.Or(m.Prox, new(rho*gain))
	return func(int) proximalTerm { return proximalTerm{weight: *m.Prox} }
}

// semiProximalADMM takes
//
//	xᵢ ← argmin L + prox/2‖· − xᵢ‖², for each i in turn
//	λ ← λ + step·ρ(Ax − b)
type semiProximalADMM struct {
	hubbed
	dualStep
	evenProximal
}

func (m *semiProximalADMM) Plan(s Setting) (Plan, error) {
	p, err := m.separable(s, blockCount(s))
	if err != nil {
		return Plan{}, err
	}
	below(s, "step", m.Step, goldenRatio)
	if n := len(p.Blocks); n > 2 {
		curvature, _ := p.Blocks[1].Curvature()
		warnUnless(s, n == 3 && curvature > 0, "the theory is for three blocks, of which the second is strongly convex")
	}
	return m.wire(s, scheme{rho: m.Rho, groups: oneByOne(p), term: m.term(p, m.Rho), finish: plainStep(m.Step)})
}

// substitution takes the blocks' answers as a prediction, and corrects it.
type substitution struct {
	hubbed
	Alpha float64 `param:"alpha" is:"positive" help:"step of the correction"`
}

var defaultSubstitution = substitution{Alpha: 0.9}

func (m *substitution) plan(s Setting, groups []group) (Plan, error) {
	below(s, "alpha", m.Alpha, 1)
	var bases [][][]float64
	for i, b := range s.Coupled().Blocks {
		var svd mat.SVD
		if !svd.Factorize(mat.NewDense(len(b.A), b.Dim(), slices.Concat(b.A...)), mat.SVDThinU) {
			return Plan{}, fmt.Errorf("the range of block %d's matrix could not be computed; rescale it", i)
		}
		var u mat.Dense
		svd.UTo(&u)
		basis := make([][]float64, svd.Rank(1e-12))
		for k := range basis {
			basis[k] = mat.Col(nil, k, &u)
		}
		bases = append(bases, basis)
	}
	return m.wire(s, scheme{rho: m.Rho, groups: groups, finish: func(h *holder) {
		h.ascend(m.Alpha, h.reports)
		h.substituteBack(m.Alpha, bases)
	}})
}

// backSubstitutionADMM predicts ṽ = (x̃, λ̃) by a round of gaussSeidelADMM, and then
// solves P(v⁺ − v) = α(ṽ − v), where P is block upper triangular.
type backSubstitutionADMM struct{ substitution }

func (m *backSubstitutionADMM) Plan(s Setting) (Plan, error) {
	p, err := m.separable(s, blockCount(s))
	if err != nil {
		return Plan{}, err
	}
	return m.plan(s, oneByOne(p))
}

// twoGroups is the partition of the block-wise methods.
type twoGroups struct {
	hubbed
	First int      `param:"first" is:"positive" auto:"half, rounded up" help:"blocks in the first group"`
	ProxX *float64 `param:"prox-x" is:"nonnegative" auto:"just over rho times one less than the group's size" help:"each block of the first group adds prox-x/2·‖A(x − its last x)‖²"`
	ProxY *float64 `param:"prox-y" is:"nonnegative" auto:"likewise" help:"the same for the second group"`
}

func (m *twoGroups) groups(s Setting) ([]group, error) {
	p, err := m.separable(s, blockCount(s))
	if err != nil {
		return nil, err
	}
	n := len(p.Blocks)
	if m.First = cmp.Or(m.First, (n+1)/2); m.First > n {
		return nil, fmt.Errorf("first=%d: there are only %d blocks", m.First, n)
	}
	groups := []group{{m.First, above(s, "prox-x", &m.ProxX, float64(m.First-1)*m.Rho)}}
	if rest := n - m.First; rest > 0 {
		groups = append(groups, group{rest, above(s, "prox-y", &m.ProxY, float64(rest-1)*m.Rho)})
	}
	return groups, nil
}

// blockWiseADMM takes
//
//	xᵢ ← argmin L + τₓ/2‖Aᵢ(· − xᵢ)‖², all of the first group at once
//	yⱼ ← argmin L + τᵧ/2‖Bⱼ(· − yⱼ)‖², all of the second
//	λ ← λ + step·ρ(Ax + By − b)
type blockWiseADMM struct {
	twoGroups
	dualStep
}

func (m *blockWiseADMM) Plan(s Setting) (Plan, error) {
	groups, err := m.groups(s)
	if err != nil {
		return Plan{}, err
	}
	below(s, "step", m.Step, goldenRatio)
	return m.wire(s, scheme{rho: m.Rho, groups: groups, finish: plainStep(m.Step)})
}

// blockWiseSymmetricADMM has the groups of blockWiseADMM and the dual steps of symmetricADMM.
type blockWiseSymmetricADMM struct {
	twoGroups
	twoSteps
}

func (m *blockWiseSymmetricADMM) Plan(s Setting) (Plan, error) {
	groups, err := m.groups(s)
	if err != nil {
		return Plan{}, err
	}
	warnUnless(s, m.R+m.S > 0 && m.R <= 1 && m.R*m.R+m.S*m.S+m.R*m.S < m.R+m.S+1,
		"r=%g and s=%g do not meet r + s > 0, r ≤ 1 and r² + s² + rs < r + s + 1", m.R, m.S)
	return m.wire(s, m.symmetric(m.Rho, groups))
}

// blockWiseBackADMM departs from the survey's print in two ways. The triangular
// matrix has (ρ + τ)AᵢᵀAᵢ on its diagonal, block by block, as the subproblems do.
// And the first group is relaxed too, since its last values enter the next round.
type blockWiseBackADMM struct {
	substitution
	Groups int      `param:"groups" is:"positive" auto:"the square root of the number of blocks, rounded up" help:"groups, of near-equal size"`
	Prox   *float64 `param:"prox" is:"nonnegative" auto:"just over rho times one less than the largest group's size" help:"each block adds prox/2·‖A(x − its last x)‖²"`
}

func (m *blockWiseBackADMM) Plan(s Setting) (Plan, error) {
	p, err := m.separable(s, blockCount(s))
	if err != nil {
		return Plan{}, err
	}
	n := len(p.Blocks)
	if m.Groups = cmp.Or(m.Groups, int(math.Ceil(math.Sqrt(float64(n))))); m.Groups > n {
		return Plan{}, fmt.Errorf("groups=%d: there are only %d blocks", m.Groups, n)
	}
	tau := above(s, "prox", &m.Prox, float64((n-1)/m.Groups)*m.Rho)
	groups := make([]group, m.Groups)
	for k := range groups {
		groups[k] = group{(n + m.Groups - 1 - k) / m.Groups, tau}
	}
	return m.plan(s, groups)
}
