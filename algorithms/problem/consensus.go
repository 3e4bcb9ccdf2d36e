package problem

import (
	"errors"
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/solver"
)

// Cost is one agent's cost f, convex but for Cauchy's loss: a smooth part, plus a non-smooth part h
// that is its share of an l1 penalty, or a box, or nothing. It is read-only,
// so goroutines may share it.
type Cost interface {
	// Value is f(x). The box is not counted.
	Value(x []float64) float64
	// Gradient sets dst to the gradient of the smooth part at x.
	Gradient(dst, x []float64)
	// Prox prepares the prox of f for a weight w > 0, factorising once.
	Prox(w float64) Prox
	// Curvature bounds the eigenvalues of the smooth part's Hessian. Each call computes them anew.
	Curvature() (lo, hi float64)
	// Shrink replaces x by argmin h(y) + w/2‖y − x‖², for w > 0.
	Shrink(x []float64, w float64)
}

// Prox is a cost's proximal step for one weight w: Solve(x, v) sets x to argmin f(x) + vᵀx + w/2‖x‖².
type Prox = cost.Prox

// Consensus is the problem min Σ fᵢ(x), where only agent i knows fᵢ.
type Consensus struct {
	Dim    int    // the number of unknowns
	Costs  []Cost // one for each agent
	Smooth bool   // there is no l1 penalty and no box
	// SmoothParts holds each cost without its h, which is the same for all agents. It is nil if Smooth.
	SmoothParts []Cost

	// MinCurvature and MaxCurvature are the extreme eigenvalues of the agents'
	// mean Hessian, from which methods derive their default penalties.
	// Directions in which it is flat are left out, so both are positive.
	MinCurvature, MaxCurvature float64

	// Values holds each agent's θᵢ if the optimum is their plain mean, and is nil otherwise.
	Values [][]float64

	units   units
	data    *dataset        // of a regression
	shares  []dense.Rows    // its agents' rows
	test    *cost.Linear    // the loss on its test rows, if it has any
	penalty *solver.Penalty // the whole of it, in a regression
	box     *solver.Penalty // only its bounds are used; nil if there are none
	optimum cost.Optimum    // of all the costs
	// leastSquares is a regression's plain fit to all the rows, with no penalty.
	leastSquares []float64
	// optimumOf solves the problem without the costs of the agents that are gone.
	optimumOf func(gone []bool) (cost.Optimum, error)
	// scale is how far from the optimum the data may pull a healthy run.
	scale float64
	// scaleOf is the scale of the remaining agents' data. It is nil for a user's costs, whose scale is only a guess.
	scaleOf func(gone []bool) float64
	// cauchy is set if the problem is not convex. Then optimum only gives the errors their scale.
	cauchy *cauchyCosts
	// nonconvex is set if a user says so of their costs.
	nonconvex bool
}

// minCurvatureRatio is the least MinCurvature, as a share of MaxCurvature.
const minCurvatureRatio = 1e-8

// Variables names the unknowns: a table's features in file order, then the intercept.
// Under softmax each class has all of them, as "class/feature".
func (c *Consensus) Variables() []string { return c.units.variables() }

// Convex is false if runs seek a stationary point, there being no optimum to measure them against.
func (c *Consensus) Convex() bool { return c.cauchy == nil && !c.nonconvex }

// Gauge implements [Problem].
func (c *Consensus) Gauge(gone []bool, ownOptimum bool) (Gauge, error) {
	if c.optimumOf == nil && c.Convex() {
		return nil, errors.New("this Consensus has no optimum; make it with NewConsensus or a Model")
	}
	if gone != nil && len(gone) != len(c.Costs) {
		return nil, fmt.Errorf("gone has %d entries for %d agents", len(gone), len(c.Costs))
	}
	if gone != nil && !slices.Contains(gone, false) {
		return nil, errors.New("no agent remains to be measured")
	}
	var uncounted []bool
	if ownOptimum {
		uncounted = gone
	}
	switch {
	case c.nonconvex:
		return newStationarityGauge(c, gone, uncounted), nil
	case c.cauchy != nil:
		return newCauchyGauge(c, gone, uncounted), nil
	}
	if !ownOptimum || !slices.Contains(gone, true) {
		return newConsensusGauge(c, c.optimum, gone, nil), nil
	}
	best, err := c.optimumOf(gone)
	if err != nil {
		return nil, fmt.Errorf("the remaining agents' problem: %w", err)
	}
	return newConsensusGauge(c, best, gone, gone), nil
}

// remaining returns the items of the agents that are not gone.
func remaining[T any](items []T, gone []bool) []T {
	if gone == nil {
		return items
	}
	var kept []T
	for i, item := range items {
		if !gone[i] {
			kept = append(kept, item)
		}
	}
	return kept
}
