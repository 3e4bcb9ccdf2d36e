package reproduce

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/penalty"
	"github.com/admmsim/admmsim/internal/report"
)

// lossStability finds where the β = 0.9μ of Ling et al. diverges, with no fault at all.
func lossStability(rn *runner) error {
	sparse := []string{"ring", "grid", "star"}
	all := slices.Concat(sparse, []string{"barabasi-albert", "regular", "geometric", "erdos-renyi", "complete"})
	graphs := sized(rn, sparse, all, all)
	ratios := sized(rn, []float64{0.65, 0.9}, []float64{0.5, 0.65, 0.7, 0.8, 0.9, 1, 1.2}, []float64{0.5, 0.6, 0.65, 0.7, 0.75, 0.8, 0.9, 1, 1.1, 1.2, 1.4})
	heat := &report.Heat{Columns: vary("", ratios...).Values, Label: "rounds to 1e-6", Log: true}
	var diverging []string
	var safe []sweep.Summary
	for _, graph := range graphs {
		e := bench.Experiment{Graph: graph, Agents: sized(rn, 12, 50, 200)}
		setup, err := bench.Prepare(e, nil)
		if err != nil {
			return err
		}
		mu, limit := penalty.Default(setup.Graph, setup.Problem.(*problem.Consensus)), penalty.StableRatio(setup.Graph)
		points, err := rn.sweep(sweep.Study{Base: e, Vary: []bench.Axis{vary("algorithm", each(ratios, func(ratio float64) string {
			return fmt.Sprintf("mb-adm:mu=%.6g,beta=%.6g", mu, ratio*mu)
		})...)}})
		if err != nil {
			return err
		}
		heat.Rows = append(heat.Rows, fmt.Sprintf("%s (%.2f)", graph, limit))
		for i, point := range points {
			cell := report.Cell{Value: point.Rounds.Median, Text: whole(point.Rounds.Median)}
			if status := point.Rows[0].Status; status != bench.Converged {
				cell = report.Cell{Value: math.NaN(), Text: string(status[:3]) + "."}
			}
			heat.Cells = append(heat.Cells, cell)
			if ratios[i] < limit {
				safe = append(safe, point)
			}
			if ratios[i] == 0.9 && point.Rows[0].Status == bench.Diverged {
				diverging = append(diverging, graph)
			}
		}
	}
	rn.figure(report.HeatMap(report.Figure{
		Name: "stability", Title: "Where MB-ADM diverges with no fault", XLabel: "β/μ, at the default μ", YLabel: "graph, with its 4/(3ν)",
		Note: "Grey runs diverged (div.) or were unfinished (unf.).",
	}, heat))
	rn.claim(Claim{
		Statement: "β = 0.9μ diverges on sparse graphs with no fault", Claimed: "on rings, grids and stars",
		Measured: fmt.Sprintf("on %d of %d graphs: %s", len(diverging), len(graphs), strings.Join(diverging, ", ")),
		Test:     "on those three", Holds: count(sparse, func(graph string) bool { return slices.Contains(diverging, graph) }) == len(sparse),
	})
	rn.claim(Claim{
		Statement: "β/μ below 4/(3ν) is stable", Claimed: "on every graph",
		Measured: fmt.Sprintf("%d of %d such runs converge", count(safe, allConverged), len(safe)),
		Test:     "all do", Holds: count(safe, allConverged) == len(safe),
	})
	return nil
}
