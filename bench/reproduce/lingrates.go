package reproduce

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/theory"
)

// averaging is one draw of scenario 1, with the exact rates of section 4.
type averaging struct {
	bench.Experiment
	runner *runner
	graph  *topology.Graph
	err    error // the first of any rate

	c, tbRate  float64 // TB-ADM at its best
	mu, mbRate float64 // MB-ADM at its best, with β = 0.9μ
	beta       float64 // the best for μ = c
}

func (a *averaging) rate(mu, beta float64) float64 {
	if a.err = cmp.Or(a.err, a.runner.ctx.Err()); a.err != nil {
		return math.NaN()
	}
	rate, err := theory.AveragingRate(a.graph, mu, beta)
	a.err = err
	return rate
}

// valley finds the least of a function that falls and then rises, by golden
// sections of the argument's logarithm.
func valley(low, high float64, steps int, f func(float64) float64) (at, least float64) {
	section := func(from, to float64) float64 { return from * math.Pow(to/from, 2-math.Phi) }
	at = section(low, high)
	least = f(at)
	for range steps { // at is the nearer to low, which may be the larger
		next := section(at, high)
		if value := f(next); value < least {
			low = at
			at = next
			least = value
		} else {
			low, high = next, low
		}
	}
	return at, least
}

func lingRates(rn *runner) error {
	draws, steps := make([]*averaging, sized(rn, 1, 8, 20)), sized(rn, 6, 11, 14)
	for i := range draws {
		a := &averaging{Experiment: sensors(sized(rn, 24, 50, 50), sized(rn, 0.4, 0.3, 0.3), lingAverage), runner: rn}
		a.Seed = new(uint64(i + 1))
		if a.graph, _, a.err = bench.ReadGraph(a.Experiment, nil); a.err != nil {
			return a.err
		}
		a.c, a.tbRate = valley(0.03, 1, steps, func(c float64) float64 { return a.rate(c, c/2) })
		a.mu, a.mbRate = valley(0.03, 1, steps, func(mu float64) float64 { return a.rate(mu, 0.9*mu) })
		a.beta, _ = valley(a.c/4, 2*a.c, steps, func(beta float64) float64 { return a.rate(a.c, beta) })
		draws[i] = a
		if a.err != nil {
			return a.err
		}
	}
	if err := draws[0].drawRates(); err != nil {
		return err
	}
	cs := each(draws, func(a *averaging) float64 { return a.c })
	rn.claim(Claim{
		Statement: "TB-ADM averages fastest at a c near 0.17", Claimed: "c ≈ 0.17, in one draw",
		Measured: fmt.Sprintf("%s over %d draws, with the median %.2f", span("%.2f", cs), len(cs), median(cs)),
		Test:     "the median is within a factor of 1.5", Holds: median(cs) > 0.17/1.5 && median(cs) < 0.17*1.5,
	})
	ratios := each(draws, func(a *averaging) float64 { return a.beta / a.c })
	rn.claim(Claim{
		Statement: "With μ at TB-ADM's best c, raising β above μ/2 speeds MB-ADM up", Claimed: "until β ≈ μ",
		Measured: fmt.Sprintf("until β = %s times μ, with the median %.2f", span("%.2f", ratios), median(ratios)),
		Test:     "the median lies between 0.75 and 1.25", Holds: math.Abs(median(ratios)-1) < 0.25,
	})
	wins := count(draws, func(a *averaging) bool { return a.mbRate < a.tbRate })
	rn.claim(Claim{
		Statement: "MB-ADM's best exact rate is better than TB-ADM's", Claimed: "slightly",
		Measured: fmt.Sprintf("%s against %s, and better in %d of %d draws",
			span("%.2f", each(draws, func(a *averaging) float64 { return a.mbRate })),
			span("%.2f", each(draws, func(a *averaging) float64 { return a.tbRate })), wins, len(draws)),
		Test: "better in most draws", Holds: 2*wins > len(draws),
	})
	return nil
}

// drawRates is Figure 1, with the rates of some runs laid over it.
func (a *averaging) drawRates() error {
	rn, points := a.runner, sized(a.runner, 3, 24, 60)
	figure := report.Figure{
		Name: "figure-1", Title: "Figure 1: the exact rate in scenario 1", XLabel: "c for TB-ADM, 2β for MB-ADM", YLabel: "factor a round",
		Note: "Lower is faster. Each curve of MB-ADM ends where it starts to diverge.",
	}
	report.AddLevel(&figure, "diverges", 1)
	xs := logSpaced(0.01, 1.5, 2*points)
	figure.Series = []report.Series{
		report.Dashed(report.Series{Name: "TB-ADM", Method: "tb-adm", X: xs, Y: each(xs, func(c float64) float64 { return a.rate(c, c/2) })}),
	}
	for _, mu := range sized(rn, []float64{a.c}, []float64{a.c, 0.1, 0.3, 0.5, 0.7}, []float64{a.c, 0.1, 0.3, 0.5, 0.7}) {
		limit, err := theory.AveragingBetaLimit(a.graph, mu)
		if err != nil {
			return err
		}
		xs := floats.Span(make([]float64, points), 0.01, 2*limit)
		figure.Series = append(figure.Series, report.Series{
			Name: fmt.Sprintf("MB-ADM, μ = %.2g", mu), Method: "mb-adm", X: xs, Y: each(xs, func(x float64) float64 { return a.rate(mu, x/2) }),
		})
	}

	cs := logSpaced(0.05, 1.4, sized(rn, 3, 9, 9))
	e := a.Experiment
	e.Algorithm, e.Tol = lingTB, new(1e-12)
	runs, err := rn.sweep(sweep.Study{Base: e, Vary: []bench.Axis{vary("algorithm.c", cs...)}})
	if err != nil {
		return err
	}
	seen, gap := report.Series{Name: "TB-ADM, measured", Method: "tb-adm", Markers: true}, 0.0
	for i, c := range cs {
		rate := rateOf(runs[i].Rows[0])
		gap = max(gap, math.Abs(rate-a.rate(c, c/2)))
		seen.X, seen.Y = append(seen.X, c, math.NaN()), append(seen.Y, rate, math.NaN()) // no line joins them
	}
	figure.Series = append(figure.Series, seen)
	rn.figure(figure)
	rn.claim(Claim{
		Statement: "The transition matrix's second eigenvalue gives the rate", Claimed: "Propositions 1 and 2",
		Measured: fmt.Sprintf("runs at %d values of c are within %.2g of it", len(cs), gap),
		Test:     "within 0.01", Holds: gap < 0.01,
	})
	return a.err
}

// span writes the least and the greatest of some values.
func span(format string, values []float64) string {
	low, high := fmt.Sprintf(format, slices.Min(values)), fmt.Sprintf(format, slices.Max(values))
	if low == high {
		return low
	}
	return low + " to " + high
}
