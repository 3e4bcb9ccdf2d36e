package reproduce

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/theory"
	"github.com/admmsim/admmsim/internal/work"
)

var shiStudy = Study{
	Name: "shi", Title: "Shi et al. (2014): the linear convergence of TB-ADM", authors: "Shi et al. (2014)",
	intro: "TB-ADM solves least squares in 3 unknowns on random graphs, where every agent's cost is strongly convex. " +
		"The authors' claim is Theorem 1. We add the question whether the measured rate moves as its δ does. " +
		"The theorem bounds the rate from one side only, so a trend of δ that the runs do not follow is no fault in it.\n\n" +
		"A rate is the factor by which the error shrinks each round. The bound is on a squared distance, so its rate is 1/√(1 + δ).",
	parts: []func(*runner) error{shiPenalty, shiGraphs, shiSharedCosts, shiOwnCosts},
}

func shiExperiment(rn *runner) bench.Experiment {
	return bench.Experiment{
		Algorithm: "tb-adm:on-loss=hold", Graph: sized(rn, "erdos-renyi:p=0.6", "erdos-renyi:p=0.15", "erdos-renyi:p=0.04"),
		Agents: sized(rn, 6, 50, 200), Problem: "least-squares:rows=20,dim=3", Tol: new(1e-10), Stop: asPapersCount,
	}
}

// shiBound prepares an experiment, and returns its bound.
func shiBound(rn *runner, e bench.Experiment) (*bench.Setup, theory.Shi, error) {
	setup, err := bench.Prepare(e, rn.readFile)
	if err != nil {
		return nil, theory.Shi{}, err
	}
	bound, err := theory.NewShi(setup.Graph, setup.Problem.(*problem.Consensus))
	return setup, bound, err
}

// shiDistances returns, for a run at each c, the squared distance that the
// theorem bounds after every round.
func shiDistances(rn *runner, setup *bench.Setup, cs []float64) ([]work.Row, [][]float64, error) {
	distances := make([][]float64, len(cs))
	grid := vary("algorithm.c", cs...)
	points, err := rn.watchSweep(sweep.Study{Base: shiExperiment(rn), Vary: []bench.Axis{grid}}, func(job work.Job) bench.Observer {
		i := slices.Index(grid.Values, job.Values[0])
		var norm *theory.ShiNorm
		return bench.Observer{Round: func(p *bench.Progress) (err error) {
			if norm == nil {
				if norm, err = theory.NewShiNorm(setup.Graph, setup.Problem.(*problem.Consensus), cs[i], p.Gauge.Optimum()); err != nil {
					return err
				}
			}
			if p.Round == len(distances[i]) {
				distances[i] = append(distances[i], norm.Next(p.Estimates))
			}
			return nil
		}}
	})
	return each(points, func(s sweep.Summary) work.Row { return s.Rows[0] }), distances, err
}

func shiPenalty(rn *runner) error {
	setup, bound, err := shiBound(rn, shiExperiment(rn))
	if err != nil {
		return err
	}
	// The grid is centred on the bound's own best c.
	middle := sized(rn, 2, 8, 12)
	cs := logSpaced(bound.BestC()/sized(rn, 16.0, 64, 64), bound.BestC()*sized(rn, 4.0, 4, 4), middle*2+1)
	rows, distances, err := shiDistances(rn, setup, cs)
	if err != nil {
		return err
	}
	rates := each(rows, rateOf)
	bounds := each(cs, func(c float64) float64 { return math.Sqrt(bound.Factor(c)) })
	best := floats.MinIdx(rates)

	var rounds, broken int
	for i, run := range distances {
		for k := 1; k < len(run); k++ {
			rounds++
			if !(run[k] <= run[k-1]*bound.Factor(cs[i])) {
				broken++
			}
		}
	}
	seen := report.Series{Name: "measured", Method: "tb-adm"}
	promised := report.Dashed(report.Series{Name: "Theorem 1"})
	for k, distance := range distances[best] {
		seen.X, seen.Y = append(seen.X, float64(k)), append(seen.Y, math.Sqrt(distance/distances[best][0]))
		promised.X, promised.Y = seen.X, append(promised.Y, math.Pow(bounds[best], float64(k)))
	}
	rn.figure(report.Figure{
		Name: "bound", Title: fmt.Sprintf("Convergence against the bound, c = %g", cs[best]),
		XLabel: "round", YLabel: "distance in the theorem's norm", LogY: true, Series: []report.Series{seen, promised},
	})
	rn.figure(rateFigure("penalty", "The rate against the penalty", "penalty c", cs, rates, bounds))

	rn.claim(linearClaim("It converges linearly for every c", slices.Max(each(rows, bendOf))))
	rn.claim(Claim{
		Statement: "Every round shrinks the distance by at least 1 + δ", Claimed: "Theorem 1",
		Measured: fmt.Sprintf("in %d of %d rounds, over %d values of c; at the best c the rate is %.3f against a bound of %.4f",
			rounds-broken, rounds, len(cs), rates[best], bounds[best]),
		Test: "in every round", Holds: broken == 0,
	})
	rn.claim(Claim{
		Statement: "Too small a c and too large a c both slow it down", Claimed: fmt.Sprintf("δ is largest at c = %.3g", bound.BestC()),
		Measured: fmt.Sprintf("the rate is %.3f at c = %g, %.3f at c = %g and %.3f at c = %g",
			rates[0], cs[0], rates[best], cs[best], rates[len(cs)-1], cs[len(cs)-1]),
		Test: "the best c lies inside the grid", Holds: best > 0 && best < len(cs)-1, Ours: true,
	})
	return nil
}

// rateFigure shows rates as the rounds that a tenfold gain takes, which keeps
// those near 1 apart.
func rateFigure(name, title, label string, x, rates, bounds []float64) report.Figure {
	tenfold := func(rate float64) float64 { return -1 / math.Log10(rate) }
	return report.Figure{
		Name: name, Title: title, XLabel: label, YLabel: "rounds for a tenfold gain", LogX: true, LogY: true,
		Series: []report.Series{
			{Name: "measured", Method: "tb-adm", X: x, Y: each(rates, tenfold), Markers: true},
			report.Dashed(report.Series{Name: "Theorem 1", X: x, Y: each(bounds, tenfold)}),
		},
	}
}
