package live

import (
	"fmt"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/browser"
	"github.com/admmsim/admmsim/internal/testenv"
)

func texts(selector string) string {
	return fmt.Sprintf(`[...document.querySelectorAll(%q)].map(e => e.textContent).join("; ")`, selector)
}

// allWords draws the page again, and gives what it writes on its canvases and its text.
const allWords = `(() => {
	const pen = CanvasRenderingContext2D.prototype, write = pen.fillText, words = [];
	pen.fillText = function (text, ...place) { words.push("[" + text + "]"); write.call(this, text, ...place); };
	dispatchEvent(new Event("resize"));
	pen.fillText = write;
	return words.join("") + document.body.innerText;
})()`

// hasColor is true if some pixel of the network has just that colour.
func hasColor(rgb uint32) string {
	return fmt.Sprintf(`(c => {
		const copy = new OffscreenCanvas(c.width, c.height).getContext("2d"); // Chromium warns of reading one canvas often
		copy.drawImage(c, 0, 0);
		return new Uint32Array(copy.getImageData(0, 0, c.width, c.height).data.buffer).some(p => ((p & 255) << 16 | p & 0xff00 | p >> 16 & 255) == %d);
	})(document.getElementById("network"))`, rgb)
}

func checkSays(t *testing.T, tab *browser.Tab, name string, wanted ...string) {
	t.Helper()
	tab.CheckFits()
	shown := tab.Text(allWords)
	for _, want := range wanted {
		if !strings.Contains(shown, want) {
			t.Errorf("%s lacks %q in %s", name, want, shown)
		}
	}
	tab.Picture("live-" + name)
}

// show opens the page of a run that has ended.
func show(t *testing.T, tab *browser.Tab, e bench.Experiment) {
	t.Helper()
	setup := prepare(t, e)
	setup.SkipDiagnosis = setup.Graph.Len() > 8
	server, observer := serveRun(t, setup)
	t.Cleanup(func() { tab.Open("about:blank") }) // or the page would ask a server that has closed
	result, err := setup.Run(t.Context(), observer)
	if err != nil {
		t.Fatal(err)
	}
	tab.Open(server.URL())
	tab.Await(fmt.Sprintf("%s == %q", status, result.Status))
	if got := tab.Text(texts("#explanation")); !strings.EqualFold(got, setup.Explain(result)) {
		t.Errorf("the page says %q, and the terminal %q", got, setup.Explain(result))
	}
}

const (
	loopback  = "http://127.0.0.1:"
	vermilion = 0xd55e00
)

func TestPageShowsFaultsWhileTheyAct(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	setup := prepare(t, bench.Experiment{Graph: "ring", Agents: 8, Scheduler: "async", Fault: []string{
		"crash:agents=3,at=20ms,for=50ms", "partition:fraction=0.3,at=100ms,for=100ms", "duplicate:p=0.1",
	}})
	server, observer := serveRun(t, setup)
	tab := browser.Start(t, loopback)
	tab.Open(server.URL())
	holds := []float64{0.022, 0.102}
	release := inBackground(t, func(hold func()) error {
		_, err := setup.Run(t.Context(), observer, bench.Observer{Round: func(p *bench.Progress) error {
			if len(holds) > 0 && p.SimSeconds >= holds[0] {
				holds = holds[1:]
				hold()
			}
			return nil
		}})
		return err
	})
	tab.Await(texts("#marks span") + ` == "down: 3" && ` + hasColor(vermilion))
	checkSays(t, tab, "ring-crash", "[crash]", "[time (ms)]", "Error against time", "duplicated", "dropped: stale")
	const crashColor = `[...document.querySelectorAll("#shares-legend span")].find(e => e.textContent.includes("crash")).firstChild.style.background`
	before := tab.Text(crashColor)
	release()
	tab.Await(`/^\d cut links/.test(` + texts("#marks span") + `) && ` + hasColor(vermilion))
	checkSays(t, tab, "ring-partition", "[crash]", "[partition]", "dropped: partition")
	if after := tab.Text(crashColor); after != before {
		t.Errorf("a fate's colour went from %s to %s", before, after)
	}
	release()
	tab.Await(status + ` != "running" && ` + texts("#marks span") + ` == "" && !` + hasColor(vermilion))
	checkSays(t, tab, "ring-end", "[crash]", "[partition]")
}

func TestPageShowsHowRunsEnded(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	tab := browser.Start(t, loopback)
	for name, c := range map[string]struct {
		bench.Experiment
		says []string
	}{
		"biased": {bench.Experiment{
			Graph: "ring", Agents: 8, Algorithm: "mb-adm:on-loss=hold", Scheduler: "sync:give-up=20ms", Loss: []string{"0.2"}, Fault: []string{"crash:agents=2,at=10ms"},
		}, []string{"Biased: ", "from the survivors' optimum", "the survivors' own data", "down for good: 2", "[rounds]"}},
		"fifty": {bench.Experiment{
			Rounds: 60, Fault: []string{"byzantine:agents=4+9", "crash:agents=7,at=5ms", "pause:agents=1+2,at=30ms,for=1s", "partition:fraction=0.1,at=40ms"},
		}, []string{"lying: 4 and 9", "down: 1 and 2", "cut links", "honest agents' own data"}},
		"hub": {bench.Experiment{
			Algorithm: "async-admm", Agents: 16, Rounds: 20, Scheduler: "async:S=4,tau=30", Fault: []string{"crash:agents=3,at=5ms", "link-down:agents=5,at=9ms"},
		}, []string{"down for good: 3", "2 cut links", "[link-down]"}},
		"stopped":  {bench.Experiment{Graph: "ring", Agents: 8, Stop: "local"}, []string{"Stopped: ", "halted: 0, 1, 2 and 5 others"}},
		"radio":    {bench.Experiment{Rounds: 5, Medium: "csma"}, []string{"dropped: collision", "dropped: busy"}},
		"one-way":  {bench.Experiment{Graph: "ring", Agents: 8, Directed: true, Algorithm: "push-sum", Rounds: 20}, nil},
		"zero":     {bench.Experiment{Agents: 1, Problem: "average", Algorithm: "push-sum"}, []string{"error of zero: 0", "[10⁻⁷][0]"}},
		"infinite": {bench.Experiment{Graph: "ring", Agents: 8, Fault: []string{"noise:sd=1e308,agents=0,at=9ms"}}, []string{"[∞]", "not finite: "}},
	} {
		show(t, tab, c.Experiment)
		checkSays(t, tab, name, c.says...)
		const arrowColor = 0x5a6475
		if arrows := tab.Text(hasColor(arrowColor)); c.Graph == "ring" && arrows != fmt.Sprint(c.Directed) {
			t.Errorf("%s has arrows: %s", name, arrows)
		}
	}
}

func TestPageShowsFaultsOnThePowerGrid(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	e := bench.Experiment{
		Graph: testenv.Data(t, "out.opsahl-powergrid"), Problem: "average", Rounds: 12,
		Fault: []string{"crash:fraction=0.002,at=3ms", "partition:fraction=0.02,at=6ms,for=1s"},
	}
	tab := browser.Start(t, loopback)
	show(t, tab, e)
	checkSays(t, tab, "grid", "and 7 others", "cut links", "[partition]")
}

func TestSweepOverSchedulersIsDrawnAgainstTimeWithEveryPointApart(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	study := sweep.Study{Base: bench.Experiment{Agents: 8, Delay: []string{"exp:mean=5ms"}, Rounds: 300}, Vary: []bench.Axis{
		{Key: "algorithm", Values: []string{"mb-adm", "relaxed-admm"}}, {Key: "scheduler", Values: []string{"sync", "async"}},
	}}
	options := sweep.Options{Workers: 1}
	server, err := ServeSweep("0", study, &options)
	closeLater(t, server, err)
	if _, err := sweep.Run(t.Context(), study, options); err != nil {
		t.Fatal(err)
	}
	tab := browser.Start(t, loopback)
	tab.Open(server.URL())
	tab.Await(status + ` == "finished"`)
	checkSays(t, tab, "sweep", "Error against time", "[time (", "mb-adm, scheduler=sync", "relaxed-admm, scheduler=async")
	if n := tab.Text(`new Set([...document.querySelectorAll("#points canvas")].map(c => c.toDataURL())).size`); n != "4" {
		t.Errorf("4 points have %s looks", n)
	}
}
