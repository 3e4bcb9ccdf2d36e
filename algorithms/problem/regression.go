package problem

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/solver"
	"github.com/admmsim/admmsim/internal/capacity"
	"github.com/admmsim/admmsim/internal/input/data"
)

// regression is a dataset on its way to becoming a problem:
//
//	min Σ loss(aᵀx, b) + l2‖x‖²/2 + l1‖x‖₁  within bounds
//
// The intercept is neither penalised nor bounded.
type regression struct {
	*dataset
	src    Source
	shares []dense.Rows // each agent's rows
	r      dense.Rows   // the R factor of all the rows
	fit    dense.System // their plain least-squares problem

	// matrixFree is true of softmax, and of a regression too large for r and fit.
	matrixFree bool

	loss   cost.Loss
	robust bool // the loss resists outliers
	l2, l1 float64
	// weight is the loss's typical curvature on a row, for the default penalties of the methods.
	weight float64
}

// bounds is a box on the coefficients.
type bounds struct {
	Lower *float64 `param:"lower" help:"lower bound on every coefficient but the intercept, in the data's units"`
	Upper *float64 `param:"upper" help:"upper bound, likewise"`
}

// allowsMatrixFree reports whether a regression with this ridge and these bounds can be solved by products with its rows.
func (b bounds) allowsMatrixFree(l2 float64) bool { return l2 > 0 && b == bounds{} }

func newRegression(src Source, s noisyShape, kind data.TargetKind, how synthesis) (*regression, error) {
	d, err := s.load(src, kind, how)
	if err != nil {
		return nil, err
	}
	if kind == data.TargetNumber && d.units.sd != nil {
		d.centerTarget(how.robust)
	}
	g := &regression{dataset: d, src: src, robust: how.robust, loss: cost.Squared{}, weight: 1}
	g.matrixFree = kind == data.TargetClass || !capacity.Dense(src.Agents, d.rows.Dim)
	if g.shares, err = d.deal(src); err != nil || g.matrixFree {
		return g, err
	}
	g.r = dense.Reduce(d.rows)
	g.fit, err = dense.NewSystem(g.r)
	return g, err
}

// consensus gives each agent its rows and an equal share of the penalty.
func (g *regression) consensus(whole *solver.Penalty) (*Consensus, []cost.Regression) {
	n := len(g.shares)
	c := &Consensus{Dim: g.rows.Dim, Costs: make([]Cost, n), Smooth: whole.Smooth(), units: g.units, penalty: whole, leastSquares: g.fit.Solve()}
	g.describeRows(c)
	if whole.Boxed() {
		c.box = whole
	}
	shared := &cost.Objective{Loss: g.loss, Penalty: whole.Share(1, n)}
	smooth := &cost.Objective{Loss: g.loss, Penalty: solver.NoPenalty(c.Dim)}
	smooth.Penalty.L2 = shared.Penalty.L2
	costs := make([]cost.Regression, n)
	for i, share := range g.shares {
		costs[i] = cost.NewRegression(shared, share)
		c.Costs[i] = &costs[i]
		if !c.Smooth {
			c.SmoothParts = append(c.SmoothParts, new(cost.NewRegression(smooth, share)))
		}
	}
	return c, costs
}

// problem is consensus with the central optimum.
func (g *regression) problem(box bounds) (Problem, error) {
	if g.matrixFree {
		return g.linearProblem()
	}
	whole, err := g.penalty(box)
	if err != nil {
		return nil, err
	}
	n := len(g.shares)
	c, costs := g.consensus(whole)
	if c.optimum, err = cost.CentralOptimum(&cost.Objective{Loss: g.loss, Penalty: whole}, g.rows, g.r); err != nil {
		return nil, err
	}
	if c.optimum.Flat != nil {
		// From zero, a smooth cost's agents never leave the span of the rows, so they reach the shortest optimum.
		// A damaged message can push them to another, which is no less right.
		if c.Smooth && len(c.optimum.Flat) == len(g.fit.Null) {
			g.src.notef("the columns are dependent (rank %d of %d), so the optimum is the shortest of many", c.Dim-len(g.fit.Null), c.Dim)
		} else {
			g.src.notef("the optimum is not unique; one is reported, and the error leaves out the directions in which the others lie")
		}
	}
	c.optimumOf = func(gone []bool) (cost.Optimum, error) {
		left := remaining(costs, gone)
		data := dense.Rows{Dim: c.Dim}
		for _, kept := range left {
			data.Cells = append(data.Cells, kept.Rows.Cells...)
		}
		own := &cost.Objective{Loss: g.loss, Penalty: whole.Share(len(left), n)}
		return cost.CentralOptimum(own, data, dense.Reduce(data))
	}
	if c.MinCurvature, c.MaxCurvature, err = g.curvature(whole); err != nil {
		return nil, err
	}
	return c, nil
}

func (g *regression) penalty(box bounds) (*solver.Penalty, error) {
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
	if err := cmp.Or(capacity.CheckMagnitude("lower", max(lower, 0)), capacity.CheckMagnitude("upper", min(upper, 0)), capacity.CheckMagnitude("l2", g.l2)); err != nil {
		return nil, err
	}
	p := solver.NoPenalty(g.rows.Dim)
	for k := range g.units.Features() {
		p.L2[k], p.L1[k] = g.l2, g.l1
		p.Lower[k], p.Upper[k] = lower*g.units.Scale(k), upper*g.units.Scale(k)
	}
	return p, nil
}

// curvature returns the extreme eigenvalues of (weight·AᵀA + diag(l2))/n, without those of A's null space.
func (g *regression) curvature(p *solver.Penalty) (lo, hi float64, err error) {
	rank := g.rows.Dim - len(g.fit.Null)
	if rank == 0 {
		return 1, 1, nil
	}
	l2 := floats.ScaleTo(make([]float64, len(p.L2)), 1/g.weight, p.L2)
	if lo, hi, err = dense.GramEigenvalues(dense.WithRidge(g.r, l2), rank); err != nil {
		return 0, 0, err
	}
	scale := g.weight / float64(len(g.shares))
	lo, hi = scale*lo, max(scale*hi, 1/capacity.MaxMagnitude)
	if ratio := hi / lo; ratio > 1e5 && g.src.Data.File != "" {
		remedy := "--exclude a column that nearly repeats others"
		if g.src.Data.Raw {
			remedy = "try without --raw"
		}
		g.src.notef("the problem is ill-conditioned (curvatures differ by a factor of %.1e), so runs may be slow; %s", ratio, remedy)
	}
	return max(lo, hi*minCurvatureRatio), hi, nil
}
