package faults

import (
	"time"

	"github.com/admmsim/admmsim/internal/spec"
)

// Transmission is one attempt to send a message over a link.
type Transmission struct {
	From, To int           // agents
	Link     int           // numbered as by [Network.Links]
	Count    uint64        // transmissions on this link before this one
	Step     int           // the sender's step that made the message, from 1
	Resend   int           // 0 for the first transmission of the message
	Now      time.Duration // since the run began
	Rand     Rand

	// Effects may change the rest.
	Payload []float64 // in place only
	Bytes   int
	// HeaderBytes is the part of Bytes that is not the payload's numbers.
	HeaderBytes int
	Delay       time.Duration
	Copies      int // beyond the original
	Dropped     Cause
	// Corrupted marks a payload that an effect has damaged beyond use, as a
	// flipped bit may, and that nothing will catch.
	Corrupted bool
}

// Carry sets the payload and the sizes, for a message with so many integers in its header.
// Unless the sender has declared a size above 0, each number and each integer takes 8 bytes.
func (t *Transmission) Carry(payload []float64, integers, declared int) {
	t.Payload = payload
	if declared > 0 {
		t.Bytes, t.HeaderBytes = declared, max(declared-8*len(payload), 0)
	} else {
		t.Bytes, t.HeaderBytes = 8*(len(payload)+integers), 8*integers
	}
}

// Drop loses the message. The first cause is the one counted.
func (t *Transmission) Drop(cause Cause) {
	if t.Dropped == NotDropped {
		t.Dropped = cause
	}
}

// Transmit decides the fates of transmissions, all but their times of travel.
func (s *Stack) Transmit(batch []Transmission) {
	for i := range s.links[:s.travel] {
		s.links[i].transmit(batch)
	}
}

// transmit applies one layer. Each transmission first gets the draws that belong to its link
// and count, in a loop of its own, so that the processor can work on several at once.
func (l *layer) transmit(batch []Transmission) {
	for k := range batch {
		t := &batch[k]
		t.Rand = randAt(l.stream^linkKey(t.From, t.To), t.Count)
	}
	for k := range batch {
		l.Transmit(&batch[k])
	}
}

// Travel adds to t.Delay the time of travel of one copy; the original is 0.
func (s *Stack) Travel(t *Transmission, copyNumber int) {
	if t.Delay != 0 || s.travel < len(s.links) {
		s.addTravel(t, copyNumber) // apart, so that links without delay pay no call
	}
}

func (s *Stack) addTravel(t *Transmission, copyNumber int) {
	for i := s.travel; i < len(s.links); i++ {
		l := &s.links[i]
		t.Rand = randAt(l.stream^linkKey(t.From, t.To)^mix(uint64(copyNumber)), t.Count)
		l.Transmit(t)
	}
	t.Delay = min(max(t.Delay, 0), spec.MaxDuration)
}

// Time sets how long a step takes.
func (s *Stack) Time(step *Step) {
	step.Duration = DefaultStep
	for i := range s.steps {
		l := &s.steps[i]
		step.Rand = randAt(l.stream^linkKey(step.Agent, step.Agent), uint64(step.Count))
		l.Step(step)
	}
	step.Duration = min(max(step.Duration, 0), spec.MaxDuration)
}

func linkKey(from, to int) uint64 { return mix(uint64(from)<<32 | uint64(to)) }
