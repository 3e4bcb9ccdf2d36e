package live

import (
	"fmt"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/browser"
	"github.com/admmsim/admmsim/internal/work"
)

const (
	firstFact = `document.querySelector("dd")?.textContent`
	status    = `document.getElementById("status").textContent`
)

func picture(id string) string { return fmt.Sprintf("document.getElementById(%q).toDataURL()", id) }

// inBackground runs work, which may hold itself for the test. The function that
// comes back lets it go on to its next hold, or to its end.
func inBackground(t *testing.T, work func(hold func()) error) (release func()) {
	next, ended := make(chan struct{}), make(chan error, 1)
	go func() { ended <- work(func() { <-next }) }()
	t.Cleanup(func() {
		close(next)
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	return func() { next <- struct{}{} }
}

func TestPageMovesInChromium(t *testing.T) {
	t.Parallel()
	setup := prepare(t, bench.Experiment{Graph: oddGraph(t), Loss: []string{"0.2"}})
	runServer, observer := serveRun(t, setup)
	study := sweep.Study{Base: bench.Experiment{Agents: 5, Loss: []string{"0.2"}}, Seeds: 2, Vary: []bench.Axis{
		{Key: "graph", Values: []string{setup.Experiment.Graph}}, {Key: "algorithm.on-loss", Values: []string{"hold", "heal"}},
	}}
	options := sweep.Options{Workers: 1}
	sweepServer, err := ServeSweep("0", study, &options)
	closeLater(t, sweepServer, err)
	tab := browser.Start(t, runServer.URL(), sweepServer.URL())

	tab.Open(runServer.URL())
	tab.Await(status + ` == "running"`) // even before round 0
	release := inBackground(t, func(hold func()) error {
		_, err := setup.Run(t.Context(), observer, bench.Observer{Round: func(p *bench.Progress) error {
			if p.Round == 3 {
				hold()
			}
			return nil
		}})
		return err
	})
	tab.Await(firstFact + ` == "3"`)
	if got := tab.Text(`document.getElementById("title").textContent`); !strings.HasPrefix(got, "mb-adm (then relaxed ADMM) on ") {
		t.Errorf("the title is %s", got)
	}
	curve, network := tab.Text(picture("curve")), tab.Text(picture("network"))
	release()
	tab.Await(status + ` == "converged"`)
	if curve == tab.Text(picture("curve")) || network == tab.Text(picture("network")) {
		t.Error("the curve or the network has not moved")
	}
	if got, want := tab.Text(firstFact), fmt.Sprint(scrape(t, runServer)["rounds_total"]); got != want {
		t.Errorf("the page shows round %s, want %s", got, want)
	}
	if got := tab.Text(`document.getElementById("command").textContent`); got != setup.Experiment.Command() {
		t.Errorf("the command is shown as %s", got)
	}
	tab.CheckFits()

	tab.Open(sweepServer.URL())
	tab.Await(firstFact + ` == "0 of 4"`)
	release = inBackground(t, func(hold func()) error {
		progress := options.Progress
		options.Progress = func(done, total int, row work.Row) {
			progress(done, total, row)
			if done == 1 {
				hold()
			}
		}
		_, err := sweep.Run(t.Context(), study, options)
		return err
	})
	tab.Await(firstFact + ` == "1 of 4"`)
	release()
	tab.Await(status + ` == "finished"`)
	table := tab.Text(`document.getElementById("points").textContent`)
	if !strings.Contains(table, "<b>links.csvhold2 biased") || !strings.Contains(table, "heal2 converged") {
		t.Errorf("the results are shown as %s", table)
	}
	if got := tab.Text(texts("#legend span")); got != "on-loss=hold; on-loss=heal; did not converge" {
		t.Errorf("the legend is %s", got)
	}
	tab.CheckFits()
}
