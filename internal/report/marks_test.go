package report

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/browser"
	"github.com/admmsim/admmsim/internal/testenv"
)

// checkShown opens some figures of a run's report, each of which must have a text or a colour.
func checkShown(t *testing.T, tab *browser.Tab, name string, e bench.Experiment, wanted map[string][]string) {
	t.Helper()
	setup := must(bench.Prepare(e, nil))
	setup.SkipDiagnosis = true
	timeline := NewTimeline(setup)
	page := must(runPage(must(setup.Run(t.Context(), timeline.Observer())), timeline))
	page.Tables, page.Figures = nil, slices.DeleteFunc(page.Figures, func(f Figure) bool { return wanted[f.Name] == nil })
	dir := t.TempDir()
	if err := page.Save(dir); err != nil {
		t.Fatal(err)
	}
	tab.Open("file://" + filepath.Join(dir, "report.html"))
	tab.CheckFits()
	for id, all := range wanted {
		shown := tab.Text(fmt.Sprintf("document.getElementById(%q)?.innerHTML", id))
		for _, want := range all {
			if !strings.Contains(shown, want) {
				t.Errorf("%s: %s lacks %q", name, id, want)
			}
		}
	}
	tab.Picture("report-" + name)
}

func TestReportShowsFaultsInChromium(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	const shade, arrow = "stroke:#E69F00", `Z" style="fill:#5A6475`
	tab := browser.Start(t, "file://"+os.TempDir())
	checkShown(t, tab, "ring", bench.Experiment{Graph: "ring", Agents: 8, Scheduler: "async", Fault: []string{
		"crash:agents=3,at=20ms,for=50ms", "partition:fraction=0.3,at=100ms,for=100ms", "duplicate:p=0.1",
	}}, map[string][]string{
		"error-time": {">crash<", ">partition<", shade}, "error-rounds": {">crash<", shade}, "fates": {"duplicated", "dropped: partition"},
		"network-crash": {"at 45ms", "down: 3"}, "network-partition": {"at 150ms", "cut links"},
	})
	checkShown(t, tab, "fifty", bench.Experiment{
		Rounds: 60, Fault: []string{"byzantine:agents=4+9", "crash:agents=7,at=5ms", "pause:agents=1+2,at=30ms,for=1s", "partition:fraction=0.1,at=40ms"},
	}, map[string][]string{"network-error": {"lying: 4 and 9", "down: 1 and 2", "down for good: 7", "cut links"}, "error-time": {"honest agents"}})
	checkShown(t, tab, "hub", bench.Experiment{
		Algorithm: "async-admm", Agents: 6, Scheduler: "async:S=2,tau=3", Rounds: 20,
		Fault: []string{"straggler:agents=1,factor=10", "crash:agents=3,at=45ms"},
	}, map[string][]string{"timeline": {">for 1<"}, "network-error": {"down for good: 3"}})
	checkShown(t, tab, "stopped", bench.Experiment{Graph: "ring", Agents: 8, Stop: "local"}, map[string][]string{"network-error": {"halted: 0, 1, 2"}})
	checkShown(t, tab, "one-way", bench.Experiment{Graph: "ring", Agents: 8, Directed: true, Algorithm: "push-sum", Rounds: 9},
		map[string][]string{"network-error": {arrow}})
	checkShown(t, tab, "infinite", bench.Experiment{Graph: "ring", Agents: 8, Fault: []string{"noise:sd=1e308,agents=0,at=9ms"}},
		map[string][]string{"network-error": {"not finite: 0, 1 and 7"}, "error-rounds": {">noise<"}})
	checkShown(t, tab, "zero", bench.Experiment{Agents: 1, Problem: "average", Algorithm: "push-sum"}, map[string][]string{"network-error": {"error of zero: 0"}})
}

func TestReportShowsFaultsOnThePowerGrid(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	e := bench.Experiment{
		Graph: testenv.Data(t, "out.opsahl-powergrid"), Problem: "average", Rounds: 12,
		Fault: []string{"crash:fraction=0.002,at=3ms", "partition:fraction=0.02,at=6ms,for=4ms"},
	}
	checkShown(t, browser.Start(t, "file://"+os.TempDir()), "grid", e, map[string][]string{
		"network-partition": {"cut links"}, "network-error": {"and 7 others"},
	})
}
