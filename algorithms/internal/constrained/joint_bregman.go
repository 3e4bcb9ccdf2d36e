package constrained

import (
	"cmp"
	"errors"

	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/problem"
)

var bregmanADMMEntry = inTurns(method.Entry{
	Name: "bregman-admm", Help: "coupled-admm with a Bregman distance on each block", Credit: "Wang, Cao and Xu (2018)",
	New: func() method.Method { return &bregmanADMM{} }, Problem: "sharing", Exact: true, Nonconvex: true,
})

// bregmanADMM takes, with Δ the Bregman distance of a convex function φ,
//
//	xᵢ ← argmin L + Δ(·, xᵢ), for each i in turn and then for y
//	λ ← λ + ρ(Ax + By − b)
//
// With M the Hessian of L in a block, the distances are those of
//
//	euclidean     φ = prox/2‖x‖²
//	mahalanobis   φ = prox/2‖x‖² − ½xᵀMx          which leaves a projected gradient step
//	entropy       φ = prox·Σxₖ log xₖ − ½xᵀMx     which leaves a multiplicative one
//
// The last two are not for y, which is solved exactly.
type bregmanADMM struct {
	hubParams
	Prox     *float64 `param:"prox" is:"nonnegative" auto:"under euclidean, rho times the largest ‖Aᵢ‖²; else just over the least that makes it a distance" help:"weight of the distance from a block's last x"`
	Distance string   `param:"distance" is:"euclidean|mahalanobis|entropy" auto:"euclidean" help:"euclidean solves each subproblem; mahalanobis makes it a projected gradient step, and entropy, on a simplex, a multiplicative one"`
}

func (m *bregmanADMM) Plan(s method.Setting) (method.Plan, error) {
	p := m.smoothLast(s)
	distances, err := m.distances(s, p)
	if err != nil {
		return method.Plan{}, err
	}
	return m.planScheme(s, scheme{rho: m.Rho, groups: oneByOne(p), proximal: distances, finish: plainStep(1)})
}

func (m *bregmanADMM) distances(s method.Setting, p *problem.Coupled) ([]proximalTerm, error) {
	m.Distance = cmp.Or(m.Distance, "euclidean")
	if m.Distance == "euclidean" {
		return euclidean(p, &m.Prox, m.Rho), nil
	}
	step := proximalTerm{linearizes: everyTerm, entropic: m.Distance == "entropy"}
	last := len(p.Blocks) - 1
	var least float64
	for i := range last {
		b := &p.Blocks[i]
		switch {
		case !step.entropic:
			joint, _ := gainAndRank(sideBySide(p.Blocks[i:i+1], jointRows))
			least = max(least, joint+curvatureBound(b, m.Rho))
		case b.Capacity() == 0:
			return nil, errors.New("distance=entropy needs every block but the last to lie on a simplex; try --problem routing")
		default:
			least = max(least, entropicCurvature(b, m.Rho))
		}
	}
	step.weight = defaultAbove(s, "prox", &m.Prox, least)
	if step.weight == 0 && last > 0 {
		return nil, errors.New("the step is 1/prox, so prox cannot be 0; raise it, or leave it out")
	}
	return append(forEvery(p, step)[:last], proximalTerm{}), nil
}
