package channel

import (
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/tally"
)

// Counts says what became of the messages: Sent + Duplicated = Delivered + Dropped + InFlight.
//
// A message is delivered when it reaches the receiver's port as the newest so
// far, even if a still newer one takes its place before the receiver steps.
type Counts struct {
	Sent, Duplicated, Delivered, InFlight int64
	Dropped                               [faults.CauseCount]int64
	Bytes                                 int64 // of the messages sent

	// These three are histograms. Each has a method Buckets, which yields upper bounds and counts.

	// Delay is the time that the delivered messages took, in seconds.
	Delay tally.Delays
	// Staleness is the number of steps in a row for which nothing fresh had come, over
	// every link at every step. It is 0 for a fresh message.
	Staleness tally.Staleness
	// Age is in the steps that the receiver had begun since a message was sent,
	// over every link at every step that had a message to use.
	Age tally.Staleness

	Resent    int64 // of Sent
	Corrupted int64 // of Delivered
	// BroadcastBytes is Bytes, with a message that went alike to every neighbour
	// counted once.
	BroadcastBytes int64
}

// TotalDropped sums Dropped over the causes.
func (c *Counts) TotalDropped() (total int64) {
	for _, n := range c.Dropped {
		total += n
	}
	return total
}

// Add adds other counts to these.
func (c *Counts) Add(other *Counts) {
	c.Sent += other.Sent
	c.Duplicated += other.Duplicated
	c.Delivered += other.Delivered
	c.InFlight += other.InFlight
	c.Bytes += other.Bytes
	c.Resent += other.Resent
	c.Corrupted += other.Corrupted
	c.BroadcastBytes += other.BroadcastBytes
	c.Delay.Add(&other.Delay)
	c.Staleness.Add(&other.Staleness)
	c.Age.Add(&other.Age)
	for cause, count := range other.Dropped {
		c.Dropped[cause] += count
	}
}
