package problem

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// regression is a dataset on its way to becoming a problem:
//
//	min Σ loss(aᵀx, b) + l2‖x‖²/2 + l1‖x‖₁  within bounds
//
// The intercept is neither penalised nor bounded.
type regression struct {
	*dataset
	src   Source
	hands []rows // each agent's rows
	r     rows   // the R factor of all the rows
	fit   system // their plain least-squares problem

	loss   loss
	l2, l1 float64
	// weight is the loss's typical curvature on a row, for the default penalties of the methods.
	weight float64
}

// bounds is a box on the coefficients.
type bounds struct {
	Lower *float64 `param:"lower" help:"lower bound on every coefficient but the intercept, in the data's units"`
	Upper *float64 `param:"upper" help:"upper bound, likewise"`
}

func newRegression(src Source, s noisyShape, kind targetKind, how recipe) (*regression, error) {
	d, err := s.load(src, kind, how)
	if err != nil {
		return nil, err
	}
	g := &regression{dataset: d, src: src, hands: d.deal(src), loss: squaredLoss{}, weight: 1}
	g.r = reduce(d.rows, nil)
	g.fit, err = newSystem(g.r)
	return g, err
}

// problem gives each agent its rows and an equal share of the penalty.
func (g *regression) problem(box bounds) (Problem, error) {
	whole, err := g.penalty(box)
	if err != nil {
		return nil, err
	}
	n := len(g.hands)
	c := &Consensus{Dim: g.rows.dim, Costs: make([]Cost, n), Smooth: whole.smooth(), units: g.units}
	if whole.boxed() {
		c.limits = whole
	}
	shared := &objective{g.loss, whole.share(1, n)}
	costs := make([]rowCost, n)
	for i, hand := range g.hands {
		costs[i] = rowCost{shared, hand}
		c.Costs[i] = &costs[i]
	}
	if c.optimum, err = centralOptimum(&objective{g.loss, whole}, g.rows, g.r); err != nil {
		return nil, err
	}
	if c.optimum.flat != nil {
		// From zero, a smooth cost's agents never leave the span of the rows, so they reach the shortest optimum.
		// A damaged message can push them to another, which is no less right.
		if c.Smooth && len(c.optimum.flat) == len(g.fit.null) {
			g.src.notef("the columns are dependent (rank %d of %d), so the optimum is the shortest of many", c.Dim-len(g.fit.null), c.Dim)
		} else {
			g.src.notef("the optimum is not unique; one is reported, and the error leaves out the directions in which the others lie")
		}
	}
	c.optimumOf = func(gone []bool) (optimum, error) {
		left := remaining(costs, gone)
		data := rows{dim: c.Dim}
		for _, cost := range left {
			data.cells = append(data.cells, cost.rows.cells...)
		}
		return centralOptimum(&objective{shared.loss, whole.share(len(left), n)}, data, reduce(data, nil))
	}
	if c.MinCurvature, c.MaxCurvature, err = g.curvature(whole); err != nil {
		return nil, err
	}
	return c, nil
}

func (g *regression) penalty(box bounds) (*penalty, error) {
	lower, upper := math.Inf(-1), math.Inf(1)
	if box.Lower != nil {
		lower = *box.Lower
	}
	if box.Upper != nil {
		upper = *box.Upper
	}
	if lower > upper {
		return nil, fmt.Errorf("lower=%g is above upper=%g, so no coefficient fits; swap them", lower, upper)
	}
	if err := cmp.Or(checkMagnitude("lower", max(lower, 0)), checkMagnitude("upper", min(upper, 0)), checkMagnitude("l2", g.l2)); err != nil {
		return nil, err
	}
	p := noPenalty(g.rows.dim)
	for k := range g.units.features() {
		p.l2[k], p.l1[k] = g.l2, g.l1
		p.lower[k], p.upper[k] = lower*g.units.scale(k), upper*g.units.scale(k)
	}
	return p, nil
}

// curvature returns the extreme eigenvalues of (weight·AᵀA + diag(l2))/n, without those of A's null space.
func (g *regression) curvature(p *penalty) (lo, hi float64, err error) {
	rank := g.rows.dim - len(g.fit.null)
	if rank == 0 {
		return 1, 1, nil
	}
	l2 := floats.ScaleTo(make([]float64, len(p.l2)), 1/g.weight, p.l2)
	var svd mat.SVD
	if r := reduce(g.r, l2); !allFinite(r.cells) || !svd.Factorize(features(r), mat.SVDNone) {
		return 0, 0, errSVD
	}
	values := svd.Values(nil)
	scale := g.weight / float64(len(g.hands))
	hi = max(scale*values[0]*values[0], 1/maxMagnitude)
	lo = scale * values[rank-1] * values[rank-1]
	if ratio := hi / lo; ratio > 1e5 && g.src.Data.File != "" {
		remedy := "--exclude a column that nearly repeats others"
		if g.src.Data.Raw {
			remedy = "try without --raw"
		}
		g.src.notef("the problem is ill-conditioned (curvatures differ by a factor of %.1e), so runs may be slow; %s", ratio, remedy)
	}
	return max(lo, hi*flattest), hi, nil
}
