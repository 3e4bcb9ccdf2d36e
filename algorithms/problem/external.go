package problem

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/input/data"
	"github.com/admmsim/admmsim/internal/parallel"
)

// This file has the problems whose costs a user makes from the agents' rows, as a plug-in does.

// OwnCosts are what a user's problem makes of the agents' rows.
type OwnCosts struct {
	Dim       int
	Costs     []Func
	Nonconvex bool // runs seek a stationary point
	Linear    bool // the costs use a row's features a only in aᵀx, so x can be given in the table's units
}

// FromRows deals the table of src, or else the synthetic rows of least-squares, and returns the problem
// that build makes of them. Each agent's rows come one after another, each as so many features
// and then its target. With labels, that is the number of a class. The rows are read-only.
func FromRows(src Source, labels bool, build func(features int, rows [][]float64) (OwnCosts, error)) (*Consensus, error) {
	if src.Data.Test != "" {
		return nil, errors.New("--test: a problem of your own has no test loss; hold the rows out yourself, and write a measure")
	}
	kind, how := data.TargetNumber, synthesis{target: defaultNoisyShape.gaussian}
	if labels {
		kind, how = data.TargetClass, synthesis{classes: 2}
	}
	d, err := defaultNoisyShape.load(src, kind, how)
	if err != nil {
		return nil, err
	}
	shares, err := d.deal(src)
	if err != nil {
		return nil, err
	}
	rows := make([][]float64, len(shares))
	for agent, share := range shares {
		rows[agent] = share.Cells
	}
	own, err := build(d.rows.Dim, rows)
	if err != nil {
		return nil, err
	}
	c, err := newCustom(own.Dim, own.Costs, own.Nonconvex)
	if err != nil {
		return nil, err
	}
	c.data, c.shares = d, shares
	switch {
	case own.Dim != d.rows.Dim:
	case own.Linear || d.units.sd == nil:
		c.units = d.units
	default:
		src.notef("the solution is for the standardised features and an intercept; pass --raw or, if the cost is of features @ x, give its class linear = True")
	}
	return c, nil
}

// Share returns an agent's rows as [FromRows] gives them. There are none unless the problem is made of rows.
func (c *Consensus) Share(agent int) (features int, rows []float64) {
	if c.shares == nil {
		return c.Dim, nil
	}
	if agent == len(c.shares) { // a hub
		return c.data.rows.Dim, nil
	}
	return c.data.rows.Dim, c.shares[agent].Cells
}

// stationarityGauge measures a user's nonconvex costs. It joins the agents' disagreement with
// the length of a gradient step from their mean, both relative to the problem's scale.
type stationarityGauge struct {
	Gauge     // which has no AgentError, as there is no optimum to be far from
	consensus *consensusGauge
	gradients [][]float64 // scratch, for each cost that counts
}

func newStationarityGauge(c *Consensus, unmeasured, uncounted []bool) *stationarityGauge {
	g := newConsensusGauge(c, cost.Optimum{X: make([]float64, c.Dim)}, unmeasured, uncounted)
	g.unit = 1 / cmp.Or(c.scale, 1)
	gradients := make([][]float64, len(g.costs))
	for i := range gradients {
		gradients[i] = slices.Clone(g.best.X)
	}
	return &stationarityGauge{g, g, gradients}
}

func (g *stationarityGauge) Measure(estimates [][]float64) Measures {
	m, mean, n := g.consensus.Measure(estimates), g.consensus.mean(estimates), len(g.gradients)
	// All at once, so that a plug-in gets them as one batch.
	err := parallel.Each(context.Background(), n, n, func(i int) error {
		g.consensus.costs[i].Gradient(g.gradients[i], mean)
		return nil
	})
	if err != nil {
		contain.Abort(err)
	}
	sum := g.gradients[0]
	for _, gradient := range g.gradients[1:] {
		floats.Add(sum, gradient)
	}
	step := floats.Norm(sum, 2) / (float64(n) * g.consensus.problem.MaxCurvature)
	m.Error = math.Hypot(m.Disagreement, step*g.consensus.unit)
	return m
}

func (*stationarityGauge) Optimum() []float64 { return nil }
