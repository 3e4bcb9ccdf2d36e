// Package verdict says how a run ended, why, and what would help.
//
// A [Judge] takes the measures of each round, and decides when the run is over. It
// knows faults and methods only by their traits. It names a cause only if a control
// run without it does well, and gives advice only if a control run that follows it does.
package verdict

import (
	"time"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/radio"
)

// Run is what is known of a run before it begins.
type Run struct {
	Choices  choice.Set
	Plan     algorithms.Plan
	Problem  problem.Problem
	Network  *topology.Graph // a hub, if the method has one, is its last node
	Schedule actor.Schedule
	Late     bool // a message can be used in a later round than its own

	Medium  *radio.Plan // nil if there is none
	Batches bool        // gradients are estimates from some of an agent's rows

	Faults    []faults.Profile
	Outlook   faults.Outlook
	MeanDelay time.Duration

	Tol    float64
	Rounds int

	RealClock     bool
	SkipDiagnosis bool // only the status is wanted
}

// Lab runs the experiment again for the judge, with the same seed.
type Lab interface {
	// Control makes a control run. One that cannot be made shows nothing, and gives nil.
	Control(rounds int, tol float64, changes ...choice.Change) *Control
	// Replay repeats the run, whatever its tolerance, until see has had enough or the rounds are over.
	// It reports whether the run came to an end of its own.
	Replay(rounds int, see func(round int, err float64, dropped int64) (enough bool)) (cameToEnd bool)
	// Derive returns the choices of a changed experiment, with their defaults filled in.
	Derive(changes ...choice.Change) (choice.Set, error)
	// DeadLinks finds the links that carry nothing from that point of the run on, each
	// with the faults that do it.
	DeadLinks(round int, now time.Duration) map[faults.Link][]int
}

// Control is how a control run ended.
type Control struct {
	Status Status
	Error  float64
	Errors []float64 // of evenly spaced rounds
}

// Verdict is the judge's conclusion.
type Verdict struct {
	Status  Status
	Band    *Band  // if on a floor
	Waiting []Wait // if stalled
	Trend   Trend  // if unfinished
	Late    *Late  // if stopped within the tolerance
	Cause   string // one sentence, for every status but Converged
	Advice  Advice
}

// Status says how a run ended.
type Status string

// The statuses, which package bench documents.
const (
	Converged   Status = "converged"
	Stopped     Status = "stopped"
	Biased      Status = "biased"
	Floor       Status = "floor"
	Diverged    Status = "diverged"
	Unfinished  Status = "unfinished"
	Stalled     Status = "stalled"
	Interrupted Status = "interrupted"
)

// Trend is what the error did in the last half of the rounds. It is "" if they were too few to tell.
type Trend string

// The trends.
const (
	Falling Trend = "falling"
	Rising  Trend = "rising"
	Frozen  Trend = "frozen" // it stood still
	Level   Trend = "level"  // it moved, but neither up nor down
)

// Band is the range in which an error moves.
type Band struct {
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// Wait is an agent that cannot step, and the neighbours that it waits for.
type Wait struct {
	Agent string   `json:"agent"`
	For   []string `json:"for"`
}
