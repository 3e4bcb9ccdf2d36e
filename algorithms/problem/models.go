package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/input/data"
)

// leastSquaresModel is Σ (aᵀx − b)²/2.
type leastSquaresModel struct {
	noisyShape
	bounds
}

func (m *leastSquaresModel) Build(src Source) (Problem, error) {
	g, err := newRegression(src, m.noisyShape, data.TargetNumber, synthesis{target: m.gaussian})
	if err != nil {
		return nil, err
	}
	return g.problem(m.bounds)
}

// ridgeModel adds l2‖x‖²/2 to least squares.
type ridgeModel struct {
	L2 float64 `param:"l2" is:"nonnegative" help:"weight of the penalty l2·‖x‖²/2"`
	noisyShape
	bounds
}

func (m *ridgeModel) CheckSize(agents int) error {
	return m.checkSize(agents, m.allowsMatrixFree(m.L2))
}

func (m *ridgeModel) Build(src Source) (Problem, error) {
	g, err := newRegression(src, m.noisyShape, data.TargetNumber, synthesis{target: m.gaussian, matrixFree: m.allowsMatrixFree(m.L2)})
	if err != nil {
		return nil, err
	}
	g.l2 = m.L2
	return g.problem(m.bounds)
}

// lassoModel adds l1‖x‖₁ to least squares.
type lassoModel struct {
	L1 *float64 `param:"l1" is:"nonnegative" auto:"a tenth of the least that makes every coefficient zero" help:"weight of the penalty l1·‖x‖₁"`
	noisyShape
	bounds
}

func (m *lassoModel) Build(src Source) (Problem, error) {
	g, err := newRegression(src, m.noisyShape, data.TargetNumber, synthesis{sparse: true, target: m.gaussian})
	if err != nil {
		return nil, err
	}
	if m.L1 == nil {
		// Zero is optimal from l1 = ‖Aᵀb‖∞ up. Centred features are orthogonal to the intercept.
		correlation := make([]float64, g.r.Dim)
		for a, b := range g.r.All() {
			dense.AddScaled(correlation, b, a)
		}
		m.L1 = new(floating.Short(floats.Norm(correlation[:g.units.Features()], math.Inf(1)) / 10))
	}
	g.l1 = *m.L1
	return g.problem(m.bounds)
}

// logisticModel is Σ log(1 + exp(−b·aᵀx)) + l2‖x‖²/2, for labels b = ±1.
type logisticModel struct {
	L2       float64 `param:"l2" is:"nonnegative" help:"weight of the penalty l2·‖x‖²/2"`
	Positive string  `param:"positive" help:"a label of the table: that class against the rest"`
	shape
	bounds
}

func (m *logisticModel) CheckSize(agents int) error {
	return m.checkSize(agents, m.allowsMatrixFree(m.L2))
}

func (m *logisticModel) Build(src Source) (Problem, error) {
	if m.Positive != "" && src.Data.File == "" {
		return nil, fmt.Errorf("positive=%s is a label in a table; name one with --data", m.Positive)
	}
	how := synthesis{target: drawLabel, positive: m.Positive, matrixFree: m.allowsMatrixFree(m.L2)}
	g, err := newRegression(src, noisyShape{m.shape, defaultNoisyShape.Noise}, data.TargetLabel, how)
	if err != nil {
		return nil, err
	}
	// A row's curvature is ¼ at the start, and falls as its margin grows.
	g.loss = cost.Logistic{}
	g.l2 = m.L2
	g.weight = 0.1
	return g.problem(m.bounds)
}

// huberModel is least squares whose loss grows only linearly beyond delta.
type huberModel struct {
	Delta float64 `param:"delta" is:"positive" auto:"1.345 robust standard deviations of the least-squares residuals" help:"the residual at which the loss turns linear, in the target's units"`
	noisyShape
	bounds
}

func (m *huberModel) Build(src Source) (Problem, error) {
	g, err := newRegression(src, m.noisyShape, data.TargetNumber, synthesis{robust: true, target: m.contaminated})
	if err != nil {
		return nil, err
	}
	residuals, delta := g.robustScale(1.345) // Huber's choice keeps 95% efficiency on normal noise
	m.Delta = cmp.Or(m.Delta, delta)
	g.loss = cost.Huber{Delta: m.Delta}
	g.weight = g.shareWithin(residuals, m.Delta)
	return g.problem(m.bounds)
}

// robustScale returns the sizes of the least-squares residuals, rising, and so many robust standard
// deviations of them. Normal noise has a median size of 0.6745 standard deviations.
func (g *regression) robustScale(deviations float64) (residuals []float64, scale float64) {
	x := g.fit.Solve()
	residuals = make([]float64, 0, g.rows.Len())
	var largestTarget float64
	for a, b := range g.rows.All() {
		residuals = append(residuals, math.Abs(dense.Dot(a, x)-b))
		largestTarget = max(largestTarget, math.Abs(b))
	}
	slices.Sort(residuals)
	scale = floating.Short(deviations * residuals[len(residuals)/2] / 0.6745)
	// Centring takes away the columns' means, but not the rounding that they caused in the file.
	means := math.Abs(g.units.targetMean)
	for k, mean := range g.units.mean {
		means += math.Abs(x[k] * mean / g.units.sd[k])
	}
	if scale <= 1e-10*largestTarget+4*dense.Epsilon*means { // the fit is exact, and its residuals are only rounding
		scale = cmp.Or(floating.Short(largestTarget), 1)
	}
	return residuals, scale
}

// shareWithin is the share of the rows at which a robust loss curves upward: those whose
// residuals are within its scale. At an optimum there is at least one for each unknown.
func (g *regression) shareWithin(residuals []float64, scale float64) float64 {
	within, _ := slices.BinarySearch(residuals, scale)
	return min(float64(max(within, g.rows.Dim))/float64(len(residuals)), 1)
}

// boxModel is least squares with bounds that bind unless they are given.
type boxModel struct {
	Lower *float64 `param:"lower" auto:"if neither bound is given, minus half the largest unbounded coefficient" help:"lower bound on every coefficient but the intercept, in the data's units"`
	Upper *float64 `param:"upper" auto:"if neither bound is given, half the largest unbounded coefficient" help:"upper bound, likewise"`
	noisyShape
}

func (m *boxModel) Build(src Source) (Problem, error) {
	g, err := newRegression(src, m.noisyShape, data.TargetNumber, synthesis{target: m.gaussian})
	if err != nil {
		return nil, err
	}
	if m.Lower == nil && m.Upper == nil {
		free := g.units.Convert(g.fit.Solve())[:g.units.Features()]
		half := cmp.Or(floating.Short(floats.Norm(free, math.Inf(1))/2), 1)
		m.Lower, m.Upper = new(-half), new(half)
	}
	return g.problem(bounds{m.Lower, m.Upper})
}
