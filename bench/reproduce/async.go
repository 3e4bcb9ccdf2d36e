package reproduce

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/work"
)

var asyncStudy = Study{
	Name: "async-admm", Title: "Zhang and Kwok (2014): async-ADMM with stragglers", authors: "Yang et al. (2022)",
	intro: "A master and 20 workers solve least squares to 1e-8. A step takes an exponential time, and two workers are ten times slower than the rest. " +
		"The master steps on S reports, unless a worker would then be τ steps stale.\n\n" +
		"The claims are those of the survey by Yang et al. (2022). A round is a step of the busiest agent.",
	parts: []func(*runner) error{asyncTradeOff, asyncLockstep},
}

const asyncWorkers = 20

func withStragglers() bench.Experiment {
	return bench.Experiment{
		Algorithm: "async-admm", Graph: "star", Agents: asyncWorkers, Tol: new(1e-8), Stop: asPapersCount,
		Compute: []string{"exp:mean=1ms"}, Fault: []string{"straggler:fraction=0.1,factor=10"},
	}
}

func asyncTradeOff(rn *runner) error {
	quorums := sized(rn, []int{10, 20}, []int{1, 5, 10, 15, 20}, []int{1, 2, 5, 10, 15, 18, 19, 20})
	bounds := sized(rn, []int{1, 4, 8}, []int{1, 2, 4, 8, 16}, []int{1, 2, 3, 4, 6, 8, 16, 32})
	points, err := rn.sweep(sweep.Study{
		Base: withStragglers(), Seeds: sized(rn, 1, 3, 20),
		Vary: []bench.Axis{vary("scheduler.S", quorums...), vary("scheduler.tau", bounds...)},
	})
	if err != nil {
		return err
	}
	grid := slices.Collect(slices.Chunk(points, len(bounds)))
	lockstep, half := grid[len(grid)-1][0], grid[slices.Index(quorums, asyncWorkers/2)]
	timeShare := func(s sweep.Summary) float64 { return s.SimSeconds.Median / lockstep.SimSeconds.Median }

	heat := func(name, title, label, format string, value func(sweep.Summary) float64) {
		rn.figure(report.HeatMap(
			report.Figure{Name: name, Title: title, XLabel: "delay bound τ", YLabel: "reports needed, S", Note: "Medians over the draws."},
			&report.Heat{
				Columns: vary("", bounds...).Values, Rows: vary("", quorums...).Values, Label: label,
				Cells: each(points, func(s sweep.Summary) report.Cell {
					return report.Cell{Value: value(s), Text: fmt.Sprintf(format, value(s))}
				}),
			},
		))
	}
	heat("rounds", "Rounds to 1e-8", "rounds", "%.0f", medianRounds)
	heat("time", "Time to 1e-8", "share of the synchronous time", "%.2f", timeShare)

	converged := count(points, allConverged)
	rn.claim(Claim{
		Statement: "It converges whenever the delay is bounded", Claimed: "for every S and τ",
		Measured: fmt.Sprintf("at %d of %d pairs (S, τ)", converged, len(points)),
		Test:     "every draw converges at every pair", Holds: converged == len(points),
	})
	rounds := each(half, medianRounds)
	rn.claim(Claim{
		Statement: "A longer delay bound takes more rounds", Claimed: "more as τ grows",
		Measured: fmt.Sprintf("with S = 10, from %s at τ = 1 to %s at τ = %d", whole(rounds[0]), whole(rounds[len(rounds)-1]), slices.Max(bounds)),
		Test:     "the median never falls as τ grows, and ends higher", Holds: slices.IsSorted(rounds) && rounds[0] < rounds[len(rounds)-1],
	})
	byQuorum := each(grid, func(row []sweep.Summary) float64 { return medianRounds(row[len(row)-1]) })
	rn.claim(Claim{
		Statement: "Waiting for fewer reports takes more rounds", Claimed: "more as S falls",
		Measured: fmt.Sprintf("with τ = %d, from %s at S = %d to %s at S = %d",
			slices.Max(bounds), whole(byQuorum[len(grid)-1]), asyncWorkers, whole(byQuorum[0]), quorums[0]),
		Test:  "the median never rises as S grows, and ends lower",
		Holds: slices.IsSortedFunc(byQuorum, func(a, b float64) int { return cmp.Compare(b, a) }) && byQuorum[0] > byQuorum[len(grid)-1],
	})
	loose := half[slices.Index(bounds, 4)]
	rn.claim(Claim{
		Statement: "Looser synchronisation takes less time", Claimed: "often",
		Measured: fmt.Sprintf("(10, 4) takes %s rounds against the %s of (20, 1), in %.2f of the time",
			whole(loose.Rounds.Median), whole(lockstep.Rounds.Median), timeShare(loose)),
		Test: "(10, 4) is sooner than (20, 1)", Holds: timeShare(loose) < 1,
	})
	return nil
}

// asyncLockstep compares the async scheduler's rule for stepping with a barrier: flexible
// ADMM with every worker awake is the synchronous method.
func asyncLockstep(rn *runner) error {
	const rounds = 20
	gated := withStragglers()
	gated.Rounds = rounds
	gated.Tol = new(0.0)
	gated.Scheduler = "async:S=n,tau=1"
	barred := gated
	barred.Algorithm, barred.Scheduler = "flexible-admm:p=1", "color"
	gated.Delay = []string{"exp:mean=5ms"}
	var errs [2][]float64
	for i, e := range []bench.Experiment{gated, barred} {
		points, err := rn.sweep(sweep.Study{Base: e, Seeds: sized(rn, 1, 5, 20)})
		if err != nil {
			return err
		}
		errs[i] = each(points[0].Rows, func(r work.Row) float64 { return r.Error })
	}
	gap := 0.0
	for i, want := range errs[1] {
		gap = max(gap, math.Abs(errs[0][i]/want-1))
	}
	rn.claim(Claim{
		Statement: "With S = n and τ = 1 it is synchronous ADMM", Claimed: "the same iterates",
		Measured: fmt.Sprintf("after %d rounds with random delays, the errors differ by %.2g of their size", rounds, gap),
		Test:     "by less than 1e-9", Holds: gap < 1e-9,
	})
	return nil
}
