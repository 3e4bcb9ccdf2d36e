package channel

import (
	"slices"
	"time"

	"github.com/admmsim/admmsim/faults"
)

// Packet is one copy of a message on its way from one switch to another.
type Packet struct {
	Payload      []float64
	SentAt, Due  time.Duration
	From, To     int32
	Port         int32  // the receiver's
	Number       uint32 // of the message on its link, from 1
	Step, Resend int32
	Bytes        int32
	Round        int32 // of the barrier, which the real clock's hosts fill in
	Duplicate    bool
	Corrupted    bool
	Header       []int64
}

// label is what a switch knows of a packet besides its numbers. The fields are those of a [Packet].
type label struct {
	sentAt               time.Duration
	from, to, port       int32
	number               uint32
	step, resend, bytes  int32
	duplicate, corrupted bool
}

// set makes l the label of a copy of the message whose fate is t, and returns it.
func (l *label) set(t *faults.Transmission, from *port, number uint32, duplicate bool) *label {
	l.sentAt, l.from, l.to, l.port = t.Now, int32(t.From), from.peer, from.opposite
	l.number, l.step, l.resend, l.bytes = number, int32(t.Step), int32(t.Resend), int32(t.Bytes)
	l.duplicate, l.corrupted = duplicate, t.Corrupted
	return l
}

// packet makes a packet with a copy of the message's numbers.
func (l *label) packet(m *Message, due time.Duration) Packet {
	return Packet{
		Payload: slices.Clone(m.Payload), Header: slices.Clone(m.Header), SentAt: l.sentAt, Due: due, From: l.from, To: l.to, Port: l.port,
		Number: l.number, Step: l.step, Resend: l.resend, Bytes: l.bytes, Duplicate: l.duplicate, Corrupted: l.corrupted,
	}
}

func (p *Packet) label() label {
	return label{
		sentAt: p.SentAt, from: p.From, to: p.To, port: p.Port,
		number: p.Number, step: p.Step, resend: p.Resend, bytes: p.Bytes, duplicate: p.Duplicate, corrupted: p.Corrupted,
	}
}
