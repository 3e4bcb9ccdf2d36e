package report

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/internal/output"
	"github.com/admmsim/admmsim/internal/palette"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/sketch"
)

// AddRun adds the report of a run, which the timeline has watched, to a folder's draft.
func AddRun(folder *output.Folder, r *bench.Result, t *Timeline) error {
	page, err := runPage(r, t)
	if err != nil {
		return err
	}
	return page.AddTo(folder)
}

func runPage(r *bench.Result, timeline *Timeline) (Document, error) {
	s := timeline.setup
	drawn, err := sketch.NewRun(s)
	if err != nil {
		return Document{}, err
	}
	explanation := s.Explain(r)
	method := s.Algorithm.Name
	if r.RelaxedFromRound > 0 {
		method += thenRelaxed
	}
	p := Document{
		Page:  Page{Title: fmt.Sprintf("%s on %s: %s", method, phrase.Count(r.Agents, "agent"), r.Status), Command: r.Experiment.Command()},
		Intro: strings.ToUpper(explanation[:1]) + explanation[1:],
		Facts: slices.Concat(runFacts(s, r), radioFacts(r.Radio), measureFacts(r)), Notes: s.Notes,
	}
	curves := errorFigures(s, r, drawn)
	if r.Experiment.Asynchronous() { // time comes first
		curves[0], curves[1] = curves[1], curves[0]
	}
	p.Figures = slices.Concat(curves[:2], timeline.measureFigures(r), classFigures(s), timeline.figures(), networkFigures(s, r, drawn))
	if r.Messages.Sent > 0 {
		p.Figures = slices.Concat(p.Figures, curves[2:], messageFigures(&r.Counts))
	}
	for _, t := range []Table{waitingTable(r), goneTable(r), solutionTable(r), settingsTable(r.Experiment)} {
		if len(t.Rows) > 0 {
			p.Tables = append(p.Tables, t.atMost(200, "result.json"))
		}
	}
	return p, nil
}

// runFacts begin with the rounds, or with the time if agents step at their own pace.
func runFacts(s *bench.Setup, r *bench.Result) []Fact {
	first, second := Fact{"rounds", grouped(r.Rounds)}, Fact{timeName(&r.Experiment), threeDigits(r.SimSeconds) + " s"}
	if r.Experiment.Asynchronous() {
		first, second = second, Fact{"rounds of the fastest agent", grouped(r.Rounds)}
	}
	facts := []Fact{first, {"error", threeDigits(r.Error)}}
	if !math.IsNaN(r.WorstError) {
		facts = append(facts, Fact{"worst agent's error", threeDigits(r.WorstError)})
	}
	facts = append(facts, Fact{gapName(s), threeDigits(r.Disagreement)}, second,
		Fact{"messages sent", grouped(r.Messages.Sent)}, Fact{"messages dropped", grouped(r.Messages.Dropped)})
	if s.Algorithm.Class != problem.ClassConsensus {
		facts = append(facts, Fact{"constraint violation", threeDigits(r.Violation)}, Fact{"objective", fmt.Sprintf("%.6g", r.Objective)})
	}
	return facts
}

func onRealClock(e bench.Experiment) bool { return e.WithDefaults().Clock == "real" }

func timeName(e *bench.Experiment) string {
	if onRealClock(*e) {
		return "real time"
	}
	return "simulated time"
}

func toleranceLevel(tol float64) []level {
	if tol == 0 {
		return nil
	}
	return []level{{"tolerance", tol}}
}

// gapName is what a result's Disagreement means for this class of problem.
func gapName(s *bench.Setup) string {
	if s.Algorithm.Class == problem.ClassConsensus {
		return "disagreement"
	}
	return "relative violation"
}

// ergodic begins the name of an error, if that is the running mean's.
func ergodic(is bool) string {
	if is {
		return "ergodic "
	}
	return ""
}

func errorName(measuredAgainst string) string {
	if measuredAgainst == bench.AgainstStationarity {
		return "stationarity residual"
	}
	return "relative error"
}

func errorFigures(s *bench.Setup, r *bench.Result, drawn *sketch.Run) []Figure {
	column := func(of func(bench.Point) float64) []float64 {
		values := make([]float64, len(r.Trace))
		for i, p := range r.Trace {
			values[i] = of(p)
			if math.IsNaN(values[i]) {
				values[i] = math.Inf(1) // shown, where a gap would hide it
			}
		}
		return values
	}
	series := []Series{{Name: "error", Method: s.Algorithm.Name, Y: column(func(p bench.Point) float64 { return p.Error })}}
	if r.RelaxedFromRound > 0 {
		series[0].Name += fmt.Sprintf(" (relaxed ADMM from round %d)", r.RelaxedFromRound)
	}
	// The gap may be zero for a start, or for good, which a log axis has no place for.
	gap := column(func(p bench.Point) float64 { return p.Disagreement })
	if first := slices.IndexFunc(gap, func(y float64) bool { return y != 0 }); first >= 0 {
		for i := range first {
			gap[i] = math.NaN()
		}
		series = append(series, Series{Name: gapName(s), Y: gap, swatch: &palette.Swatch{Color: muted, Index: 1}})
	}
	against := func(name, what, unit string, x func(bench.Point) float64) Figure {
		f := Figure{
			Name: "error-" + name, Title: "Error against " + what, XLabel: what + unit, YLabel: ergodic(r.Experiment.Ergodic) + errorName(r.MeasuredAgainst),
			LogY: true, levels: toleranceLevel(*r.Experiment.Tol), shades: drawn.Shades(r.Trace, x), Note: sketch.Against(r.MeasuredAgainst),
		}
		for _, s := range series {
			s.X = column(x)
			f.Series = append(f.Series, s)
		}
		return f
	}
	size, unit := byteUnit(float64(r.Messages.SentBytes))
	figures := []Figure{
		against("rounds", "rounds", "", func(p bench.Point) float64 { return float64(p.Round) }),
		against("time", timeName(&r.Experiment), " (s)", func(p bench.Point) float64 { return p.SimSeconds }),
		against("bytes", "bytes sent", " ("+unit+")", func(p bench.Point) float64 { return float64(p.SentBytes) / size }),
	}
	if r.Radio != nil {
		figures = append(figures, against("energy", "energy", " (J)", energyOf))
	}
	return figures
}

func messageFigures(c *channel.Counts) []Figure {
	fates, note := sketch.Fates(c)
	var bars []bar
	for _, fate := range fates {
		bars = append(bars, bar{fate.Name, fate.Count, palette.RGB(fate.Color)})
	}
	figures := []Figure{{
		Name: "fates", Title: "What became of the messages", Note: note, body: []painter{barChart{"fate", "messages", bars}},
	}, {
		Name: "staleness", Title: "Staleness",
		Note: "For every link at every step: the steps in a row for which nothing fresh had come. 0 is a fresh message.",
		body: []painter{barChart{"steps missed", "times seen", histogram(c.Staleness.Buckets(), stepRange)}},
	}}
	if c.Delay.Seconds > 0 {
		figures = append(figures, Figure{
			Name: "delay", Title: "Delay of the messages delivered",
			Note: "Each range includes its upper end. The mean is " + threeDigits(1000*c.Delay.Seconds/float64(c.Delivered)) + " ms.",
			body: []painter{barChart{"delay", "messages", histogram(c.Delay.Buckets(), delayRange)}},
		})
	}
	return figures
}

// histogram leaves out the empty buckets at the upper end.
func histogram(buckets iter.Seq2[float64, int64], name func(after, upTo float64) string) []bar {
	var bars []bar
	used, before := 1, 0.0
	for bound, count := range buckets {
		bars = append(bars, bar{name(before, bound), count, barColor})
		before = bound
		if count > 0 {
			used = len(bars)
		}
	}
	return bars[:used]
}

func stepRange(after, upTo float64) string {
	switch {
	case upTo <= 1:
		return threeDigits(upTo)
	case math.IsInf(upTo, 1):
		return fmt.Sprintf("over %g", after)
	}
	return fmt.Sprintf("%g–%g", after+1, upTo)
}

func delayRange(after, upTo float64) string {
	duration := func(seconds float64) string { return time.Duration(math.Round(seconds * 1e9)).String() }
	switch {
	case upTo == 0:
		return "none"
	case math.IsInf(upTo, 1):
		return "over " + duration(after)
	}
	return duration(after) + " – " + duration(upTo)
}

func solutionTable(r *bench.Result) Table {
	t := Table{Title: "Solution, in the data’s own units", Header: []string{"variable", "agents"}}
	if r.Optimum != nil {
		t.Header = append(t.Header, "central optimum")
	}
	for k, name := range r.Variables {
		row := []string{name, strconv.FormatFloat(r.Solution[k], 'g', 7, 64)}
		if r.Optimum != nil {
			row = append(row, strconv.FormatFloat(r.Optimum[k], 'g', 7, 64))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func waitingTable(r *bench.Result) Table {
	const shown = 20
	t := Table{Title: "Who waits for whom", Header: []string{"agent", "waits for"}}
	for _, wait := range r.Waiting {
		names := strings.Join(wait.For[:min(len(wait.For), shown)], ", ")
		if len(wait.For) > shown {
			names += fmt.Sprintf(" and %d more", len(wait.For)-shown)
		}
		t.Rows = append(t.Rows, []string{wait.Agent, names})
	}
	return t
}

func goneTable(r *bench.Result) Table {
	t := Table{Title: "Agents down for good, left out of the error"}
	for _, name := range r.Gone {
		t.Rows = append(t.Rows, []string{name})
	}
	return t
}

func settingsTable(e bench.Experiment) Table {
	t := Table{Title: "Settings"}
	for _, setting := range bench.Settings() {
		for _, value := range setting.Of(e) {
			if setting.Switch {
				value = "yes"
			}
			t.Rows = append(t.Rows, []string{setting.Key, value})
		}
	}
	return t
}
