package bench

import (
	"math"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/internal/named"
)

// Observer watches a run. It sets the functions that it needs. They are called
// one at a time, and the run waits for each. An error from one ends the run, and
// so does a panic, which comes back as an error with its stack.
type Observer struct {
	Start func(*Setup) error
	// Round sees the start, as round 0, and then every round. The last round may
	// come twice, if agents went on stepping in it. Rounds that only confirm
	// convergence are not shown, nor are their events and spans.
	Round func(*Progress) error
	// Events sees the fate of every packet, in batches that it may not keep.
	Events func([]channel.Event) error
	// Spans sees what each agent does with its time.
	Spans func(actor.Span) error
	// End sees the result, even of a run that was interrupted.
	End func(*Result) error

	// Exposed asks for [Progress.Exposed], which costs time.
	Exposed bool
}

// Progress is a run after one round. It is valid during the call only.
type Progress struct {
	Point
	Counts *channel.Counts
	// Estimates are those of the agents that hold data, in working coordinates.
	// Under [Experiment.Ergodic] they are the running means.
	Estimates [][]float64
	Gauge     problem.Gauge
	// MeasuredAgainst is [AgainstSurvivors] or [AgainstHonest] while the error is, and else [AgainstOptimum].
	MeasuredAgainst string
	// Relaxed is true once on-loss=relax has turned the method into relaxed ADMM.
	Relaxed bool
	// Halted marks the agents that have halted by themselves, a hub last.
	Halted []bool
	// Lying marks the agents that lie in this round, a hub last. It is nil if no fault has any lie now.
	Lying []bool
	// Exposed has the numbers that each [actor.Exposer] shows, a hub's last. It is nil
	// unless an observer asks for it.
	Exposed []map[string]float64

	unmeasured *run // until [Progress.TakeMeasures] has been called for this round
}

// AgentError is one agent's own error, or NaN if the problem defines none.
func (p *Progress) AgentError(agent int) float64 {
	if gauge, ok := p.Gauge.(problem.AgentGauge); ok {
		return gauge.AgentError(agent, p.Estimates[agent])
	}
	return math.NaN()
}

// Point is the state of a run after one round. Counts are totals so far.
type Point struct {
	Round                          int
	SimSeconds                     float64
	Error, Disagreement, Violation float64
	Sent, Delivered, Dropped       int64
	SentBytes                      int64
	AgentsUp                       int
	// Measures has the numbers that go by name, such as broadcast_bytes.
	Measures named.Numbers
}
