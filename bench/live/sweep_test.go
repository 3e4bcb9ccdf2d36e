package live

import (
	"maps"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/palette"
	"github.com/admmsim/admmsim/internal/work"
)

func TestEveryMethodOfASweepStaysInViewInItsOwnColour(t *testing.T) {
	methods := []string{"tb-adm", "relaxed-admm:alpha=0.5", "mb-adm"}
	study := sweep.Study{Vary: []bench.Axis{{Key: "algorithm", Values: methods}}}
	view := &sweepView{key: palette.KeyOf(study), statuses: map[bench.Status]int{}, points: map[string][]work.Row{}}
	const seeds = 2 * recentRuns
	for i := range len(methods) * seeds {
		view.add(i+1, len(methods)*seeds, work.Row{Index: i, Values: []string{methods[i/seeds]}})
	}
	recent, colors := view.state().Recent, map[string]string{}
	for _, run := range recent {
		colors[run.Method] = run.Color
	}
	want := map[string]string{"mb-adm": "#0072b2", "relaxed-admm": "#d55e00", "tb-adm": "#009e73"}
	if !maps.Equal(colors, want) || len(recent) != recentRuns {
		t.Errorf("%d runs are shown, as %v", len(recent), colors)
	}
	if got := newRunView(prepare(t, bench.Experiment{Algorithm: "tb-adm", Agents: 3})).describe().Color; got != want["tb-adm"] {
		t.Errorf("a run alone has the colour %s", got)
	}
}
