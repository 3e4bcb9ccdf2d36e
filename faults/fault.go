// Package faults says what happens to a message or an agent: loss, delay,
// partition, crash and so on, one model a file.
//
// A [Model] is bound to a network and gives an [Effect]. A [Stack] applies the
// effects of a run. Chance comes from a [Rand] that is a function of the seed,
// the fault, the link and the number of the transmission, so that no fault
// moves the draws of another.
package faults

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/admmsim/admmsim/internal/spec"
)

// Model is a fault with its parameters: a pointer to a struct whose fields are
// tagged `param:"key" help:"..."`, and optionally with rules such as
// `is:"probability"`.
type Model interface {
	Bind(Setting) (Effect, error)
}

// Setting is what a model may know before the run.
type Setting struct {
	Network
	Kind  Kind
	Scope Scope
	// Chosen reports whether the scope names the agent. If it names none, that
	// is every agent but a hub.
	Chosen func(agent int) bool
	// Covers reports whether the link is within the scope.
	Covers func(from, to int) bool
	// Rand is this fault's stream for choices made once.
	Rand *rand.Rand

	given spec.Choice // the parameters as the user wrote them
}

// Effect is what a bound model does. It sets the functions that it needs. The
// stack calls Transmit and Step only within the fault's scope.
//
// On the real clock calls for different links or agents overlap, so any state
// must be kept for each link or each agent.
type Effect struct {
	Stage Stage
	// Transmit sees every transmission, even one that is already dropped, so
	// that a model's state does not depend on the other faults.
	Transmit func(*Transmission)
	// Step may change how long a step takes.
	Step func(*Step)
	// Outage returns an agent's outage number k, from 0, given the end of the
	// one before. It keeps no state, and is asked only about chosen agents.
	Outage func(agent, k int, after time.Duration, r *Rand) (Outage, bool)

	// Traits say what it can do, which decides how a run under it is judged. A user's
	// model is also tried out on sample messages, so it need declare only what is too
	// rare to show in ten thousand of them.
	Traits Traits

	// MeanDelay is the time that it adds to a message, for the default timeout.
	MeanDelay func(bytes int) time.Duration
	// MeanStep is the mean of the step times that it sets.
	MeanStep time.Duration
	// Patience is how long it may hold every agent up, and yet let them go on.
	Patience time.Duration
	// MeanTries is how many transmissions it takes to get one through, on its
	// worst link at its worst; 0 if it loses none, or all.
	MeanTries float64
	// LastRound is the last round that it singles out. No run stops before.
	LastRound int

	stretch float64 // if set, Step multiplies some durations by it

	// These go into its [Profile].
	harm       string
	cure       spec.Param
	lossChance *float64
	liars      []bool
}

// Stage orders the effects on a transmission. Within a stage they apply in the
// order given.
type Stage int

// The stages, first to last.
const (
	StageCompose Stage = iota - 3 // decides what the sender says
	StageEncode                   // decides the message's size
	StageQueue                    // waits for the wire
	StageWire                     // loses, damages or copies; the default
	StageTravel                   // delays; drawn afresh for each copy
)

// Step is one step of an agent, about to begin.
type Step struct {
	Agent    int
	Count    int // from 1
	Now      time.Duration
	Rand     Rand
	Duration time.Duration // effects may change it
}

// DefaultStep is how long a step takes unless an effect says otherwise.
const DefaultStep = time.Millisecond

// Outage is a time in which an agent takes no step and sends nothing.
type Outage struct {
	Start, End time.Duration
	Deaf       bool // what arrives meanwhile is dropped, not kept for later
	Forget     bool // it comes back with the algorithm's state cleared
}

// Forever is the End of an outage that lasts.
const Forever = time.Duration(math.MaxInt64)

// Cause says why a message did not reach the algorithm.
type Cause uint8

// The causes.
const (
	NotDropped     Cause = iota
	CauseLoss            // a loss model
	CauseStale           // a copy, or overtaken by a newer message
	CausePartition       // a partition
	CauseLinkDown        // a failed link
	CauseQueue           // a full queue
	CauseCorrupt         // damaged, and caught by a checksum
	CauseCrash           // the receiver was down
	CauseNetwork         // the real network between machines
	CauseCollision       // on a shared radio, the receiver could not make it out among other frames
	CauseBusy            // the radio never found the air clear
	// CauseCount is for sizing arrays. It grows when a cause is added.
	CauseCount
)

var causeNames = [CauseCount]string{"", "loss", "stale", "partition", "link-down", "queue", "corrupt", "crash", "network", "collision", "busy"}

// String is the cause as results and metrics name it.
func (c Cause) String() string { return causeNames[c] }
