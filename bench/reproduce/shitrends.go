package reproduce

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/theory"
)

// trend is a way of raising one of the two condition numbers in δ.
type trend struct {
	name, title, statement string
	base                   bench.Experiment
	axis                   bench.Axis
	condition              func(theory.Shi) float64
}

func ofGraph(b theory.Shi) float64 { return b.SigmaPlus / b.SigmaMinus }
func ofCosts(b theory.Shi) float64 { return b.MaxCurvature / b.MinCurvature }

func shiGraphs(rn *runner) error {
	graphs := []string{
		"complete", "grid", "path", "ring", "geometric", "erdos-renyi:p=0.5", "erdos-renyi:p=0.2",
		"regular:degree=6", "regular:degree=3", "watts-strogatz:degree=4,p=0.1",
	}
	return trend{
		name: "graph", title: "The tuned rate on different graphs", statement: "It slows as the graph's condition number σ₊/σ₋ grows",
		base: shiExperiment(rn), axis: vary("graph", sized(rn, graphs[:3], graphs, graphs)...), condition: ofGraph,
	}.run(rn)
}

// shiSharedCosts shrinks one feature for all agents, which makes the sum of their costs ill-conditioned too.
func shiSharedCosts(rn *runner) error {
	e := shiExperiment(rn)
	e.Problem, e.Raw = "least-squares", true
	var names []string
	for _, scale := range logSpaced(1, sized(rn, 0.3, 0.03, 0.01), sized(rn, 3, 6, 9)) {
		random, table := rand.New(rand.NewPCG(1, 1)), []byte("a,b,c,target\n")
		for range 20 * e.Agents {
			a := random.NormFloat64()
			b := random.NormFloat64()
			c := scale * random.NormFloat64()
			table = fmt.Appendf(table, "%.6g,%.6g,%.6g,%.6g\n", a, b, c, a+b+c+0.3*random.NormFloat64())
		}
		name := fmt.Sprintf("scale-%g.csv", scale)
		names, rn.inputs[name] = append(names, name), table
	}
	return trend{
		name: "shared-costs", title: "The tuned rate as one feature shrinks", statement: "It slows as the costs' condition number M/m grows, in a direction that all share",
		base: e, axis: vary("data", names...), condition: ofCosts,
	}.run(rn)
}

// shiOwnCosts gives the agents fewer rows. Each cost is then flat in a direction
// of its own, and their sum stays well conditioned.
func shiOwnCosts(rn *runner) error {
	rows := []int{100, 12, 4, 1000, 40, 20, 8, 6, 5}
	return trend{
		name: "own-costs", title: "The tuned rate as the agents get fewer rows", statement: "It slows as M/m grows, in a different direction for each agent",
		base: shiExperiment(rn), axis: vary("problem.rows", sized(rn, rows[:3], rows, rows)...), condition: ofCosts,
	}.run(rn)
}

// run tunes c at each value of the axis, and relates the rate to the condition number.
func (t trend) run(rn *runner) error {
	study := sweep.Study{Base: t.base, Vary: []bench.Axis{t.axis}, Tune: true}
	points, err := rn.sweep(study)
	if err != nil {
		return err
	}
	conditions := make([]float64, len(points))
	rates := make([]float64, len(points))
	bounds := make([]float64, len(points))
	table := report.Table{Title: t.title, Header: []string{t.axis.Key, "condition number", "tuned c", "rounds", "rate", "bound at its own best c"}}
	for i, point := range points {
		e, err := study.At(point.Values)
		if err != nil {
			return err
		}
		_, bound, err := shiBound(rn, e)
		if err != nil {
			return err
		}
		conditions[i] = t.condition(bound)
		rates[i] = rateOf(point.Rows[0])
		bounds[i] = math.Sqrt(bound.Factor(bound.BestC()))
		table.Rows = append(table.Rows, []string{
			point.Values[0], fmt.Sprintf("%.4g", conditions[i]), fmt.Sprint(point.Tuning.Best.Value), whole(point.Rounds.Median),
			fmt.Sprintf("%.3f", rates[i]), fmt.Sprintf("%.6f", bounds[i]),
		})
	}
	order := make([]int, len(points))
	floats.Argsort(conditions, order)
	table.Rows = each(order, func(i int) []string { return table.Rows[i] })
	rn.table(table)
	rates, bounds = each(order, func(i int) float64 { return rates[i] }), each(order, func(i int) float64 { return bounds[i] })
	rn.figure(rateFigure(t.name, t.title, "condition number", conditions, rates, bounds))
	agreement, last := stat.Kendall(conditions, rates, nil), len(points)-1
	slowing := func(rates []float64) float64 { return math.Log(rates[0]) / math.Log(rates[last]) }
	rn.claim(Claim{
		Statement: t.statement, Claimed: fmt.Sprintf("the bound slows %.0f times", slowing(bounds)),
		Measured: fmt.Sprintf("it slows %.1f times, from a rate of %.3f at %.4g to %.3f at %.4g; Kendall's rank correlation is %.2f",
			slowing(rates), rates[0], conditions[0], rates[last], conditions[last], agreement),
		Test: "it slows at least twice, and the correlation is above 0.5", Holds: slowing(rates) >= 2 && agreement > 0.5, Ours: true,
		Reason: "Theorem 1 is only a bound, and here a poor guide: it takes the worst curvature of any one agent, and the runs follow that of their sum.",
	})
	return nil
}
