package live

import (
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/metrics"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/internal/jsonfloat"
	"github.com/admmsim/admmsim/internal/palette"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/sketch"
	"github.com/admmsim/admmsim/internal/thin"
)

const (
	maxCurvePoints = 512
	// nodeRefresh is how often each agent's error is measured: faster than the page asks.
	nodeRefresh = 100 * time.Millisecond
)

// ServeRun starts serving a run, which must be given the observer. The address
// is host:port; without a host it is on loopback, and port 0 is any free one.
// An address that cannot be used is a [bench.InputError].
func ServeRun(address string, setup *bench.Setup) (*Server, bench.Observer, error) {
	view, err := newRunView(setup)
	if err != nil {
		return nil, bench.Observer{}, err
	}
	s, err := listen(address)
	if err != nil {
		return nil, bench.Observer{}, err
	}
	run := metrics.NewRun()
	s.serve(run, asJSON(view.describe), asJSON(view.state))
	counter := run.Observer()
	return s, bench.Observer{
		Round: func(p *bench.Progress) error { view.round(p); return counter.Round(p) },
		End:   func(r *bench.Result) error { view.end(r); return counter.End(r) },
	}, nil
}

// runView is what the page shows of a run. Its size is bounded.
type runView struct {
	setup  *bench.Setup
	sketch *sketch.Run
	asking sync.Mutex // is held while the sketch asks the faults, for which the run need not wait

	mu       sync.Mutex
	latest   snapshot
	trace    *thin.Trace[bench.Point]
	measured time.Time // when the readings were taken
}

// snapshot is the run after its latest round.
type snapshot struct {
	status          bench.Status
	explanation     string
	measuredAgainst string
	relaxed         bool
	point           bench.Point
	counts          channel.Counts
	readings        []sketch.Reading // replaced, and never changed
}

// curvePoint is a round, its time, its error and its disagreement.
type curvePoint struct {
	Round        int             `json:"round"`
	Seconds      float64         `json:"seconds"`
	Error        jsonfloat.Float `json:"error"`
	Disagreement jsonfloat.Float `json:"disagreement"`
}

func curveOf(trace []bench.Point) []curvePoint {
	curve := make([]curvePoint, len(trace))
	for i, p := range trace {
		curve[i] = curvePoint{p.Round, p.SimSeconds, short(p.Error), short(p.Disagreement)}
	}
	return curve
}

func newRunView(setup *bench.Setup) (*runView, error) {
	drawn, err := sketch.NewRun(setup)
	return &runView{setup: setup, sketch: drawn, trace: thin.Evenly[bench.Point](maxCurvePoints)}, err
}

func (v *runView) round(p *bench.Progress) {
	v.mu.Lock()
	defer v.mu.Unlock()
	l := &v.latest
	l.point, l.counts = p.Point, *p.Counts
	l.relaxed, l.measuredAgainst = p.Relaxed, p.MeasuredAgainst
	v.trace.Add(p.Round, p.Point)
	if time.Since(v.measured) >= nodeRefresh {
		l.readings, v.measured = v.sketch.Read(p), time.Now()
	}
}

func (v *runView) end(r *bench.Result) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.latest = snapshot{
		status: r.Status, explanation: phrase.Capitalize(v.setup.Explain(r)), measuredAgainst: r.MeasuredAgainst,
		relaxed: r.RelaxedFromRound > 0, point: r.Trace[len(r.Trace)-1], counts: r.Counts, readings: v.sketch.ReadEnd(r),
	}
	v.trace.Add(v.latest.point.Round, v.latest.point)
}

type runSetup struct {
	Kind     string          `json:"kind"`
	Title    string          `json:"title"`
	Command  string          `json:"command"`
	Color    string          `json:"color"` // the method's
	Tol      jsonfloat.Float `json:"tol"`
	Blocks   bool            `json:"blocks"`  // the disagreement is a violation of constraints
	ByTime   bool            `json:"by_time"` // rounds do not compare, as agents step at their own pace
	Arrows   [][2]int        `json:"arrows,omitempty"`
	CutColor uint32          `json:"cut_color"`
	Nodes    []node          `json:"nodes"`
	Edges    [][2]int        `json:"edges"`
	Spacing  jsonfloat.Float `json:"spacing"`
	Agents   int             `json:"agents"` // a hub included
	Omitted  string          `json:"omitted"`
}

type node struct {
	Name string          `json:"name"`
	X    jsonfloat.Float `json:"x"`
	Y    jsonfloat.Float `json:"y"`
	Hub  bool            `json:"hub,omitempty"`
}

func (v *runView) describe() runSetup {
	s, e := v.setup, &v.setup.Experiment
	described := runSetup{
		Kind: "run", Title: fmt.Sprintf("%s on %s", s.Algorithm.Name, phrase.Count(s.Graph.Len(), "agent")), Command: e.Command(),
		Tol: short(*e.Tol), Blocks: s.Algorithm.Class != problem.ClassConsensus, Edges: append([][2]int{}, v.sketch.Edges...),
		Spacing: short(v.sketch.Spacing), Agents: s.Network.Len(), Omitted: v.sketch.Omitted, Color: palette.CSS(palette.Method(s.Algorithm.Name)),
		ByTime: e.Asynchronous(), Arrows: v.sketch.Arrows, CutColor: sketch.CutColor,
	}
	for _, n := range v.sketch.Nodes {
		described.Nodes = append(described.Nodes, node{n.Label, short(n.X), short(n.Y), n.Hub})
	}
	return described
}

type runState struct {
	Status      bench.Status      `json:"status"`      // empty until the end
	Explanation string            `json:"explanation"` // likewise
	Against     string            `json:"against"`     // a sentence, unless the error is against the optimum of all the data
	Relaxed     bool              `json:"relaxed"`     // the method has gone on as relaxed ADMM
	Round       int               `json:"round"`
	SimSeconds  jsonfloat.Float   `json:"sim_seconds"`
	AgentsUp    int               `json:"agents_up"`
	Sent        int64             `json:"sent"`
	SentBytes   int64             `json:"sent_bytes"`
	Fates       []sketch.Fate     `json:"fates"`
	FatesNote   string            `json:"fates_note"`
	Curve       []curvePoint      `json:"curve"` // ends with this round
	Shades      []sketch.Shade    `json:"shades"`
	Scene       sketch.Scene      `json:"scene"`
	Errors      []jsonfloat.Float `json:"errors"` // the scene's
}

func (v *runView) state() runState {
	v.asking.Lock() // first, so that the faults are asked in order of time
	defer v.asking.Unlock()
	v.mu.Lock()
	l, trace := v.latest, slices.Clone(v.trace.Points())
	v.mu.Unlock()

	x := func(p bench.Point) float64 { return float64(p.Round) }
	if v.setup.Experiment.Asynchronous() {
		x = func(p bench.Point) float64 { return p.SimSeconds }
	}
	s := runState{
		Status: l.status, Explanation: l.explanation, Against: sketch.Against(l.measuredAgainst), Relaxed: l.relaxed,
		Round: l.point.Round, SimSeconds: short(l.point.SimSeconds), AgentsUp: l.point.AgentsUp, Sent: l.counts.Sent, SentBytes: l.counts.Bytes,
		Curve: curveOf(trace), Shades: v.sketch.Shades(trace, x), Scene: v.sketch.At(l.point.SimSeconds, l.point.Round, l.readings),
	}
	s.Fates, s.FatesNote = sketch.Fates(&l.counts)
	for _, err := range s.Scene.Errors {
		s.Errors = append(s.Errors, short(err))
	}
	return s
}
