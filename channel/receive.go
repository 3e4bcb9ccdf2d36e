package channel

import (
	"time"

	"github.com/admmsim/admmsim/faults"
)

// Expects reports whether a packet is addressed to a port of this network. One
// from another machine should be asked about before it is accepted.
func (n *Network) Expects(p Packet) bool {
	return p.To >= 0 && int(p.To) < len(n.nodes) &&
		p.Port >= n.first[p.To] && p.Port < n.first[p.To+1] && n.ports[p.Port].peer == p.From
}

// heldPacket is a packet that waits for its time.
type heldPacket struct {
	label
	sentAfter uint32 // as in inlet
	message   Message
}

// Accept keeps a copy of a packet from another switch until it is due.
func (s *Switch) Accept(p Packet) {
	s.spare.copyFrom(&Message{Payload: p.Payload, Header: p.Header, Step: p.Step})
	s.hold(new(p.label()), &s.spare, p.Due)
}

// hold keeps a message until it is due. What is left in m is spare.
func (s *Switch) hold(l *label, m *Message, due time.Duration) {
	node, in := &s.nodes[l.to], &s.inlets[l.port]
	if in.queued == QueueLimit {
		s.Counts.InFlight--
		s.Counts.Dropped[faults.CauseQueue]++
		if s.Record {
			s.record(l, faults.CauseQueue, l.sentAt)
		}
		return
	}
	in.queued++
	if due > s.Horizon && !node.deaf && !s.stale(l.port, l.number) {
		s.Horizon = due
	}
	if len(s.unused) == 0 {
		s.unused = append(s.unused, int32(len(s.inFlight)))
		s.inFlight = append(s.inFlight, heldPacket{})
	}
	index := s.unused[len(s.unused)-1]
	s.unused = s.unused[:len(s.unused)-1]
	held := &s.inFlight[index]
	held.label = *l
	held.sentAfter = node.begun // a packet is held as soon as it is sent, whatever its delay
	m.MoveTo(&held.message)
	s.due.Push(due, index)
}

// Deliver lets the packets that are due by now arrive.
func (s *Switch) Deliver(now time.Duration) {
	for s.due.Next() <= now {
		index := s.due.Pop()
		p := &s.inFlight[index]
		s.unused = append(s.unused, index)
		s.inlets[p.port].queued--
		s.Counts.InFlight--
		s.arriveLabelled(&p.label, &p.message, p.sentAfter, now)
	}
}

// arriveLabelled lets a message arrive, and keeps all the counts and records of it.
func (s *Switch) arriveLabelled(l *label, m *Message, sentAfter uint32, now time.Duration) {
	cause := s.arrive(&s.nodes[l.to], l.port, m, l.number, sentAfter, now)
	if cause == faults.NotDropped {
		s.Counts.Delay.add(now - l.sentAt)
		if l.corrupted {
			s.Counts.Corrupted++
		}
	}
	if s.Record {
		s.record(l, cause, now)
	}
}

// arrival is a message that has reached the end of its link.
type arrival struct {
	message *Message
	from    *port
	number  uint32
}

// arriveAtOnce lets the messages arrive that have just been sent and take no time.
func (s *Switch) arriveAtOnce(now time.Duration) {
	if len(s.arrivals) == 0 {
		return
	}
	n, arrivals, delivered := s.Network, s.arrivals, 0
	s.arrivals = arrivals[:0]
	if n.histories == nil && n.lastPacket == nil { // no resends, no order to keep, no giving up
		delivered = n.placeAll(arrivals)
		s.Counts.Delivered += int64(delivered)
	}
	for _, a := range arrivals[delivered:] {
		node := &n.nodes[a.from.peer]
		if s.arrive(node, a.from.opposite, a.message, a.number, node.begun, now) == faults.NotDropped {
			delivered++
		}
	}
	s.Counts.Delay.addZeros(int64(delivered))
}

// arrive moves a message to its inlet, unless the agent is down or has a newer one.
func (s *Switch) arrive(node *node, at int32, m *Message, number, sentAfter uint32, now time.Duration) (dropped faults.Cause) {
	n := s.Network
	in := &n.inlets[at]
	if node.deaf {
		s.Counts.Dropped[faults.CauseCrash]++
		return faults.CauseCrash
	}
	if n.lastPacket != nil {
		n.lastPacket[at] = now
	}
	if n.stale(at, number) {
		s.Counts.Dropped[faults.CauseStale]++
		return faults.CauseStale
	}
	s.Counts.Delivered++
	// A message that is more than one ahead means that the sender gave us up and
	// went on. What lies between will never come, so that message is next.
	if n.InOrder && number == in.next()+1 {
		h := &n.histories[at]
		m.MoveTo(&h.early)
		h.earlyNumber, h.earlySentAfter = number, sentAfter
		return faults.NotDropped
	}
	// A message that replaces a waiting one can open a gate only by being younger.
	if n.Resends && !node.listed && (!in.waiting || n.MaxAge > 0) {
		node.listed = true
		s.recipients = append(s.recipients, node.agent)
	}
	in.accept(number, sentAfter, node)
	in.take(m)
	return faults.NotDropped
}

// placeAll does the last step of arrive for new messages, up to the first for an agent that is down, and
// counts them. Its loop is so short that the processor can wait for the memory of several inlets at once.
func (n *Network) placeAll(arrivals []arrival) int {
	nodes, inlets := n.nodes, n.inlets
	for i, a := range arrivals {
		node, in := &nodes[a.from.peer], &inlets[a.from.opposite]
		if node.deaf {
			return i
		}
		in.accept(a.number, node.begun, node)
		in.take(a.message)
	}
	return len(arrivals)
}

// take moves a message in, and leaves spare buffers in m.
func (in *inlet) take(m *Message) {
	m.swapBuffers(&in.payload, &in.header)
	in.step = m.Step
}

// accept notes that the inlet's message is now the one of that number.
func (in *inlet) accept(number, sentAfter uint32, owner *node) {
	if !in.waiting {
		owner.waiting++
	}
	in.seen, in.sentAfter = number, sentAfter
	in.waiting, in.heard = true, true
}

// next is the number of the message that is handed over next, if links keep order.
func (in *inlet) next() uint32 {
	if in.waiting {
		return in.seen
	}
	return in.seen + 1
}

// stale reports whether the port already has this message, or a newer one.
func (n *Network) stale(at int32, number uint32) bool {
	return number <= n.inlets[at].seen || n.InOrder && number == n.histories[at].earlyNumber
}
