package linklayer

import (
	"math"
	"slices"
	"time"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
)

// Transmit sends the messages in an agent's mail, and leaves spare buffers there.
func (s *Switch) Transmit(agent int, mail *Mail, now time.Duration) {
	first := int(s.nodes[agent].first)
	if mail.Halt {
		s.halt(agent, mail)
	}
	broadcast := mail.Alike || isBroadcast(mail.Slots, s.portsOf(agent))
	if s.Resends || mail.Halt {
		s.remind(agent, mail, now)
		s.keep(agent, mail, broadcast, now)
	}
	if s.Resends {
		s.waits[agent].sentAt, s.ResendWait = now, s.waits[agent].sum
		s.lastLabel.waited = s.ResendWait
	}
	batch := s.describe(&faults.Transmission{From: agent, Link: first, Step: mail.Step, Now: now}, mail.Slots)
	bytes := s.send(batch, first, mail.Slots)
	if s.medium != nil {
		s.medium.offer(batch, first, mail.Slots, broadcast)
	}
	if broadcast && len(batch) > 0 {
		bytes = int64(batch[0].Bytes)
	}
	s.Counts.BroadcastBytes += bytes
}

// describe returns a transmission for each message in the slots, for the faults to decide on, and
// numbers the messages that are new. The slots are for first's link and the links after it, and
// every transmission has first's sender, step, resend and time.
func (s *Switch) describe(first *faults.Transmission, slots []Slot) []faults.Transmission {
	if len(s.batch) < len(slots) {
		s.batch = make([]faults.Transmission, len(slots))
	}
	ports, batch, count := s.ports[first.Link:][:len(slots)], s.batch, 0
	for k := range slots {
		p, slot := &ports[k], &slots[k]
		if slot.Full && p.outgoing {
			if first.Resend == 0 {
				p.sent++
				slot.number, slot.Step = p.sent, int32(first.Step)
			}
			t := &batch[count]
			t.From, t.To, t.Link = first.From, int(p.peer), first.Link+k
			t.Count, t.Step, t.Resend, t.Now = p.traffic.Sent, first.Step, first.Resend, first.Now
			t.Delay, t.Copies, t.Dropped, t.Corrupted = 0, 0, faults.NotDropped, false
			t.Carry(slot.Payload, len(slot.Header), int(slot.Bytes))
			p.traffic.Sent++
			count++
		}
		slot.Full, slot.Bytes = false, 0 // for the agent's next step
	}
	return batch[:count]
}

// send has the faults decide the fates of a batch. Then it drops each message, or starts
// each copy of it on its way. It returns the bytes sent. What is left in the slots is spare.
func (s *Switch) send(batch []faults.Transmission, first int, slots []Slot) (bytes int64) {
	s.faults.Transmit(batch)
	ports := s.ports[first:][:len(slots)]
	for i := range batch {
		t := &batch[i]
		from, slot := &ports[t.Link-first], &slots[t.Link-first]
		bytes += int64(t.Bytes)
		if t.Dropped != faults.NotDropped {
			from.traffic.Lost++
			s.drop(s.label(t, from, slot), t.Dropped, t.Now)
			continue
		}
		if t.Copies > 0 {
			s.sendDuplicates(t, from, slot)
		}
		s.faults.Travel(t, 0)
		if l := s.label(t, from, slot); t.Delay > 0 || s.holdsAll {
			s.launch(l, &slot.Message)
		} else {
			s.arrive(l, &slot.Message, s.nodes[l.To].begun, t.Now)
		}
	}
	s.Counts.Sent += int64(len(batch))
	s.Counts.Bytes += bytes
	return bytes
}

// sendDuplicates launches the copies beyond the original. They share its wait for the wire, and each travels for its own time.
func (s *Switch) sendDuplicates(t *faults.Transmission, from *port, slot *Slot) {
	queueing := t.Delay
	for copyNumber := t.Copies; copyNumber > 0; copyNumber-- {
		s.Counts.Duplicated++
		s.faults.Travel(t, copyNumber)
		l := s.label(t, from, slot)
		l.Duplicate = true
		copyInto(&s.spare, &slot.Message)
		s.launch(l, &s.spare)
		t.Delay = queueing
	}
}

// label returns the label for a copy of the slot's message, whose fate is t. The next call overwrites it.
func (s *Switch) label(t *faults.Transmission, from *port, slot *Slot) *Label {
	l := &s.lastLabel
	l.SentAt, l.Due = t.Now, t.Now+t.Delay
	l.From, l.To, l.Port = int32(t.From), from.peer, from.opposite
	l.Number, l.Step, l.Resend, l.Bytes = slot.number, slot.Step, int32(t.Resend), int32(t.Bytes)
	l.Duplicate, l.Corrupted, l.Final = false, t.Corrupted, 0
	if from.halted {
		l.Final = from.sent
	}
	return l
}

// launch puts a packet in flight to the receiver's switch, which may be this one. What is left in m is spare.
func (s *Switch) launch(l *Label, m *channel.Message) {
	s.Counts.InFlight++
	s.LastDue = max(s.LastDue, l.Due)
	if s.forward == nil {
		s.hold(l, m)
		return
	}
	s.forward(Packet{*l, slices.Clone(m.Payload), slices.Clone(m.Header)})
}

// isBroadcast reports whether the slots hold the same message for every neighbour
// that the agent can reach.
func isBroadcast(slots []Slot, ports []port) bool {
	var first *channel.Message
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
