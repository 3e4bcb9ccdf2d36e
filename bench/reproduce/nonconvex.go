package reproduce

import (
	"fmt"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/spec"
)

// nonconvexProblems are those on which a method meant for them is tried.
func nonconvexProblems(e algorithms.Entry) ([]string, error) {
	if e.Class == problem.ClassConsensus {
		return []string{"cauchy"}, nil
	}
	own, err := spec.Parse(e.Problem)
	if e.Class == problem.ClassCoupled {
		return []string{own.With("penalty", "mcp").String(), own.With("penalty", "scad").String()}, err
	}
	return []string{e.Problem, own.With("least", "0.1").With("most", "0.7").String()}, err
}

// nonconvexMethods runs every method that the survey presents for nonconvex problems, at its defaults.
func nonconvexMethods(rn *runner) error {
	entries := slices.DeleteFunc(algorithms.Catalogue(), func(e algorithms.Entry) bool { return !e.Nonconvex })
	losses := vary("loss", "0%", "10%")
	table := report.Table{
		Title:  "Nonconvex problems: median rounds to a stationarity residual of 1e-6",
		Header: append([]string{"method", "problem"}, losses.Values...),
	}
	var missed [2][]string // by loss
	for _, e := range sized(rn, entries[:4], entries, entries) {
		base := bench.Experiment{Algorithm: e.Name}
		if e.Class == problem.ClassConsensus {
			base.Agents = sized(rn, 4, 10, 50)
		}
		tasks, err := nonconvexProblems(e)
		if err != nil {
			return err
		}
		points, err := rn.sweep(sweep.Study{Base: base, Seeds: sized(rn, 1, 5, 20), Vary: []bench.Axis{vary("problem", tasks...), losses}})
		if err != nil {
			return err
		}
		for i, task := range tasks {
			byLoss := points[2*i:][:2]
			table.Rows = append(table.Rows, append([]string{e.Name, task}, each(byLoss, roundsOrError)...))
			for loss, point := range byLoss {
				if !allConverged(point) {
					missed[loss] = append(missed[loss], e.Name+" on "+task)
				}
			}
		}
	}
	rn.table(table)
	for loss, c := range []Claim{
		{Statement: "The methods for nonconvex problems reach a stationary point", Claimed: "if the penalty is large enough"},
		{Statement: "They still do under loss", Claimed: "at 10% loss", Ours: true},
	} {
		c.Test, c.Holds = "every draw converges, at the default parameters", len(missed[loss]) == 0
		c.Measured = fmt.Sprintf("in %d of %d pairs of a method and a problem", len(table.Rows)-len(missed[loss]), len(table.Rows))
		if !c.Holds {
			c.Measured += "; not " + strings.Join(missed[loss], ", ")
		}
		rn.claim(c)
	}
	return nil
}
