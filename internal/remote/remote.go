// Package remote is what passes between the conductor of a run on the real clock
// and its sites, each of which serves some of the agents. Package actor has both
// ends, and bench/cluster carries it between machines, by encoding/gob.
package remote

import (
	"time"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/internal/linklayer"
	"github.com/admmsim/admmsim/internal/tally"
)

// Site is the share of a run that one process serves.
type Site struct {
	Agents []int
	// Orders come from the conductor. Closing it stops the site.
	Orders <-chan Order
	// Reports must be read until the final one.
	Reports chan<- Report
	// Out takes the packets for agents of other sites, and In brings theirs.
	// Sites share no clock, so SentAt and Due count from the moment of passing.
	// In is not read once the site has stopped.
	Out chan<- linklayer.Packet
	In  <-chan linklayer.Packet
}

// Sites is the conductor's side of the channels to all sites. Every order must
// reach every site, and every report the conductor, once and in order.
type Sites struct {
	Count   int
	Orders  chan<- Order
	Reports <-chan Report
}

// Order goes from the conductor to every site.
type Order struct {
	Kind         Kind
	Color, Round int       // of a Call
	Epoch        time.Time // of a Start, for a site that shares the conductor's clock
}

// Kind says what an [Order] asks for.
type Kind int

// The kinds of order.
const (
	Start Kind = iota + 1
	Call       // the agents of one colour step, and then answer
	Poll       // every agent answers with what it waits for
	Stop
)

// Report goes from a site to the conductor. Whoever carries reports between machines may add its own.
type Report struct {
	Ready  bool // the site has made its agents
	Steps  []Step
	Counts channel.Counts // to be added to the run's
	Events []channel.Event
	Answer *Answer
	// Failure ends the run with this error.
	Failure string

	// Final marks a site's last report, or stands in for it. Only that has the fields below.
	Final   bool
	Held    int64 // packets found still in flight
	Lost    []int // the agents of a site that is gone without a final report
	Traffic []tally.Traffic
	Ages    tally.Ages
}

// Step tells of a finished step. Step 0 tells of an agent's first state.
type Step struct {
	Agent, Step  int
	Fresh        int           // the messages that were waiting for it
	HeldFrom     time.Duration // from then on, only overdue links kept it from beginning
	HeldBy       int           // the last of those, among the agent's links
	Began, Ended time.Duration
	Estimate     []float64
	Exposed      map[string]float64
	Fallback     bool
	Halted       bool // it was the agent's last
}

// Answer is one agent's reply to a call or a poll.
type Answer struct {
	Agent         int
	Sent, Arrived time.Duration // after a call: when its messages left, and when the last will have arrived

	// The rest is for a poll.
	Busy    bool          // a step is under way, or is the agent's first
	Horizon time.Duration // until then, a fresh message may be in flight
	Links   []linklayer.LinkState
}
