package reproduce

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/work"
)

// rateOf is the factor by which the error shrinks each round, fitted to the
// second half of a run.
func rateOf(row work.Row) float64 {
	half := slices.IndexFunc(row.Trace, func(p bench.Point) bool { return 2*p.Round >= row.Trace[len(row.Trace)-1].Round })
	curve := errorCurve("", work.Row{Trace: row.Trace[half:]})
	_, slope := stat.LinearRegression(curve.X, each(curve.Y, math.Log), nil, false)
	return math.Exp(slope)
}

// bendOf is the rounds that a run took from 1e-7 to 1e-10, over those from 1e-4
// to 1e-7. It is about 1 for a linear rate, and 1,000 for 1/k.
func bendOf(row work.Row) float64 {
	var rounds [3]float64
	for i, level := range []float64{1e-4, 1e-7, 1e-10} {
		at := slices.IndexFunc(row.Trace, func(p bench.Point) bool { return p.Error <= level })
		if at < 0 {
			return math.Inf(1)
		}
		rounds[i] = float64(row.Trace[at].Round)
	}
	return (rounds[2] - rounds[1]) / (rounds[1] - rounds[0])
}

// linearClaim tests the largest bend of some runs.
func linearClaim(statement string, bend float64) Claim {
	return Claim{
		Statement: statement, Claimed: "a straight line on a log scale",
		Measured: fmt.Sprintf("1e-7 to 1e-10 takes at most %.2f times the rounds of 1e-4 to 1e-7", bend),
		Test:     "under 2 times in every run; 1/k² would take 32 times", Holds: bend < 2,
	}
}

// logSpaced is n values from low to high in equal ratios, each with three digits.
func logSpaced(low, high float64, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		x := low * math.Pow(high/low, float64(i)/float64(n-1))
		unit := math.Pow(10, 2-math.Floor(math.Log10(x)))
		values[i] = math.Round(x*unit) / unit
	}
	return values
}
