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
}

// record keeps the event of a packet that was dropped for that cause, or else delivered.
func (s *Switch) record(l *label, cause faults.Cause, at time.Duration) {
	fate := Dropped
	if cause == faults.NotDropped {
		fate = Delivered
	}
	s.Events = append(s.Events, Event{
		SentAt: l.sentAt, At: at, From: int(l.from), To: int(l.to), Number: int(l.number),
		Step: int(l.step), Resend: int(l.resend), Duplicate: l.duplicate, Bytes: int(l.bytes), Fate: fate, Cause: cause,
		Corrupted: l.corrupted,
	})
}

func (s *Switch) recordInFlight(l *label, due time.Duration) {
	if s.Record {
		s.record(l, faults.NotDropped, due)
		s.Events[len(s.Events)-1].Fate = InFlight
	}
}
