package problem

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/internal/capacity"
	"github.com/admmsim/admmsim/internal/input/data"
)

// averageModel is Σ ‖x − θᵢ‖²/2, whose minimum is the mean of the θᵢ.
type averageModel struct {
	Dim  int     `param:"dim" is:"positive" help:"synthetic numbers for each agent"`
	Mean float64 `param:"mean" help:"mean of the normal distribution that they come from"`
	SD   float64 `param:"sd" is:"nonnegative" help:"its standard deviation"`
}

var defaultAverage = averageModel{Dim: 1, Mean: 1, SD: 1}

func (m *averageModel) Build(src Source) (Problem, error) {
	if err := checkSource(src); err != nil {
		return nil, err
	}
	load := m.draw
	if src.Data.File != "" {
		load = m.read
	}
	values, u, err := load(src)
	if err != nil {
		return nil, err
	}
	c := &Consensus{
		Dim: len(u.names), Costs: make([]Cost, len(values)), Smooth: true, MinCurvature: 1, MaxCurvature: 1,
		Values: values, units: u, optimum: cost.Optimum{X: meanOf(values)},
		optimumOf: func(gone []bool) (cost.Optimum, error) { return cost.Optimum{X: meanOf(remaining(values, gone))}, nil },
		scaleOf:   func(gone []bool) float64 { return rootMeanSquare(slices.Concat(remaining(values, gone)...)) },
	}
	c.scale = c.scaleOf(nil)
	for i, theta := range values {
		c.Costs[i] = cost.Distance(theta)
	}
	return c, nil
}

// CheckSize refuses synthetic data for so many agents before anything is built.
func (m *averageModel) CheckSize(agents int) error {
	return capacity.CheckMatrixFree(agents, float64(agents), m.Dim, 1)
}

func (m *averageModel) draw(src Source) ([][]float64, units, error) {
	if err := cmp.Or(checkClassless(src), m.CheckSize(src.Agents), capacity.CheckMagnitude("mean", m.Mean), capacity.CheckMagnitude("sd", m.SD)); err != nil {
		return nil, units{}, err
	}
	values := make([][]float64, src.Agents)
	for i := range values {
		values[i] = make([]float64, m.Dim)
		for k := range m.Dim {
			values[i][k] = m.Mean + m.SD*src.Rand.NormFloat64()
		}
	}
	return values, numberedUnits(m.Dim), nil
}

// read takes θᵢ as the sum of the agent's rows over the mean number of rows an agent holds. That is
// its own mean if all hold equally many, and in any case makes the mean of the θᵢ the column's.
func (m *averageModel) read(src Source) ([][]float64, units, error) {
	if *m != defaultAverage {
		src.notef("dim, mean and sd describe synthetic data, and play no part with --data")
	}
	d, err := readDataset(src, data.Request{Kind: data.TargetOnly})
	if err != nil {
		return nil, units{}, err
	}
	shares, err := d.deal(src)
	if err != nil {
		return nil, units{}, err
	}
	rowsEach := float64(d.rows.Len()) / float64(src.Agents)
	values := make([][]float64, src.Agents)
	for i, share := range shares {
		values[i] = []float64{floats.SumCompensated(share.Cells) / rowsEach}
	}
	return values, d.units, nil
}

func meanOf(values [][]float64) []float64 {
	mean, column := make([]float64, len(values[0])), make([]float64, len(values))
	var size float64
	for k := range mean {
		for i, theta := range values {
			column[i] = theta[k]
			size = max(size, math.Abs(theta[k]))
		}
		mean[k] = floats.SumCompensated(column) / float64(len(values))
	}
	// A mean that is only rounding noise is reported as zero.
	if floats.Norm(mean, math.Inf(1)) <= 4*dense.Epsilon*size {
		clear(mean)
	}
	return mean
}
