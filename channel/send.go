package channel

import (
	"math"
	"slices"
	"time"

	"github.com/admmsim/admmsim/faults"
)

// Transmit sends the messages in an agent's mail, and leaves spare buffers there.
func (s *Switch) Transmit(agent int, mail *Mail, now time.Duration) {
	n, slots := s.Network, mail.Slots
	ports := n.ports[n.first[agent]:][:len(slots)]
	broadcast := mail.Alike || isBroadcast(slots, ports)
	if n.Resends {
		s.remind(agent, slots, now)
		s.keep(agent, mail, broadcast)
	}
	if s.onlyLoses && !n.Record { // the same fates, drawn faster
		s.tossAll(agent, ports, mail, broadcast)
	} else {
		s.sendAll(agent, ports, mail, broadcast, now)
	}
	s.arriveAtOnce(now)
}

// sendAll numbers the messages in a mail, has the faults decide their fates, and sends them.
func (s *Switch) sendAll(agent int, ports []port, mail *Mail, broadcast bool, now time.Duration) {
	first, slots := int(s.first[agent]), mail.Slots[:len(ports)]
	// All the fates are drawn together, so that the processor can overlap the draws.
	fates, count := slices.Grow(s.fates[:0], len(ports))[:len(ports)], 0
	for k := range ports {
		if p, slot := &ports[k], &slots[k]; slot.Full && p.outgoing {
			slot.Step = int32(mail.Step)
			p.sent++
			p.describe(&fates[count], agent, first+k, &slot.Message, slot.size(), now)
			count++
		}
	}
	s.fates = fates[:count]
	s.faults.Transmit(s.fates)
	for i := range s.fates {
		t := &fates[i]
		if i == 0 || !broadcast {
			s.Counts.BroadcastBytes += int64(t.Bytes)
		}
		p, slot := &ports[t.Link-first], &slots[t.Link-first]
		s.send(p, t, &slot.Message, p.sent)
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
		case slot.Bytes != first.Bytes || !sameBits(slot.Payload, first.Payload) || !slices.Equal(slot.Header, first.Header):
			return false
		}
	}
	return true
}

// sameBits lets a NaN equal its own copy. It compares from the end, as an agent's messages often begin alike.
func sameBits(a, b []float64) bool {
	if len(a) != len(b) {
		return false
	}
	for k, x := range slices.Backward(a) {
		if math.Float64bits(x) != math.Float64bits(b[k]) {
			return false
		}
	}
	return true
}

// describe makes t the link's next transmission, for the faults to decide on.
func (p *port) describe(t *faults.Transmission, agent, link int, m *Message, bytes int, now time.Duration) {
	t.Resend, t.Delay, t.Copies = 0, 0, 0
	t.Dropped, t.Corrupted = faults.NotDropped, false
	t.From, t.To, t.Link = agent, int(p.peer), link
	t.Count, t.Step, t.Now = p.traffic.Sent, int(m.Step), now
	t.Payload, t.Bytes = m.Payload, bytes
	t.HeaderBytes = max(bytes-8*len(m.Payload), 0)
}

// send does to a message what the faults decided: it drops it, or starts each copy of it on
// its way. One that takes no time may stay in m until [Switch.arriveAtOnce]. Then m is spare.
func (s *Switch) send(from *port, t *faults.Transmission, m *Message, number uint32) {
	from.traffic.Sent++
	from.losses = 0 // any that were drawn ahead are now out of step
	s.Counts.Sent++
	s.Counts.Bytes += int64(t.Bytes)
	if t.Dropped != faults.NotDropped {
		from.traffic.Lost++
		s.Counts.Dropped[t.Dropped]++
		if s.Record {
			s.record(new(label).set(t, from, number, false), t.Dropped, t.Now)
		}
		return
	}
	queueing := t.Delay
	for copyNumber := t.Copies; copyNumber > 0; copyNumber-- {
		s.Counts.Duplicated++
		s.faults.Travel(t, copyNumber)
		s.spare.copyFrom(m)
		s.launch(new(label).set(t, from, number, true), &s.spare, t.Now+t.Delay)
		t.Delay = queueing
	}
	s.faults.Travel(t, 0)
	switch {
	case t.Delay > 0 || s.forward != nil:
		s.launch(new(label).set(t, from, number, false), m, t.Now+t.Delay)
	case s.Record || t.Corrupted: // then it matters what becomes of this very message
		s.arriveAtOnce(t.Now)
		s.arriveLabelled(new(label).set(t, from, number, false), m, s.nodes[from.peer].begun, t.Now)
	default:
		s.arrivals = append(s.arrivals, arrival{m, from, number})
	}
}

// launch gives a message to the receiver's switch, which may be this one. What is left in m is spare.
func (s *Switch) launch(l *label, m *Message, due time.Duration) {
	s.Counts.InFlight++
	s.LastDue = max(s.LastDue, due)
	if s.forward == nil {
		s.hold(l, m, due)
	} else {
		s.forward(l.packet(m, due))
	}
}
