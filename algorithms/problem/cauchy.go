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

// cauchyModel is Σ c²/2·log(1 + r²/c²) over the residuals r, which is not convex.
type cauchyModel struct {
	Scale float64 `param:"scale" is:"positive" auto:"2.385 robust standard deviations of the least-squares residuals" help:"c: a residual r costs c²/2·log(1 + r²/c²), in the target's units"`
	L1    float64 `param:"l1" is:"nonnegative" help:"weight of a penalty l1·‖x‖₁"`
	noisyShape
	bounds
}

func (m *cauchyModel) Build(src Source) (Problem, error) {
	g, err := newRegression(src, m.noisyShape, data.TargetNumber, synthesis{sparse: m.L1 > 0, robust: true, target: m.contaminated})
	if err != nil {
		return nil, err
	}
	residuals, scale := g.robustScale(2.385)
	m.Scale = cmp.Or(m.Scale, scale)
	if err := cmp.Or(capacity.CheckMagnitude("scale", m.Scale), capacity.CheckMagnitude("l1", m.L1)); err != nil {
		return nil, err
	}
	if m.Scale < 1e-12*residuals[len(residuals)-1] {
		return nil, fmt.Errorf("scale=%g is lost in the rounding of the residuals; the default here is %g", m.Scale, scale)
	}
	g.l1 = m.L1
	whole, err := g.penalty(m.bounds)
	if err != nil {
		return nil, err
	}

	// The errors are relative to a fit that outliers cannot inflate, and that is unique in all that matters.
	// A wild target inflates the default scale itself, so a smaller one that is given counts.
	_, deviation := targetMoments(g.shares, true)
	delta := min(scale, max(m.Scale, 3*deviation))
	robust, err := cost.CentralOptimum(&cost.Objective{Loss: cost.Huber{Delta: delta}, Penalty: whole}, g.rows, g.r)
	if err != nil {
		return nil, err
	}
	loss := cost.Cauchy{Scale: m.Scale}
	g.loss = loss
	g.weight = g.shareWithin(residuals, m.Scale)
	c, _ := g.consensus(whole)
	c.optimum = robust
	c.cauchy = &cauchyCosts{loss, g.shares, whole}
	if c.MinCurvature, c.MaxCurvature, err = g.curvature(whole); err != nil {
		return nil, err
	}
	return c, nil
}

// cauchyCosts is what it takes to measure a problem with Cauchy's loss.
type cauchyCosts struct {
	loss    cost.Cauchy
	shares  []dense.Rows
	penalty *solver.Penalty // the whole
}

// cauchyGauge joins the agents' disagreement with the length of a proximal gradient step from
// their mean. The step is 1 over the mean curvature of the parabolas that bound the losses there.
// A fixed step would not do: the gradient also vanishes far from all the data.
type cauchyGauge struct {
	consensus *consensusGauge
	cauchyCosts
	mean, moved []float64
}

func newCauchyGauge(c *Consensus, unmeasured, uncounted []bool) *cauchyGauge {
	counted := remaining(c.cauchy.shares, uncounted)
	return &cauchyGauge{
		consensus:   newConsensusGauge(c, c.optimum, unmeasured, uncounted),
		cauchyCosts: cauchyCosts{c.cauchy.loss, counted, c.cauchy.penalty.Share(len(counted), len(c.Costs))},
		mean:        make([]float64, c.Dim), moved: make([]float64, c.Dim),
	}
}

func (g *cauchyGauge) Measure(estimates [][]float64) Measures {
	m := g.consensus.Measure(estimates)
	floats.AddTo(g.mean, g.consensus.center(estimates), g.consensus.offset)
	clear(g.moved)
	var trace float64
	for _, rows := range g.shares {
		trace += g.loss.AddBound(g.moved, g.mean, rows)
	}
	if trace == 0 && m.Error > 1e100 {
		return m // so far out that the weights underflow
	}
	w := cmp.Or(trace/float64(len(g.mean)), 1)
	floats.AddScaledTo(g.moved, g.mean, -1/w, g.moved)
	g.penalty.Shrink(g.moved, w)
	m.Error = math.Hypot(m.Disagreement, floats.Distance(g.moved, g.mean, 2)*g.consensus.unit)
	return m
}

func (g *cauchyGauge) Solution(estimates [][]float64) []float64 {
	return g.consensus.Solution(estimates)
}

func (*cauchyGauge) Optimum() []float64 { return nil }

func (g *cauchyGauge) InUnits(agent int, estimate []float64) []float64 {
	return g.consensus.InUnits(agent, estimate)
}

func (g *cauchyGauge) Objective(estimates [][]float64) float64 {
	return g.consensus.Objective(estimates)
}
