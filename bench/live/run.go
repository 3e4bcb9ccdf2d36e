package live

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/metrics"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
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
	s, err := listen(address)
	if err != nil {
		return nil, bench.Observer{}, err
	}
	view, run := newRunView(setup), metrics.NewRun()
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
	sketch *sketch.Sketch

	mu       sync.Mutex
	status   bench.Status
	relaxed  bool
	point    bench.Point
	counts   channel.Counts
	trace    *thin.Trace[bench.Point]
	errors   []float64 // of the sketch's nodes
	measured time.Time
}

// curvePoint is a round, its error and its disagreement.
type curvePoint struct {
	Round        int             `json:"round"`
	Error        jsonfloat.Float `json:"error"`
	Disagreement jsonfloat.Float `json:"disagreement"`
}

func curveOf(trace []bench.Point) []curvePoint {
	curve := make([]curvePoint, len(trace))
	for i, p := range trace {
		curve[i] = curvePoint{p.Round, short(p.Error), short(p.Disagreement)}
	}
	return curve
}

func newRunView(setup *bench.Setup) *runView {
	v := &runView{setup: setup, sketch: sketch.New(setup), trace: thin.Evenly[bench.Point](maxCurvePoints)}
	v.errors = slices.Repeat([]float64{math.NaN()}, len(v.sketch.Nodes))
	return v
}

func (v *runView) round(p *bench.Progress) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.point, v.counts = p.Point, *p.Counts
	v.relaxed = p.Relaxed
	v.trace.Add(p.Round, p.Point)
	if time.Since(v.measured) >= nodeRefresh {
		v.measure(p.AgentError)
	}
}

func (v *runView) end(r *bench.Result) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.status = r.Status
	v.relaxed = r.RelaxedFromRound > 0
	v.point = r.Trace[len(r.Trace)-1]
	v.trace.Add(v.point.Round, v.point)
	v.counts = r.Counts
	v.measure(func(agent int) float64 { return r.AgentErrors[agent] })
}

func (v *runView) measure(errorOf func(agent int) float64) {
	for i, node := range v.sketch.Nodes {
		if !node.Hub {
			v.errors[i] = errorOf(node.Agent)
		}
	}
	v.measured = time.Now()
}

type runSetup struct {
	Kind    string          `json:"kind"`
	Title   string          `json:"title"`
	Command string          `json:"command"`
	Color   string          `json:"color"` // the method's
	Tol     jsonfloat.Float `json:"tol"`
	Blocks  bool            `json:"blocks"` // the disagreement is a violation of constraints
	Nodes   []node          `json:"nodes"`
	Edges   [][2]int        `json:"edges"`
	Spacing jsonfloat.Float `json:"spacing"`
	Agents  int             `json:"agents"` // a hub included
	Omitted string          `json:"omitted"`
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
	}
	for _, n := range v.sketch.Nodes {
		described.Nodes = append(described.Nodes, node{n.Label, short(n.X), short(n.Y), n.Hub})
	}
	return described
}

type runState struct {
	Status     bench.Status      `json:"status"`  // empty until the end
	Relaxed    bool              `json:"relaxed"` // the method has gone on as relaxed ADMM
	Round      int               `json:"round"`
	SimSeconds jsonfloat.Float   `json:"sim_seconds"`
	AgentsUp   int               `json:"agents_up"`
	Sent       int64             `json:"sent"`
	SentBytes  int64             `json:"sent_bytes"`
	Fates      []tally           `json:"fates"`
	Curve      []curvePoint      `json:"curve"` // ends with this round
	Errors     []jsonfloat.Float `json:"errors"`
}

type tally struct {
	Name  string `json:"name"`
	Count int64  `json:"count"`
}

func (v *runView) state() runState {
	v.mu.Lock()
	status, p, c, trace, errors := v.status, v.point, v.counts, slices.Clone(v.trace.Points()), slices.Clone(v.errors)
	relaxed := v.relaxed
	v.mu.Unlock()

	s := runState{
		Status: status, Relaxed: relaxed, Round: p.Round, SimSeconds: short(p.SimSeconds), AgentsUp: p.AgentsUp,
		Sent: c.Sent, SentBytes: c.Bytes, Fates: []tally{{"delivered", c.Delivered}, {"in flight", c.InFlight}},
		Errors: make([]jsonfloat.Float, len(errors)), Curve: curveOf(trace),
	}
	for i, x := range errors {
		s.Errors[i] = short(x)
	}
	for cause, count := range c.Dropped {
		if count > 0 {
			s.Fates = append(s.Fates, tally{"dropped: " + faults.Cause(cause).String(), count})
		}
	}
	return s
}
