package reproduce

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/work"
)

var constrainedStudy = Study{
	Name: "constrained", Title: "Yang et al. (2022): the survey's constrained methods, with and without loss", authors: "Yang et al. (2022)",
	intro: "Each of the survey's methods for constrained problems solves its own default problem to 1e-6, with its default parameters. " +
		"The problems differ, so read those rows across and not down. Where two methods are compared, they share a problem and each has its penalty tuned.\n\n" +
		"The survey says nothing of loss. The claims about it, and the rules damp, wave and heal, are this project's own.",
	parts: []func(*runner) error{constrainedUnderLoss, costOfLoss, constrainedRules, threeBlocks, surveySpeeds, ergodicRates, nonconvexMethods},
}

// nearEnough is the error asked of the two methods that do not promise the optimum.
const nearEnough = 1e-2

func constrainedUnderLoss(rn *runner) error {
	entries := slices.DeleteFunc(algorithms.Catalogue(), func(e algorithms.Entry) bool { return e.Class == problem.ClassConsensus })
	if rn.size == quick {
		entries = entries[:6] // the two-block methods
	}
	names := each(entries, func(e algorithms.Entry) string { return e.Name })
	losses := vary("loss", sized(rn, []string{"0%", "20%"}, []string{"0%", "20%", "50%"}, []string{"0%", "5%", "20%", "35%", "50%"})...)
	grid := func(rule string) ([][]sweep.Summary, error) {
		points, err := rn.sweep(sweep.Study{
			Base: bench.Experiment{Rounds: sized(rn, 300, 0, 0)}, Seeds: sized(rn, 1, 5, 20),
			Vary: []bench.Axis{vary("algorithm", each(names, func(name string) string { return name + rule })...), losses},
		})
		return slices.Collect(slices.Chunk(points, len(losses.Values))), err
	}
	mended, err := grid("")
	if err != nil {
		return err
	}
	held, err := grid(":on-loss=hold")
	if err != nil {
		return err
	}
	table := report.Table{
		Title:  "Median rounds to 1e-6, or the error that is left",
		Header: slices.Concat([]string{"method", "problem"}, losses.Values, each(losses.Values[1:], func(loss string) string { return loss + ", hold" })),
	}
	var noFault, lossy, failsHeld []string
	for i, e := range entries {
		table.Rows = append(table.Rows, append([]string{e.Name, e.Problem}, each(slices.Concat(mended[i], held[i][1:]), roundsOrError)...))
		misses := func(s sweep.Summary) bool {
			return slices.ContainsFunc(s.Rows, func(r work.Row) bool { return r.Status != bench.Converged && (e.Exact || !(r.Error < nearEnough)) })
		}
		if misses(mended[i][0]) {
			noFault = append(noFault, e.Name)
		}
		if slices.ContainsFunc(mended[i][1:], misses) {
			lossy = append(lossy, e.Name)
		}
		if slices.ContainsFunc(held[i][1:], misses) {
			failsHeld = append(failsHeld, e.Name)
		}
	}
	rn.table(table)

	allBut := func(missed []string) string {
		return strings.TrimSuffix(fmt.Sprintf("%d of %d do; not %s", len(names)-len(missed), len(names), strings.Join(missed, ", ")), "; not ")
	}
	test := fmt.Sprintf("every draw reaches 1e-6, or %g for stochastic-admm and discounted-admm", nearEnough)
	rn.claim(Claim{
		Statement: "Each method gets as near the optimum as its theory promises", Claimed: "all of them",
		Measured: allBut(noFault), Test: test, Holds: len(noFault) == 0,
	})
	rn.claim(Claim{
		Statement: "With its default rule, loss costs only rounds", Claimed: "up to " + losses.Values[len(losses.Values)-1] + " loss",
		Measured: fmt.Sprintf("%s; with hold, %d do", allBut(lossy), len(names)-len(failsHeld)), Test: test, Holds: len(lossy) == 0, Ours: true,
	})
	return nil
}

// costOfLoss compares the methods with a hub and without on one dispatch.
func costOfLoss(rn *runner) error {
	methods := []string{"gauss-seidel-admm", "block-wise-admm", "parallel-admm", "adal", "tracking-admm", "dual-consensus-admm"}
	losses := []float64{0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7}[:sized(rn, 2, 8, 8)]
	points, err := rn.sweep(sweep.Study{
		Base: bench.Experiment{Problem: "dispatch", Graph: "ring"}, Seeds: sized(rn, 1, 10, 40),
		Vary: []bench.Axis{vary("algorithm", methods...), vary("loss", losses...)},
	})
	if err != nil {
		return err
	}
	figure := report.Figure{
		Name: "cost-of-loss", Title: "What loss costs: dispatch among six generators", XLabel: "share of messages lost", YLabel: "rounds to 1e-6", LogY: true,
		Note: "Medians and quartiles. Tracking and dual consensus run on a ring.",
	}
	for i, method := range methods {
		series := band(method, losses, points[i*len(losses):][:len(losses)], func(s sweep.Summary) work.Quartiles { return s.Rounds })
		series.Method = method
		figure.Series = append(figure.Series, series)
	}
	rn.figure(figure)
	return nil
}

func roundsOrError(s sweep.Summary) string { return cmp.Or(failure(s), whole(s.Rounds.Median)) }

// firstDraws runs each algorithm once, and draws their errors.
func firstDraws(rn *runner, name, title string, base bench.Experiment, choices ...string) ([]work.Row, error) {
	points, err := rn.sweep(sweep.Study{Base: base, Seeds: 1, Vary: []bench.Axis{vary("algorithm", choices...)}})
	if err != nil {
		return nil, err
	}
	figure := report.Figure{Name: name, Title: title, XLabel: "round", YLabel: "relative error", LogY: true}
	for i, s := range points {
		figure.Series = append(figure.Series, errorCurve(choices[i], s.Rows[0]))
	}
	rn.figure(figure)
	return each(points, func(s sweep.Summary) work.Row { return s.Rows[0] }), nil
}

func fate(r work.Row) string {
	return fmt.Sprintf("%s after %d rounds, with an error of %.1g", r.Status, r.Rounds, r.Error)
}

func constrainedRules(rn *runner) error {
	rows, err := firstDraws(rn, "hub", "Lasso in two blocks at 60% loss", bench.Experiment{Loss: []string{"60%"}},
		"classic-admm:on-loss=damp", "classic-admm:on-loss=hold")
	if err != nil {
		return err
	}
	rn.claim(Claim{
		Statement: "A hub that goes on from the last values can diverge under heavy loss", Claimed: "classic ADMM at 60% loss",
		Measured: fmt.Sprintf("hold: %s; damp: %s", fate(rows[1]), fate(rows[0])),
		Test:     "hold diverges and damp converges", Holds: rows[1].Status == bench.Diverged && rows[0].Status == bench.Converged, Ours: true,
	})
	rows, err = firstDraws(rn, "graph", "Dispatch over a graph at 20% loss", bench.Experiment{Loss: []string{"20%"}, Rounds: 400},
		"tracking-admm:on-loss=heal", "dual-consensus-admm:on-loss=wave", "tracking-admm:on-loss=hold", "dual-consensus-admm:on-loss=hold")
	if err != nil {
		return err
	}
	rn.claim(Claim{
		Statement: "As published, the methods with no hub end on a wrong dispatch under loss", Claimed: "tracking and dual consensus at 20% loss",
		Measured: fmt.Sprintf("errors of %.1g and %.1g with hold, %.1g and %.1g with heal and wave", rows[2].Error, rows[3].Error, rows[0].Error, rows[1].Error),
		Test:     "over 1e-3 with hold, and converged with heal and wave",
		Holds:    min(rows[2].Error, rows[3].Error) > 1e-3 && rows[0].Status == bench.Converged && rows[1].Status == bench.Converged,
		Ours:     true,
	})
	return nil
}

func threeBlocks(rn *runner) error {
	rows, err := firstDraws(rn, "three-blocks", "The example of Chen, He, Ye and Yuan", bench.Experiment{Problem: "three-block"},
		"gauss-seidel-admm", "back-substitution-admm", "block-wise-admm")
	if err != nil {
		return err
	}
	rn.claim(Claim{
		Statement: "Three blocks in turn can diverge, and back substitution mends that", Claimed: "on the example of Chen, He, Ye and Yuan",
		Measured: fmt.Sprintf("in turn: %s; corrected: %s", fate(rows[0]), fate(rows[1])),
		Test:     "the one diverges and the other converges", Holds: rows[0].Status == bench.Diverged && rows[1].Status == bench.Converged,
	})
	return nil
}

// surveySpeeds tests what the survey expects of the methods' speeds.
func surveySpeeds(rn *runner) error {
	sizes := []int{6, 16}[:sized(rn, 1, 2, 2)]
	for _, race := range []struct {
		statement, problem, faster, slower string
		blocks                             []int
		reason                             string // if it does not hold
	}{
		{"Symmetric ADMM is faster than classic", "two-block-lasso", "symmetric-admm", "classic-admm", []int{2}, ""},
		{"Two groups are faster than one", "qp", "block-wise-admm", "proximal-jacobian-admm", sizes, ""},
		{
			"More groups, with back substitution, are faster than two", "qp", "block-wise-back-substitution-admm", "block-wise-admm", sizes,
			"By default the correction takes only 0.9 of each step (alpha), which uses up what the smaller proximal weights gain.",
		},
		{"Parallel ADMM is faster than a Jacobian step with a correction", "dispatch", "parallel-admm", "corrected-jacobian-admm", sizes, ""},
	} {
		points, err := rn.sweep(sweep.Study{
			Base: bench.Experiment{Problem: race.problem, Rounds: 2000}, Seeds: sized(rn, 1, 5, 20), Tune: rn.size != quick,
			Vary: []bench.Axis{vary("agents", race.blocks...), vary("algorithm", race.faster, race.slower)},
		})
		if err != nil {
			return err
		}
		rounds, holds := each(points, medianRounds), true
		var measured []string
		for i, blocks := range race.blocks {
			faster, slower := rounds[2*i], rounds[2*i+1]
			measured = append(measured, fmt.Sprintf("%s rounds against %s with %d blocks", whole(faster), whole(slower), blocks))
			holds = holds && faster < slower
		}
		rn.claim(Claim{
			Statement: race.statement, Claimed: "often, or as a rule",
			Measured: "on " + race.problem + ", " + strings.Join(measured, "; "), Test: "the median is lower at each size", Holds: holds,
			Reason: race.reason,
		})
	}
	return nil
}
