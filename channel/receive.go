package channel

import (
	"time"

	"github.com/admmsim/admmsim/faults"
)

// Accept takes a packet that another switch forwarded, and holds it until due.
func (s *Switch) Accept(p Packet) { s.keep(s.enqueue(&p)) }

// Expects reports whether a packet is addressed to a port of this network. One
// from another machine should be asked about before it is accepted.
func (n *Network) Expects(p Packet) bool {
	return p.To >= 0 && int(p.To) < len(n.boxes) &&
		p.Port >= n.first[p.To] && p.Port < n.first[p.To+1] && n.ports[p.Port].peer == p.From
}

func (s *Switch) enqueue(p *Packet) (spare []float64) {
	to := &s.ports[p.Port]
	if to.queued == QueueLimit {
		s.Counts.InFlight--
		s.Counts.Dropped[faults.CauseQueue]++
		s.record(p, Dropped, faults.CauseQueue)
		return p.Payload
	}
	to.queued++
	if p.Due > s.Horizon && !s.boxes[p.To].deaf && !s.stale(p.Port, p.Number) {
		s.Horizon = p.Due
	}
	slot := s.slot()
	spare, s.slots[slot] = s.slots[slot].Payload, *p
	s.due.Push(p.Due, slot)
	return spare
}

// Deliver lets the packets that are due by now arrive.
func (s *Switch) Deliver(now time.Duration) {
	for s.due.Next() <= now {
		slot := s.due.Pop()
		p := &s.slots[slot]
		s.ports[p.Port].queued--
		s.Counts.InFlight--
		cause := s.deposit(p.To, p.Port, p.Number, &p.Payload, now, now-p.SentAt)
		if s.Record {
			p.Due = now
			s.recordArrival(p, cause)
		}
		s.free = append(s.free, slot)
	}
}

// deposit leaves a message at a port, swapping the payload for a spare buffer,
// or says why it was dropped.
func (s *Switch) deposit(agent, at int32, number uint32, payload *[]float64, now, delay time.Duration) faults.Cause {
	p, box := &s.ports[at], &s.boxes[agent]
	if box.deaf {
		s.Counts.Dropped[faults.CauseCrash]++
		return faults.CauseCrash
	}
	if box.lent && (s.InOrder || !s.Resends) {
		s.Recall()
	}
	if s.heard != nil {
		s.heard[at] = now
	}
	if s.stale(at, number) {
		s.Counts.Dropped[faults.CauseStale]++
		return faults.CauseStale
	}
	s.Counts.Delivered++
	s.Counts.Delay.add(delay)
	// A message still further ahead means that the sender gave us up and went
	// on. What lies between will never come, so that one takes the next turn.
	if s.InOrder && number == p.next()+1 {
		m := &s.memories[at]
		m.ahead, *payload, m.aheadNumber = *payload, m.ahead, number
		return faults.NotDropped
	}
	place := &p.In
	if box.lent { // the agent has yet to read In
		m := &s.memories[at]
		place, m.aheadNumber = &m.ahead, number
	}
	*place, *payload, p.seen = *payload, *place, number
	if !p.waiting {
		p.waiting = true
		box.waiting++
		if s.Resends && !box.stirred {
			box.stirred = true
			s.stirred = append(s.stirred, agent)
		}
	}
	return faults.NotDropped
}

// next is the number of the message that is handed over next, if links keep order.
func (p *Port) next() uint32 {
	if p.waiting {
		return p.seen
	}
	return p.seen + 1
}

func (n *Network) stale(at int32, number uint32) bool {
	return number <= n.ports[at].seen || n.InOrder && number == n.memories[at].aheadNumber
}
