package channel

import (
	"time"

	"github.com/admmsim/admmsim/faults"
)

// Fate is how a packet ended.
type Fate string

// The fates.
const (
	Delivered Fate = "delivered"
	Dropped   Fate = "dropped"
	InFlight  Fate = "in-flight" // when the run ended
)

// Event is the fate of one packet: a transmission, or a duplicate of one.
type Event struct {
	SentAt    time.Duration
	At        time.Duration // when it met its fate or, if in flight, was due
	From, To  int
	Number    int // of the message on its link, from 1
	Step      int // the sender's step that made the message
	Resend    int // 0 for the message's first transmission
	Duplicate bool
	Bytes     int
	Fate      Fate
	Cause     faults.Cause // if dropped
	Corrupted bool         // a fault damaged its payload
	Halted    bool         // it carries the news that its sender has halted
}
