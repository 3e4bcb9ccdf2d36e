package linklayer

import (
	"time"

	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/radio"
)

// This file joins a switch to a shared radio. A message meets the faults as it always does, and its
// packets are held. But they start on their way only when the radio has carried the message, and
// are dropped if it cannot. One that a fault has lost takes up the air all the same.

// noPacket ends a list of held packets.
const noPacket = -1

// medium is a switch's radio, with what the switch needs to serve it.
type medium struct {
	*radio.Radio
	s       *Switch
	unaired []int32 // the packets that have been held since the last offer
}

// UseRadio has all messages cross a shared medium. The switch must serve every agent.
func (s *Switch) UseRadio(plan *radio.Plan) *radio.Radio {
	s.medium, s.holdsAll = &medium{s: s}, true
	s.medium.Radio = plan.NewRadio(s.medium, int(s.place(len(s.ports), 0)))
	return s.medium.Radio
}

// place is where a link's message waits for the air. A newer message takes the place of an
// older one, but where links keep order the receiver may need both.
func (n *Network) place(link int, number uint32) int32 {
	if n.InOrder {
		return int32(2*link) + int32(number%2)
	}
	return int32(link)
}

// offer gives the radio a batch that has just been sent from the slots, which begin at link first.
func (m *medium) offer(batch []faults.Transmission, first int, slots []Slot, alike bool) {
	s, unaired := m.s, m.unaired
	for i := range batch {
		t := &batch[i]
		number := slots[t.Link-first].number
		message := radio.Message{To: int32(t.To), Place: s.place(t.Link, number), Number: number, Bytes: int32(t.Bytes), Packet: noPacket}
		if alike {
			message.Alike = int32(t.Step)
		}
		last := &message.Packet
		for ; len(unaired) > 0 && s.inFlight[unaired[0]].To == message.To; unaired = unaired[1:] {
			*last, last = unaired[0], &s.inFlight[unaired[0]].nextCopy
		}
		*last = noPacket
		m.Send(int32(t.From), message, t.Now)
	}
	m.unaired = m.unaired[:0]
}

// Settle implements [radio.Links].
func (m *medium) Settle(message radio.Message, cause faults.Cause, now time.Duration) {
	s := m.s
	for index := message.Packet; index != noPacket; index = s.inFlight[index].nextCopy {
		p := &s.inFlight[index]
		p.unaired = false
		switch travel := p.Due - p.SentAt; {
		case cause != faults.NotDropped:
			if byTheMedium := cause == faults.CauseCollision || cause == faults.CauseBusy; byTheMedium && !p.Duplicate {
				s.ports[s.ports[p.Port].opposite].traffic.Lost++
			}
			s.drop(&s.release(index).Label, cause, now)
		case travel == 0:
			s.arrive(&s.release(index).Label, &p.message, p.sentAfter, now)
		default:
			p.Due = now + travel
			s.LastDue = max(s.LastDue, p.Due)
			s.noteHorizon(&p.Label)
			s.due.Push(p.Due, index)
		}
	}
}

// Deaf implements [radio.Links].
func (m *medium) Deaf(agent int32) bool { return m.s.nodes[agent].deaf }

// UntilResend is how long an agent that has just resent waits before it does so again.
func (s *Switch) UntilResend(timeout time.Duration) time.Duration {
	if s.medium == nil {
		return timeout
	}
	return s.medium.Scatter(timeout)
}

// NewsAwaitsTheAir reports whether a radio holds a message that its receiver lacks. One that has
// been resent very often does not count, or a run that the medium has choked would never end.
func (s *Switch) NewsAwaitsTheAir() bool {
	const hopeless = 100
	for i := range s.inFlight {
		if p := &s.inFlight[i]; p.unaired && p.Resend < hopeless && !s.nodes[p.To].deaf && !s.stale(p.Port, p.Number) {
			return true
		}
	}
	return false
}
