package reproduce

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/named"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/work"
)

// racedMedia has those with contention first.
var racedMedia = []string{"csma", "csma:retries=3", "csma:pack=true", "tdma", "tdma:pack=true"}

const contendedMedia = 3

// radioEntry is one contender on one medium.
type radioEntry struct {
	contender
	medium  string
	results []sweep.Summary // by graph
}

// radioCost is a way to judge the race. It is +Inf unless most runs converged.
type radioCost struct {
	name, title, unit string
	median            func(sweep.Summary) float64
}

var (
	radioTime   = radioCost{"radio-time", "Time", "seconds", func(s sweep.Summary) float64 { return s.SimSeconds.Median }}
	radioEnergy = radioCost{"radio-energy", "Energy", "joules", func(s sweep.Summary) float64 { return work.OfMeasure(s.Rows, named.Energy).Median }}
)

// of is the geometric mean over the graphs.
func (c radioCost) of(e radioEntry) float64 {
	return stat.GeometricMean(each(e.results, c.median), nil)
}

func (c radioCost) winner(entries []radioEntry) radioEntry {
	return slices.MinFunc(entries, func(a, b radioEntry) int { return cmp.Compare(c.of(a), c.of(b)) })
}

func (c radioCost) describe(e radioEntry) string {
	return fmt.Sprintf("%s on %s, %.3g %s", e.label(), e.medium, c.of(e), c.unit)
}

// raceOnRadios runs every contender on every medium.
func raceOnRadios(rn *runner) error {
	starters := slices.DeleteFunc(slices.Clone(contenders), func(c contender) bool { return !c.runsUnder("") })
	starters = starters[:min(len(starters), sized(rn, 4, len(starters), len(starters)))]
	byMedium := make([][]radioEntry, len(racedMedia))
	for m, medium := range racedMedia {
		byMedium[m] = each(starters, func(c contender) radioEntry { return radioEntry{contender: c, medium: medium} })
		for _, graph := range sized(rn, []string{"ring"}, []string{"geometric:radius=0.45", "barabasi-albert:m=2"}, []string{"geometric:radius=0.35", "barabasi-albert:m=2"}) {
			points, err := rn.sweep(sweep.Study{
				Base:  bench.Experiment{Graph: graph, Problem: "least-squares", Agents: sized(rn, 5, 16, 30), Rounds: sized(rn, 2500, 3000, 10_000), Medium: medium},
				Vary:  []bench.Axis{vary("algorithm", each(starters, func(c contender) string { return c.algorithm })...)},
				Seeds: sized(rn, 1, 1, 5), Over: sized(rn, nil, penaltyAlone, penaltyAlone),
			})
			if err != nil {
				return fmt.Errorf("%s, %s: %w", graph, medium, err)
			}
			for i, point := range points {
				byMedium[m][i].results = append(byMedium[m][i].results, point)
			}
		}
	}
	table := report.Table{Title: "The winners on each medium", Header: []string{"least time", "least energy"}}
	for _, entries := range byMedium {
		table.Rows = append(table.Rows, []string{radioTime.describe(radioTime.winner(entries)), radioEnergy.describe(radioEnergy.winner(entries))})
	}
	rn.table(table)
	rn.figure(radioTime.standings(byMedium))
	rn.figure(radioEnergy.standings(byMedium))

	contended, scheduled := radioEnergy.winner(slices.Concat(byMedium[:contendedMedia]...)), radioEnergy.winner(slices.Concat(byMedium[contendedMedia:]...))
	rn.claim(Claim{
		Statement: "Contention costs more energy to reach the optimum", Claimed: "it is \"less energy-efficient\"",
		Measured: fmt.Sprintf("at best %s, against %s", radioEnergy.describe(contended), radioEnergy.describe(scheduled)),
		Test:     "the least energy under csma is above the least under tdma", Holds: radioEnergy.of(contended) > radioEnergy.of(scheduled),
		Reason: "Under csma the run is so much shorter that it makes up for never sleeping.",
	})
	return nil
}

// standings draws what each contender took on each medium.
func (c radioCost) standings(byMedium [][]radioEntry) report.Figure {
	heat := &report.Heat{Columns: racedMedia, Label: c.unit, Log: true}
	for i, first := range slices.Backward(byMedium[0]) { // rows are drawn from the bottom up
		heat.Rows = append(heat.Rows, first.label())
		for _, entries := range byMedium {
			cell := report.Cell{Value: math.NaN(), Text: "fails"}
			if cost := c.of(entries[i]); floating.Finite(cost) {
				cell = report.Cell{Value: cost, Text: fmt.Sprint(floating.Round(cost, 2))}
			}
			heat.Cells = append(heat.Cells, cell)
		}
	}
	return report.HeatMap(report.Figure{
		Name: c.name, Title: c.title + " to 1e-6",
		Note: "Geometric mean over the networks. " + marks + " Fails: it did not finish on some network.",
	}, heat)
}
