package report

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
)

// experiment reads settings of the form key=value.
func experiment(t *testing.T, settings string) (e bench.Experiment) {
	t.Helper()
	for setting := range strings.FieldsSeq(settings) {
		key, value, _ := strings.Cut(setting, "=")
		if err := e.Set(key, value); err != nil {
			t.Fatal(err)
		}
	}
	return e
}

// pageOf gives every input file the same contents.
func pageOf(t *testing.T, settings, input string) (Document, *bench.Result) {
	t.Helper()
	setup := must(bench.Prepare(experiment(t, settings), func(string) ([]byte, error) { return []byte(input), nil }))
	result := must(setup.Run(t.Context()))
	return must(runPage(result, NewTimeline(setup))), result
}

func figureNames(p Document) string {
	var names []string
	for _, f := range p.Figures {
		names = append(names, f.Name)
	}
	return strings.Join(names, " ")
}

func figure(t *testing.T, p Document, name string) Figure {
	t.Helper()
	i := slices.IndexFunc(p.Figures, func(f Figure) bool { return f.Name == name })
	if i < 0 {
		t.Fatalf("there is no %s among %s", name, figureNames(p))
	}
	return p.Figures[i]
}

func TestEveryKindOfRunGetsItsFigures(t *testing.T) {
	const (
		calm  = "error-rounds error-time network-error error-bytes fates staleness"
		lossy = "error-rounds error-time network-error network-loss error-bytes fates staleness"
	)
	timeFirst := strings.NewReplacer("error-rounds error-time", "error-time error-rounds").Replace // under async
	for _, c := range []struct{ settings, title, figures, shows string }{
		{"agents=1", "1 agent: converged", "error-rounds error-time network-error", "tolerance"},
		{"agents=5 loss=0.2 algorithm.on-loss=hold", "biased", lossy, "dropped: loss"},
		{"agents=6 graph=ring algorithm=mb-adm:mu=1,beta=5", "diverged", calm, "disagreement"},
		{"agents=3 scheduler=async loss=1", "stalled", timeFirst(lossy), "dropped: loss"},
		{"agents=4 algorithm=async-admm delay=3ms rounds=5", "unfinished", timeFirst(calm) + " delay", "2ms – 5ms"},
		{"agents=4 fault=crash:agents=2,at=2ms rounds=9", "unfinished", calm, "down for good: 2"},
		{"agents=4 algorithm=tracking-admm problem=dispatch rounds=9", "unfinished", calm, "relative violation"},
		{"agents=4 algorithm=two-level-admm rounds=9", "unfinished", calm, "stationarity residual"},
	} {
		page, _ := pageOf(t, c.settings, "")
		var texts []string
		for _, f := range page.Figures {
			texts = append(texts, inspect(t, f).texts...)
		}
		if !strings.HasSuffix(page.Title, c.title) || figureNames(page) != c.figures || !slices.Contains(texts, c.shows) {
			t.Errorf("%s gives %q with %s, which say %q", c.settings, page.Title, figureNames(page), texts)
		}
	}
}

func TestARunInterruptedAtOnceHasAReport(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	setup := must(bench.Prepare(bench.Experiment{Agents: 4}, nil))
	result := must(setup.Run(ctx))
	page := must(runPage(result, NewTimeline(setup)))
	inspect(t, figure(t, page, "error-rounds"))
	if !strings.HasSuffix(page.Title, "interrupted") {
		t.Error(page.Title)
	}
}

func TestLossIsShownAtTheEndThatSent(t *testing.T) {
	page, _ := pageOf(t, "graph=ring agents=4 rounds=4 loss=script:file=losses.csv", "round,from,to\n1,2,1\n2,2,1\n3,2,1\n1,0,3\n")
	m, want := figure(t, page, "network-loss").body[0].(*networkMap), map[string]float64{"2>1": 75, "0>3": 25}
	for e, ends := range m.Edges {
		for side := range ends {
			link := m.Nodes[ends[side]].Label + ">" + m.Nodes[ends[1-side]].Label
			if got := m.links[e][side]; got != want[link] {
				t.Errorf("%s lost %g%%, want %g%%", link, got, want[link])
			}
		}
	}
	if fates := inspect(t, figure(t, page, "fates")).texts; !strings.Contains(strings.Join(fates, " "), "delivered 28 (87.5%) dropped: loss 4 (12.5%)") {
		t.Errorf("the fates of 32 messages are %v", fates)
	}
}

func TestTheErrorIsTheRootMeanSquareOfTheAgentsErrors(t *testing.T) {
	for _, settings := range []string{"agents=6", "agents=6 algorithm=tracking-admm problem=qp"} {
		page, result := pageOf(t, settings+" rounds=5", "")
		var mean float64
		for _, x := range figure(t, page, "network-error").body[0].(*networkMap).nodes {
			mean += x * x / 6
		}
		if !(math.Abs(math.Sqrt(mean)/result.Error-1) < 1e-12) {
			t.Errorf("%s: the agents' errors give %g, and the result has %g", settings, math.Sqrt(mean), result.Error)
		}
	}
}

func TestTheReportExplainsTheResultAsTheCommandDoes(t *testing.T) {
	page, _ := pageOf(t, "agents=3 scheduler=async loss=1", "")
	if !strings.HasPrefix(page.Intro, "Stalled: after 1 round") || !strings.Contains(page.Intro, "Agent 0 waits for") {
		t.Error(page.Intro)
	}
}
