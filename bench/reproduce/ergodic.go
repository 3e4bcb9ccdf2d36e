package reproduce

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/work"
)

// ergodicRates measures the running mean of methods for which the survey quotes an ergodic rate of O(1/k).
func ergodicRates(rn *runner) error {
	methods := []string{"symmetric-admm", "linearized-admm", "back-substitution-admm", "block-wise-admm", "majorized-admm"}
	rounds := sized(rn, 1000, 10_000, 100_000)
	points, err := rn.sweep(sweep.Study{
		Base: bench.Experiment{Ergodic: true, Rounds: rounds, Tol: new(0.0)}, Seeds: 1, Vary: []bench.Axis{vary("algorithm", methods...)},
	})
	if err != nil {
		return err
	}
	figure := report.Figure{
		Name: "ergodic", Title: "The error of the running mean", XLabel: "round", YLabel: "relative error", LogX: true, LogY: true,
		Note: "Each method solves its own problem. The error of the last iterate falls much faster.",
	}
	var slopes []float64
	for i, point := range points {
		trace := point.Rows[0].Trace
		figure.Series = append(figure.Series, errorCurve(methods[i], work.Row{Algorithm: methods[i], Trace: trace[1:]}))
		from := slices.IndexFunc(trace, func(p bench.Point) bool { return 10*p.Round >= rounds })
		tail := errorCurve("", work.Row{Trace: trace[from:]})
		_, slope := stat.LinearRegression(each(tail.X, math.Log), each(tail.Y, math.Log), nil, false)
		slopes = append(slopes, slope)
	}
	ends := []float64{1, float64(rounds)}
	figure.Series = append(figure.Series, report.Dashed(report.Series{Name: "1/k", X: ends, Y: []float64{1, 1 / ends[1]}}))
	rn.figure(figure)
	rn.claim(Claim{
		Statement: "The running mean converges as O(1/k)", Claimed: "for convex problems",
		Measured: fmt.Sprintf("from round %d to %d, the distance of %d methods' means from the optimum has a slope of %.3f to %.3f on log scales",
			rounds/10, rounds, len(methods), slices.Min(slopes), slices.Max(slopes)),
		Test: "no slope is above −0.95", Holds: slices.Max(slopes) <= -0.95,
	})
	return nil
}
