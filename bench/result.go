package bench

import (
	"slices"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/named"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/tally"
	"github.com/admmsim/admmsim/internal/verdict"
)

// What a result's error is measured against.
const (
	AgainstOptimum   = "optimum"           // the central optimum of all the data
	AgainstSurvivors = "survivors-optimum" // that of the agents that are not gone
	AgainstHonest    = "honest-optimum"    // that of the agents that neither lie nor are gone
	// AgainstStationarity is for a problem with no unique optimum: the error is
	// the residual of its optimality conditions.
	AgainstStationarity = "stationarity"
	// AgainstCost is for a linked problem: the error is the larger of the relative
	// gap to the optimal cost and the relative violation of the constraints.
	AgainstCost = "optimal-cost"
)

// Result is how an experiment ended. In JSON a number that is not finite is null.
type Result struct {
	Format      int     `json:"format"`
	Status      Status  `json:"status"`
	Rounds      int     `json:"rounds"`       // the most steps that any agent took
	SimSeconds  float64 `json:"sim_seconds"`  // on the run's own clock
	WallSeconds float64 `json:"wall_seconds"` // without set-up; the only field that differs in a replay
	Agents      int     `json:"agents"`       // that hold data
	Edges       int     `json:"edges"`        // that the run used

	// Error is ‖X − 1x*‖/(√n‖x*‖), and Disagreement the same about the agents' mean, both in
	// the coordinates that the agents work in. Near x* = 0 the data's scale stands in for ‖x*‖.
	Error        float64 `json:"error"`
	Disagreement float64 `json:"disagreement"`
	// WorstError is the largest error of one agent, where Error is their root mean
	// square. It is NaN if the problem defines none, or a stored result lacks it.
	WorstError      float64 `json:"worst_error"`
	Violation       float64 `json:"violation"` // of the constraints that couple the agents
	Objective       float64 `json:"objective"`
	MeasuredAgainst string  `json:"measured_against"`

	// Measures has accuracy and test_loss on the rows of --test, as means over the agents, and those of
	// [RegisterMeasure]. OptimumMeasures has the first two for the central optimum.
	Measures        named.Values `json:"measures,omitempty"`
	OptimumMeasures named.Values `json:"optimum_measures,omitempty"`

	// Variables names the entries of the next three, which are in the data
	// file's own units. Solution is the agents' joint answer.
	Variables []string             `json:"variables"`
	Solution  []float64            `json:"solution"`
	Optimum   []float64            `json:"optimum"`
	Estimates map[string][]float64 `json:"estimates,omitempty"` // by agent

	// Steps and Age are nil if a stored result lacks them.
	Steps *Steps `json:"steps,omitempty"`
	Age   *Age   `json:"age,omitempty"`

	// ResendWaitShare is the share of SimSeconds that went in waiting for resends, under async on the virtual clock.
	ResendWaitShare float64 `json:"resend_wait_share,omitempty"`

	Messages Messages       `json:"messages"`
	Radio    *Radio         `json:"radio,omitempty"`   // under --medium
	Gone     []string       `json:"gone,omitempty"`    // agents down for good, left out of the error
	Liars    []string       `json:"liars,omitempty"`   // agents that lied; those that never stop are left out of the error
	Halted   []string       `json:"halted,omitempty"`  // agents that halted by themselves
	Late     *verdict.Late  `json:"late,omitempty"`    // if stopped within the tolerance: how much later than needed
	Waiting  []verdict.Wait `json:"waiting,omitempty"` // if stalled
	Band     *verdict.Band  `json:"band,omitempty"`    // if on a floor
	Trend    verdict.Trend  `json:"trend,omitempty"`   // of the error, if unfinished: falling, rising, frozen or level
	Cause    string         `json:"cause,omitempty"`   // one sentence, for every status but Converged
	Advice   string         `json:"advice,omitempty"`  // what to change, if anything is known to help

	// SettledFromRound is for a run that converged on the real clock, which cannot go back to that
	// round. The other figures are then those of the last round that confirmed it.
	SettledFromRound int `json:"settled_from_round,omitempty"`

	// RelaxedFromRound is the round in which on-loss=relax began to turn the method
	// into relaxed ADMM. It is 0 if the run was the published method throughout.
	RelaxedFromRound int `json:"relaxed_from_round,omitempty"`

	// MadeBy identifies the program, the processor, the inputs and the plug-ins. It is nil if a stored result lacks it.
	MadeBy *origin.MadeBy `json:"made_by,omitempty"`
	// OtherBuilds names the builds and processors, besides this one, that ran agents.
	OtherBuilds []string `json:"other_builds,omitempty"`

	// Derived has the keys of Experiment whose values were derived and not given, such as "algorithm.mu".
	Derived []string `json:"derived"`
	// Experiment has every default filled in, and absolute paths.
	Experiment Experiment `json:"experiment"`

	// The rest is for figures, and is not stored.

	// Trace has the first and last rounds, and evenly spaced ones between: all
	// of them in a short run, and never more than about 2,000.
	Trace   []Point         `json:"-"`
	Counts  channel.Counts  `json:"-"`
	Traffic []tally.Traffic `json:"-"` // of the network's links, by sender and then by receiver
	// AgentErrors has the last [Progress.AgentError] of each agent that holds data.
	AgentErrors []float64 `json:"-"`

	advice       verdict.Advice // which Advice puts into words
	changedSince string         // what has changed in admmsim since a stored result was made
}

// Reached reports whether the run ended within the tolerance to stay: it converged, or its agents stopped there.
func (r *Result) Reached() bool { return r.Status == Converged || r.Late != nil }

// Messages counts what became of the messages: Sent + Duplicated = Delivered + Dropped + InFlight.
type Messages struct {
	Sent       int64            `json:"sent"`
	Duplicated int64            `json:"duplicated"`
	Delivered  int64            `json:"delivered"`
	Dropped    int64            `json:"dropped"`
	InFlight   int64            `json:"in_flight"`
	DroppedBy  map[string]int64 `json:"dropped_by"` // cause; only those that occurred
	SentBytes  int64            `json:"sent_bytes"`

	// These two are 0 if a stored result lacks them.
	Resent int64 `json:"resent"` // of Sent
	// BroadcastBytes is SentBytes, with a message that went alike to every
	// neighbour counted once.
	BroadcastBytes int64 `json:"broadcast_bytes"`
}

// Steps says how many steps the agents took, a hub included.
type Steps struct {
	Min    int `json:"min"`
	Median int `json:"median"` // of an even number of agents, the lower of the two
	Max    int `json:"max"`
}

// Age is that of the messages that steps used: the number of steps that the
// receiver had begun since the message was sent. A message that is on time has 1.
type Age struct {
	Median int `json:"median"`
	Max    int `json:"max"`
}

func newSteps(byAgent []int) *Steps {
	sorted := slices.Sorted(slices.Values(byAgent))
	if len(sorted) == 0 {
		return nil // a user's engine may not say
	}
	return &Steps{Min: sorted[0], Median: sorted[(len(sorted)-1)/2], Max: sorted[len(sorted)-1]}
}

func newMessages(c *channel.Counts) Messages {
	m := Messages{
		Sent: c.Sent, Duplicated: c.Duplicated, Delivered: c.Delivered, Dropped: c.TotalDropped(),
		InFlight: c.InFlight, DroppedBy: map[string]int64{}, SentBytes: c.Bytes,
		Resent: c.Resent, BroadcastBytes: c.BroadcastBytes,
	}
	for cause, count := range c.Dropped {
		if count > 0 {
			m.DroppedBy[faults.Cause(cause).String()] = count
		}
	}
	return m
}
