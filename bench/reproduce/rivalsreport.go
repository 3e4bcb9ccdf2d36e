package reproduce

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/report"
)

// raceMeasure is a way to judge a race.
type raceMeasure struct {
	name, title, least string
	median             func(sweep.Summary) float64 // +Inf unless most runs converged
}

var raceMeasures = []raceMeasure{
	{"rounds", "Rounds", "takes the fewest rounds", medianRounds},
	{"time", "Simulated time", "takes the least time", func(s sweep.Summary) float64 { return s.SimSeconds.Median }},
	{"bytes", "Bytes", "sends the fewest bytes", func(s sweep.Summary) float64 { return s.SentBytes.Median }},
}

// of is what a contender took in a race, which is +Inf if it did not start or did not finish.
func (m raceMeasure) of(r race, c contender) float64 {
	if result, started := r.results[c]; started {
		return m.median(result)
	}
	return math.Inf(1)
}

// best returns the best of ours, or of the others.
func (m raceMeasure) best(r race, ours bool) contender {
	side := slices.DeleteFunc(slices.Clone(contenders), func(c contender) bool { return c.ours() != ours })
	return slices.MinFunc(side, func(a, b contender) int { return cmp.Compare(m.of(r, a), m.of(r, b)) })
}

// oursOverTheirs is below 1 if one of ours won the race.
func (m raceMeasure) oursOverTheirs(r race) float64 {
	return m.of(r, m.best(r, true)) / m.of(r, m.best(r, false))
}

// behind is what a contender took, over what the winner did.
func (m raceMeasure) behind(r race, c contender) float64 {
	return m.of(r, c) / min(m.of(r, m.best(r, true)), m.of(r, m.best(r, false)))
}

// standings draws how far each contender is behind the winners, under each condition.
func (m raceMeasure) standings(races []race) report.Figure {
	heat := &report.Heat{Columns: each(conditions, func(c condition) string { return c.name }), Label: "times the winner's", Log: true}
	for _, c := range slices.Backward(contenders) { // rows are drawn from the bottom up
		heat.Rows = append(heat.Rows, c.label())
		for _, condition := range conditions {
			heat.Cells = append(heat.Cells, m.standing(under(races, condition), c))
		}
	}
	return report.HeatMap(report.Figure{
		Name: m.name, Title: m.title + " to 1e-6, over the winner's",
		Note: "Geometric mean over the networks and costs. " + marks +
			" Fails: it did not finish some race. A dash: it does not run under free.",
	}, heat)
}

func (m raceMeasure) standing(races []race, c contender) report.Cell {
	ratio := stat.GeometricMean(each(races, func(r race) float64 { return m.behind(r, c) }), nil)
	switch {
	case !c.runsUnder(races[0].scheduler):
		return report.Cell{Value: math.NaN(), Text: "–"}
	case !floating.Finite(ratio):
		return report.Cell{Value: math.NaN(), Text: "fails"}
	}
	return report.Cell{Value: ratio, Text: fmt.Sprintf("%.1f", ratio)}
}

func under(races []race, c condition) []race {
	return slices.DeleteFunc(slices.Clone(races), func(r race) bool { return r.condition != c })
}

func winnersTable(races []race) report.Table {
	table := report.Table{
		Title:  "The best of ours / the best of the others, and the ratio of what they took",
		Header: append([]string{"race"}, each(raceMeasures, func(m raceMeasure) string { return m.name })...),
	}
	for _, r := range races {
		table.Rows = append(table.Rows, append([]string{r.task() + ", " + r.name}, each(raceMeasures, func(m raceMeasure) string {
			return fmt.Sprintf("%s / %s: %.2f", m.best(r, true).label(), m.best(r, false).label(), m.oursOverTheirs(r))
		})...))
	}
	return table
}

// raceTable has the races of one network and cost.
func raceTable(races []race) report.Table {
	table := report.Table{
		Title:  "Rounds / milliseconds / kilobytes to 1e-6, or the error that is left: " + races[0].task(),
		Header: append([]string{"method"}, each(races, func(r race) string { return r.name })...),
	}
	for _, c := range contenders {
		table.Rows = append(table.Rows, append([]string{c.label()}, each(races, func(r race) string {
			s, started := r.results[c]
			if !started {
				return "–"
			}
			return cmp.Or(failure(s), whole(s.Rounds.Median)+" / "+whole(1e3*s.SimSeconds.Median)+" / "+whole(s.SentBytes.Median/1e3))
		})...))
	}
	return table
}

func rivalsClaims(rn *runner, races []race) {
	var inRounds, free []race
	for _, r := range races {
		if r.scheduler == "" {
			inRounds = append(inRounds, r)
		} else {
			free = append(free, r)
		}
	}
	failing := unconverged(inRounds)
	rn.claim(Claim{
		Statement: "Under its own scheduler every method reaches the optimum", Claimed: "exact under loss", Test: "every run converges",
		Measured: exceptFor(failing), Holds: len(failing) == 0,
	})
	failing = unconverged(free)
	rn.claim(Claim{
		Statement: "Under free, self-healing alone misses it", Claimed: "its extrapolation needs common rounds", Test: "every run of the others converges, and some of its own do not",
		Measured: exceptFor(failing), Holds: slices.Equal(failing, []string{"self-healing"}),
	})
	for _, m := range raceMeasures {
		rn.claim(m.oursWin(races))
	}
	behind := each(races, func(r race) float64 { return raceMeasures[0].behind(r, autoADMM) })
	rn.claim(Claim{
		Statement: "With nothing tuned, auto-admm stays near the tuned winner", Claimed: "it has nothing to tune", Test: "under twice the winner's rounds in every race",
		Measured: span("%.2f", behind) + " times the winner's rounds", Holds: slices.Max(behind) < 2,
	})
}

// unconverged lists the methods of which some run did not converge.
func unconverged(races []race) (labels []string) {
	for _, c := range contenders {
		if slices.ContainsFunc(races, func(r race) bool { return !allConverged(r.results[c]) }) {
			labels = append(labels, c.label())
		}
	}
	return labels
}

func exceptFor(failing []string) string {
	if len(failing) == 0 {
		return "every run converges"
	}
	return "every run converges, except some of " + strings.Join(failing, "; ")
}

func (m raceMeasure) oursWin(races []race) Claim {
	losses := map[contender]int{}
	for _, r := range races {
		if !(m.oursOverTheirs(r) <= 1) {
			losses[m.best(r, false)]++
		}
	}
	measured := "the best of ours takes " + span("%.2f", each(races, m.oursOverTheirs)) + " times what the best of the others does"
	for _, c := range contenders {
		if losses[c] > 0 {
			measured += fmt.Sprintf("; %s wins %d of %d", c.label(), losses[c], len(races))
		}
	}
	return Claim{
		Statement: "In every race one of ours " + m.least, Claimed: "the question of this study",
		Test: "no other method's median is lower", Measured: measured, Holds: len(losses) == 0,
	}
}
