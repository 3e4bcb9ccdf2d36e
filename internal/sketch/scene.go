package sketch

import (
	"math"
	"slices"
	"time"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/phrase"
)

// Run describes one run, for the live page and the report alike. It knows no fault by
// name: it binds the faults anew, and asks them.
type Run struct {
	*Sketch
	Windows []faults.Window

	setup     *bench.Setup
	stack     *faults.Stack
	firstLink []int // of each sender
}

// NewRun sketches a setup's network, and binds its faults.
func NewRun(setup *bench.Setup) (*Run, error) {
	cfg, err := setup.Config()
	cfg.Release()
	if err != nil {
		return nil, err
	}
	g := setup.Network
	r := &Run{Sketch: New(setup), Windows: cfg.Faults.Windows(), setup: setup, stack: cfg.Faults, firstLink: make([]int, g.Len()+1)}
	for i := range g.Len() {
		r.firstLink[i+1] = r.firstLink[i] + g.Degree(i)
	}
	return r, nil
}

// Link is the number of the link from one node to another, as a result's Traffic has them.
func (r *Run) Link(from, to int) int {
	sender := r.Nodes[from].Agent
	k, _ := slices.BinarySearch(r.setup.Network.Neighbors(sender), r.Nodes[to].Agent)
	return r.firstLink[sender] + k
}

// Reading is what only the run itself can tell of a node.
type Reading struct {
	err          float64 // +Inf if its estimate is not finite, and NaN if it has no error of its own
	halted, gone bool
}

func ownError(err float64, estimate []float64) float64 {
	if slices.ContainsFunc(estimate, func(x float64) bool { return !floating.Finite(x) }) {
		return math.Inf(1)
	}
	return err
}

// Read takes the nodes' readings after a round.
func (r *Run) Read(p *bench.Progress) []Reading {
	readings := make([]Reading, len(r.Nodes))
	for i, node := range r.Nodes {
		readings[i] = Reading{err: math.NaN(), halted: node.Agent < len(p.Halted) && p.Halted[node.Agent]}
		if !node.Hub {
			readings[i].err = ownError(p.AgentError(node.Agent), p.Estimates[node.Agent])
		}
	}
	return readings
}

// ReadEnd takes them from a result.
func (r *Run) ReadEnd(result *bench.Result) []Reading {
	halted, gone := setOf(result.Halted), setOf(result.Gone)
	readings := make([]Reading, len(r.Nodes))
	for i, node := range r.Nodes {
		name := r.setup.Network.Name(node.Agent)
		readings[i] = Reading{math.NaN(), halted[name], gone[name]}
		if !node.Hub {
			readings[i].err = ownError(result.AgentErrors[node.Agent], result.Estimates[name])
		}
	}
	return readings
}

func setOf(names []string) map[string]bool {
	set := map[string]bool{}
	for _, name := range names {
		set[name] = true
	}
	return set
}

// Scene is the network at a moment.
type Scene struct {
	Errors []float64 `json:"-"`     // by node; NaN if it has none, or a mark stands in its place
	Marks  []Mark    `json:"marks"` // those that some node has, in the order of drawing
	Cut    [][2]int  `json:"cut"`   // links, from one node to another, that carry nothing
	CutKey string    `json:"cut_key"`
}

// CutColor is that of a cut link, as 0xrrggbb.
const CutColor = 0xd55e00

// Mark is a sign on some nodes: a regular polygon, or a star.
type Mark struct {
	Name    string  `json:"name"`
	Color   uint32  `json:"color"` // 0xrrggbb
	Corners int     `json:"corners"`
	Turn    float64 `json:"turn"` // of the first corner, in corners
	Star    bool    `json:"star"`
	Size    float64 `json:"size"` // in radii of a node
	Solid   bool    `json:"solid"`
	Hides   bool    `json:"hides"` // it stands in the node's place, and not around it

	Nodes []int  `json:"nodes"`
	Key   string `json:"key"` // its name, and those of the first few nodes
}

const (
	zero = iota
	notFinite
	down
	gone
	halted
	lying
)

// marks differ in shape, so that they read in grey too.
var marks = [...]Mark{
	zero:      {Name: "error of zero", Color: 0x9a8c00, Corners: 4, Size: 1.1, Hides: true},
	notFinite: {Name: "not finite", Color: 0xb0307f, Corners: 10, Turn: 2.5, Star: true, Size: 1.4, Solid: true, Hides: true},
	down:      {Name: "down", Color: 0xd55e00, Corners: 20, Size: 1, Hides: true},
	gone:      {Name: "down for good", Color: 0xd55e00, Corners: 8, Turn: 1, Star: true, Size: 1.4, Solid: true, Hides: true},
	halted:    {Name: "halted", Color: 0x1c2330, Corners: 4, Turn: 0.5, Size: 1.7},
	lying:     {Name: "lying", Color: 0xb2181b, Corners: 3, Turn: 0.75, Size: 2.3},
}

// At describes the network at a time, in a round. The readings may be nil. Calls must
// come in order of time, and one at a time.
func (r *Run) At(seconds float64, round int, readings []Reading) Scene {
	now, all := time.Duration(math.Round(seconds*1e9)), marks
	s := Scene{Errors: slices.Repeat([]float64{math.NaN()}, len(r.Nodes)), Marks: []Mark{}, Cut: r.cutLinks(now, round)}
	for i, node := range r.Nodes {
		mark := func(which int) { all[which].Nodes = append(all[which].Nodes, i) }
		reading := Reading{err: math.NaN()}
		if readings != nil {
			reading = readings[i]
		}
		switch until := r.stack.DownUntil(node.Agent, now); {
		case reading.gone || until == faults.Forever:
			mark(gone)
			continue
		case until > 0:
			mark(down)
		case math.IsInf(reading.err, 1):
			mark(notFinite)
		case reading.err == 0:
			mark(zero)
		default:
			s.Errors[i] = reading.err
		}
		if reading.halted {
			mark(halted)
		}
		if slices.ContainsFunc(r.setup.Faults, func(f faults.Profile) bool { return f.Has(faults.Lies) && f.Scope.Open(now) && f.Liars[node.Agent] }) {
			mark(lying)
		}
	}
	for _, m := range all {
		if m.Nodes != nil {
			m.Key = m.Name + ": " + r.labels(m.Nodes)
			s.Marks = append(s.Marks, m)
		}
	}
	if len(s.Cut) > 0 {
		s.CutKey = phrase.Count(len(s.Cut), "cut link") + ", marked from the end that sends"
	}
	return s
}

func (r *Run) labels(nodes []int) string {
	labels := make([]string, len(nodes))
	for k, i := range nodes {
		labels[k] = r.Nodes[i].Label
	}
	return phrase.FirstFew(labels)
}

func (r *Run) cutLinks(now time.Duration, round int) [][2]int {
	cut := [][2]int{}
	payload := make([]float64, 2*len(r.setup.Problem.Variables()))
	for _, ends := range r.Edges {
		for side := range ends {
			from, to := ends[side], ends[1-side]
			t := faults.Transmission{From: r.Nodes[from].Agent, To: r.Nodes[to].Agent, Link: r.Link(from, to), Step: max(round, 1), Now: now}
			t.Carry(payload, 0, 0)
			if r.setup.Network.HasArc(t.From, t.To) && r.stack.Cuts(t) {
				cut = append(cut, [2]int{from, to})
			}
		}
	}
	return cut
}
