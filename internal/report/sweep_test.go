package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/vary"
	"github.com/admmsim/admmsim/internal/work"
)

func axes(flags ...string) (all []bench.Axis) {
	for _, flag := range flags {
		all = append(all, must(vary.Parse(flag)))
	}
	return all
}

func madeUp(t *testing.T, seeds int, outcome func(values []string, seed int) work.Row, vary ...string) Document {
	t.Helper()
	return sweepPage(madeUpResults(t, seeds, outcome, vary...))
}

// madeUpResults are those of a study whose runs end as the test says.
func madeUpResults(t *testing.T, seeds int, outcome func(values []string, seed int) work.Row, vary ...string) *sweep.Results {
	t.Helper()
	study := sweep.Study{Base: bench.Experiment{Agents: 3, Graph: "ring", Problem: "average"}, Seeds: seeds, Vary: axes(vary...)}
	execute := func(_ context.Context, _ string, jobs []work.Job, _ map[string][]byte, done func(work.Row) error) error {
		for _, job := range jobs {
			row := outcome(job.Values, int(*job.Experiment.Seed))
			row.Index = job.Index
			if err := done(row); err != nil {
				return err
			}
		}
		return nil
	}
	return must(sweep.Run(t.Context(), study, sweep.Options{Executor: execute}))
}

func converged(rounds int) work.Row {
	row := work.Row{Status: bench.Converged, Rounds: rounds, Error: 1e-6, SentBytes: 100 * int64(rounds)}
	for round := 0; round < rounds; round += max(rounds/6, 1) {
		row.Trace = append(row.Trace, bench.Point{Round: round, SentBytes: 100 * int64(round), Error: math.Pow(1e-6, float64(round)/float64(rounds))})
	}
	row.Trace = append(row.Trace, bench.Point{Round: rounds, SentBytes: row.SentBytes, Error: row.Error})
	return row
}

func TestCurvesAndHeatMapsPutEachPointInItsPlace(t *testing.T) {
	page := madeUp(t, 5, func(values []string, seed int) work.Row {
		rounds := map[string]int{"hold": 1000, "heal": 2000}[values[0]] + map[string]int{"0": 0, "10%": 100, "0.3": 300}[values[1]]
		return converged(rounds + 10*must(strconv.Atoi(values[2])) + seed)
	}, "algorithm.on-loss=hold,heal", "loss=0.3,0,10%", "algorithm.mu=2,1")

	curves := figure(t, page, "rounds")
	s := curves.Series[1]
	const want = "mu=1, on-loss=heal [0 10 30] [2012 2112 2312] [2013 2113 2313] [2014 2114 2314]"
	if got := fmt.Sprint(s.Name, " ", s.X, s.low, s.Y, s.high); got != want || len(curves.Series) != 4 {
		t.Errorf("the second of %d curves is %s", len(curves.Series), got)
	}
	heat := figure(t, page, "rounds-map")
	d := inspect(t, heat)
	for cell, ticks := range map[string][2]string{"1,013": {"0", "1"}, "1,313": {"0.3", "1"}, "1,123": {"10%", "2"}} {
		at, found := d.places[cell]
		if !found || !floating.Near(at[0], d.places[ticks[0]][0], 3) || !floating.Near(at[1], d.places[ticks[1]][1], 3) {
			t.Errorf("%s is at %v, and not at %v, in %s", cell, at, ticks, heat.Title)
		}
	}
}

func TestRunsThatFailAreCountedAndMarked(t *testing.T) {
	page := madeUp(t, 5, func(values []string, seed int) work.Row {
		if seed <= map[string]int{"0.1": 1, "0.2": 3}[values[0]] {
			return work.Row{Status: bench.Diverged, Rounds: 1, Error: math.Inf(1)}
		}
		return converged(10 * seed)
	}, "loss=0,0.1,0.2")
	f := figure(t, page, "rounds")
	s := f.Series[0]
	if got := fmt.Sprint(s.Name, " ", s.Y, s.hollow); got != "11 converged, 4 diverged [30 40 +Inf] [false true true]" {
		t.Error(got)
	}
	if page.Figures[0].Name != "error" || !strings.Contains(f.Note, "Hollow") || !strings.Contains(f.Note, "Arrow") {
		t.Errorf("the figures are %s, and the note is %q", figureNames(page), f.Note)
	}
	if shares := figure(t, page, "converged").Series[0].Y; !slices.Equal(shares, []float64{100, 80, 40}) {
		t.Errorf("the shares converged are %v", shares)
	}
	for _, f := range page.Figures {
		inspect(t, f)
	}
}

func TestTheHistoryIsTheMedianRunsWhereTheCurvesDifferMost(t *testing.T) {
	page := madeUp(t, 3, func(values []string, seed int) work.Row {
		if values[0] == "0.1" && values[1] == "skip" {
			return converged(30 * seed)
		}
		return converged(10)
	}, "loss=0,0.1,0.2", "algorithm.on-loss=hold,skip,heal")
	f := figure(t, page, "history")
	s := f.Series[1]
	if !strings.HasSuffix(f.Title, "at loss=0.1") || len(s.X) != 7 {
		t.Fatalf("%s has %d points", f.Title, len(s.X))
	}
	for k, round := range s.X {
		if want := math.Pow(10, -round/10); !floating.Near(s.Y[k]/want, 1, 1e-9) {
			t.Errorf("round %g has %g, want %g", round, s.Y[k], want)
		}
		// The longest run has no point here, and is read between two.
		if want := (s.Y[k] + math.Pow(10, -round/15)) / 2; !floating.Near(s.high[k]/want, 1, 1e-9) {
			t.Errorf("round %g has the upper quartile %g, want %g", round, s.high[k], want)
		}
	}
}

func TestAReportSaysWhenItCannotDrawEveryCurve(t *testing.T) {
	page := madeUp(t, 1, func([]string, int) work.Row { return converged(9) }, "loss=0,0.1", "algorithm.mu=1..40")
	if len(page.Notes) != 1 || !strings.Contains(page.Notes[0], "too many") || len(page.Tables[0].Rows) != 80 {
		t.Errorf("%d rows, and the notes %q", len(page.Tables[0].Rows), page.Notes)
	}
}

func TestASweepNamesTheErrorThatItsRunsMeasured(t *testing.T) {
	study := sweep.Study{Base: experiment(t, "agents=4 algorithm=two-level-admm rounds=5"), Seeds: 2}
	if f := figure(t, sweepPage(must(sweep.Run(t.Context(), study, sweep.Options{}))), "history"); f.YLabel != "stationarity residual" {
		t.Error(f.YLabel)
	}
}

func TestTheHeatMapsOfAMeasureShareOneScale(t *testing.T) {
	page := madeUp(t, 1, func(values []string, _ int) work.Row {
		if values[0] == "extra" && values[1] == "0.2" {
			return work.Row{Status: bench.Biased, Error: 0.1}
		}
		return converged(10 * len(values[0]))
	}, "algorithm=mb-adm,extra", "loss=0,0.2", "agents=3,4")
	for name, want := range map[string][2]float64{"rounds-map": {50, 60}, "converged-map": {0, 100}} {
		if scale := newHeatMap(figure(t, page, name), vg.Point{X: bodyWidth, Y: bodyHeight}, true).scale; [2]float64{scale.low, scale.high} != want {
			t.Errorf("the scale of %s runs from %g to %g, want %v", name, scale.low, scale.high, want)
		}
	}
}

func TestAHistoryComparesTheMethods(t *testing.T) {
	page := madeUp(t, 1, byName, "algorithm=mb-adm,extra,nids", "graph=ring,star,complete")
	if got := seriesNames(figure(t, page, "history")); got != "mb-adm | extra | nids" {
		t.Errorf("its curves are %s", got)
	}
}
