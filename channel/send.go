package channel

import (
	"math"
	"slices"
	"time"

	"github.com/admmsim/admmsim/faults"
)

// Transmit sends the messages in an agent's mail, and leaves spare buffers there.
func (s *Switch) Transmit(agent int, mail *Mail, now time.Duration) {
	first, slots := int(s.first[agent]), mail.Slots
	ports := s.ports[first:][:len(slots)]
	broadcast := mail.Alike || isBroadcast(slots, ports)
	if s.Resends {
		s.remind(agent, slots, now)
		s.keep(agent, mail, broadcast)
	}
	if s.onlyLoses && s.forward == nil && !s.Record {
		s.sendSurvivors(ports, mail, broadcast, now)
		return
	}
	t, counted := &s.fate[0], false
	t.From, t.Step, t.Resend, t.Now = agent, mail.Step, 0, now
	for k := range ports {
		p, slot := &ports[k], &slots[k]
		if !slot.Full || !p.outgoing {
			continue
		}
		slot.Step = int32(mail.Step)
		p.sent++
		t.Link = first + k
		s.send(p, &slot.Message, p.sent)
		if !counted {
			s.Counts.BroadcastBytes += int64(t.Bytes)
			counted = broadcast
		}
	}
}

// isBroadcast reports whether the slots hold the same message for every neighbour
// that the agent can reach.
func isBroadcast(slots []Slot, ports []port) bool {
	var first *Message
	for k := range slots {
		switch slot := &slots[k]; {
		case !ports[k].outgoing:
		case !slot.Full:
			return false
		case first == nil:
			first = &slot.Message
		case slot.Bytes != first.Bytes || !slices.EqualFunc(slot.Payload, first.Payload, sameBits) || !slices.Equal(slot.Header, first.Header):
			return false
		}
	}
	return true
}

// sameBits differs from == in that a NaN equals its own copy.
func sameBits(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }

// send has the faults decide on a message, and then drops it or starts each copy of it on its way.
// The caller has filled in s.fate's From, Link, Step, Resend and Now. What is left in m is spare.
func (s *Switch) send(from *port, m *Message, number uint32) {
	t := &s.fate[0]
	t.To, t.Count = int(from.peer), from.traffic.Sent
	t.Payload, t.Bytes = m.Payload, m.size()
	t.HeaderBytes = max(t.Bytes-8*len(m.Payload), 0)
	t.Delay, t.Copies, t.Dropped, t.Corrupted = 0, 0, faults.NotDropped, false
	from.traffic.Sent++
	from.losses = 0
	s.faults.Transmit(s.fate[:])

	s.Counts.Sent++
	s.Counts.Bytes += int64(t.Bytes)
	cause := t.Dropped
	if cause != faults.NotDropped {
		from.traffic.Lost++
		s.Counts.Dropped[cause]++
	} else {
		queueing := t.Delay
		for copyNumber := t.Copies; copyNumber > 0; copyNumber-- {
			s.Counts.Duplicated++
			s.faults.Travel(t, copyNumber)
			s.spare.copyFrom(m)
			s.launch(from, &s.spare, number, true)
			t.Delay = queueing
		}
		s.faults.Travel(t, 0)
		if t.Delay > 0 || s.forward != nil {
			s.launch(from, m, number, false)
			return
		}
		cause = s.arrive(t.Now, arrival{message: m, agent: from.peer, port: from.opposite, number: number}) // it need not wait
		if cause == faults.NotDropped {
			s.Counts.Delay.addZeros(1)
			if t.Corrupted {
				s.Counts.Corrupted++
			}
		}
	}
	if s.Record {
		var l label
		l.set(t, from, number, false)
		s.record(&l, cause, t.Now)
	}
}

// launch gives a message to the receiver's switch, which may be this one. What is left in m is spare.
func (s *Switch) launch(from *port, m *Message, number uint32, duplicate bool) {
	t := &s.fate[0]
	s.Counts.InFlight++
	s.LastDue = max(s.LastDue, t.Now+t.Delay)
	var l label
	l.set(t, from, number, duplicate)
	if s.forward == nil {
		s.hold(&l, m, t.Now+t.Delay)
	} else {
		s.forward(l.packet(m, t.Now+t.Delay))
	}
}
