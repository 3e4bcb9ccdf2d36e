package problem

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// leastSize is the share of the data's scale that stands in for ‖x*‖ where that is smaller.
// Against an optimum near zero, every error would be huge.
const leastSize = 1e-3

// wildTarget is the distance from the median, in median distances, beyond which a target is plainly an outlier.
const wildTarget = 100

func rootMeanSquare(x []float64) float64 { return floats.Norm(x, 2) / math.Sqrt(float64(len(x))) }

// targetMoments returns the mean and population standard deviation of the targets. For a loss that
// resists outliers it leaves out the wild ones, which would move these far more than the optimum.
func targetMoments(shares []dense.Rows, robust bool) (mean, sd float64) {
	var targets, distances []float64
	for _, rows := range shares {
		for _, b := range rows.All() {
			targets = append(targets, b)
		}
	}
	if len(targets) == 0 {
		return 0, 0
	}
	// Measured from their median, the targets sum without losing digits to a large constant.
	slices.Sort(targets)
	median := targets[len(targets)/2]
	floats.AddConst(-median, targets)
	if robust {
		for _, b := range targets {
			distances = append(distances, math.Abs(b))
		}
		slices.Sort(distances)
		if limit := wildTarget * distances[len(distances)/2]; limit > 0 {
			targets = slices.DeleteFunc(targets, func(b float64) bool { return math.Abs(b) > limit })
		}
	}
	mean = floats.SumCompensated(targets) / float64(len(targets))
	floats.AddConst(-mean, targets)
	return median + mean, rootMeanSquare(targets)
}

// coefficientScale is a regression's scale: the target's deviation over the root mean square
// of the largest column. That is 1 for standardised columns, and else gives it the units of x.
func coefficientScale(shares []dense.Rows, robust bool) float64 {
	norms, count := make([]float64, shares[0].Dim), 0
	for _, rows := range shares {
		count += rows.Len()
		for k, norm := range dense.ColumnNorms(rows) {
			norms[k] = math.Hypot(norms[k], norm)
		}
	}
	largest := slices.Max(norms)
	if largest == 0 {
		return 0
	}
	_, sd := targetMoments(shares, robust)
	return sd * math.Sqrt(float64(count)) / largest
}
