package live

import (
	"maps"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/work"
)

func TestEveryMethodOfASweepStaysInViewInItsOwnColour(t *testing.T) {
	methods := []string{"tb-adm", "relaxed-admm:alpha=0.5", "mb-adm"}
	study := sweep.Study{Vary: []bench.Axis{{Key: "algorithm", Values: methods}}}
	view := newSweepView(study)
	const seeds = 2 * recentRuns
	for i := range len(methods) * seeds {
		view.add(i+1, len(methods)*seeds, work.Row{Index: i, Values: []string{methods[i/seeds]}})
	}
	recent, colors := view.state().Recent, map[string]string{}
	for _, run := range recent {
		colors[run.Name] = run.Color
	}
	want := map[string]string{"mb-adm": "#0072b2", "relaxed-admm:alpha=0.5": "#d55e00", "tb-adm": "#009e73"}
	if !maps.Equal(colors, want) || len(recent) != recentRuns {
		t.Errorf("%d runs are shown, as %v", len(recent), colors)
	}
	alone, err := newRunView(prepare(t, bench.Experiment{Algorithm: "tb-adm", Agents: 3}))
	if err != nil {
		t.Fatal(err)
	}
	if got := alone.describe().Color; got != want["tb-adm"] {
		t.Errorf("a run alone has the colour %s", got)
	}
}

func TestNoTwoPointsOfASweepLookAlike(t *testing.T) {
	schedulers := bench.Axis{Key: "scheduler", Values: []string{"sync", "async", "color"}}
	for _, first := range []bench.Axis{
		{Key: "loss", Values: []string{"0", "0.1", "0.2", "0.3"}},
		{Key: "algorithm", Values: []string{"mb-adm", "relaxed-admm:alpha=0.5", "relaxed-admm:alpha=0.9"}},
		{Key: "algorithm.on-loss", Values: []string{"hold", "heal"}},
	} {
		looks, seen := newLooks(sweep.Study{Vary: []bench.Axis{first, schedulers}}), map[look]bool{}
		for _, value := range first.Values {
			for _, scheduler := range schedulers.Values {
				l := looks.of([]string{value, scheduler})
				if seen[look{Color: l.Color, Dash: l.Dash}] {
					t.Errorf("%v looks like an earlier point", l)
				}
				seen[look{Color: l.Color, Dash: l.Dash}] = true
			}
		}
	}
}
