package problem

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/internal/capacity"
	"github.com/admmsim/admmsim/internal/input/data"
)

// shape is the size of a regression's synthetic data. As in Ling et al., the
// features and the true coefficients are standard normal, and there is no intercept.
type shape struct {
	Rows int `param:"rows" is:"positive" help:"synthetic rows for each agent"`
	Dim  int `param:"dim" is:"positive" help:"synthetic unknowns"`
}

// CheckSize refuses synthetic data for so many agents before anything is built.
func (s shape) CheckSize(agents int) error {
	return s.checkSize(agents, false)
}

func (s shape) checkSize(agents int, matrixFree bool) error {
	rows := float64(agents) * float64(s.Rows)
	if matrixFree {
		return capacity.CheckMatrixFree(agents, rows, s.Dim, 1)
	}
	return capacity.CheckRegression(agents, rows, s.Dim)
}

// noisyShape is a shape whose targets are numbers.
type noisyShape struct {
	shape
	Noise float64 `param:"noise" is:"nonnegative" help:"variance of the noise in synthetic targets"`
}

var (
	defaultShape      = shape{Rows: 10, Dim: 5}
	defaultNoisyShape = noisyShape{defaultShape, 0.1}
)

// synthesis says what is special about a problem's data, and how to draw it.
type synthesis struct {
	sparse bool                                  // every second true coefficient is zero
	robust bool                                  // outliers are expected, in a table too
	target func(z float64, r *rand.Rand) float64 // of a row whose true prediction is z

	classes    int    // in place of target, each row has one of so many
	positive   string // the one label of a table that is +1, if it may have many
	matrixFree bool   // the costs can do without a matrix of the unknowns' size
}

func (s noisyShape) gaussian(z float64, r *rand.Rand) float64 {
	return z + math.Sqrt(s.Noise)*r.NormFloat64()
}

// contaminated makes a tenth of the rows outliers, which are off by about ten.
func (s noisyShape) contaminated(z float64, r *rand.Rand) float64 {
	if r.Float64() < 0.1 {
		z += 10 * r.NormFloat64()
	}
	return s.gaussian(z, r)
}

// drawLabel draws the label +1 with log-odds z.
func drawLabel(z float64, r *rand.Rand) float64 {
	if r.Float64() < 1/(1+math.Exp(-z)) {
		return 1
	}
	return -1
}

// load returns the table that src names, or else synthetic data.
func (s noisyShape) load(src Source, kind data.TargetKind, how synthesis) (*dataset, error) {
	if err := checkSource(src); err != nil {
		return nil, err
	}
	if src.Data.File != "" {
		if s != defaultNoisyShape {
			src.notef("rows, dim and noise describe synthetic data, and play no part with --data")
		}
		return readDataset(src, data.Request{Kind: kind, Positive: how.positive, MatrixFree: how.matrixFree})
	}
	share, err := testShare(src.Data)
	training := float64(src.Agents) * float64(s.Rows)
	test := math.Ceil(training*share/(1-share) - 1e-9) // drawn besides, so that each agent has its rows
	if err := cmp.Or(err, s.checkSize(src.Agents, how.matrixFree), capacity.CheckCells(training+test, s.Dim+1), capacity.CheckMagnitude("noise", s.Noise)); err != nil {
		return nil, err
	}
	truth := make([]float64, s.Dim*max(how.classes, 1))
	for k := range truth {
		truth[k] = src.Rand.NormFloat64()
		if how.sparse && k%2 == 1 {
			truth[k] = 0
		}
	}
	rows := dense.NewRows(int(training+test), s.Dim)
	for j := range rows.Len() {
		row := rows.Row(j)
		for k := range s.Dim {
			row[k] = src.Rand.NormFloat64()
		}
		if kind == data.TargetClass {
			row[s.Dim] = drawClass(truth, row[:s.Dim], src.Rand)
		} else {
			row[s.Dim] = how.target(dense.Dot(truth, row), src.Rand)
		}
	}
	d := &dataset{rows: rows.Slice(0, int(training)), test: rows.Slice(int(training), rows.Len()), units: numberedUnits(s.Dim)}
	switch kind {
	case data.TargetLabel:
		d.classes = []string{"-1", "+1"}
	case data.TargetClass:
		d.classes = numberedClasses(how.classes)
	}
	return d, nil
}
