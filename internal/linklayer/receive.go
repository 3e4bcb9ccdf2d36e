package linklayer

import (
	"time"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
)

// Expects reports whether a packet is addressed to a port of this network. One
// from another machine should be asked about before it is accepted.
func (n *Network) Expects(p Packet) bool {
	if p.To < 0 || int(p.To) >= len(n.nodes) {
		return false
	}
	ports, k := n.portsOf(int(p.To)), int(p.Port)-int(n.nodes[p.To].first)
	return k >= 0 && k < len(ports) && ports[k].peer == p.From
}

// heldPacket is a packet that waits for its time.
type heldPacket struct {
	Label
	message   channel.Message
	sentAfter uint32 // as in port

	unaired  bool  // it waits for the medium, and is not yet due at any time
	nextCopy int32 // of the same message, while it does
}

// Accept takes over a packet from another switch, and keeps it until it is due.
func (s *Switch) Accept(p Packet) {
	s.hold(&p.Label, &channel.Message{Payload: p.Payload, Header: p.Header, Step: p.Step})
}

// hold keeps a packet until it is due. What is left in m is spare.
func (s *Switch) hold(l *Label, m *channel.Message) {
	node, to := &s.nodes[l.To], &s.ports[l.Port]
	if to.queued == QueueLimit {
		s.Counts.InFlight--
		s.drop(l, faults.CauseQueue, l.SentAt)
		return
	}
	to.queued++
	if len(s.unused) == 0 {
		s.unused = append(s.unused, int32(len(s.inFlight)))
		s.inFlight = append(s.inFlight, heldPacket{})
	}
	index := s.unused[len(s.unused)-1]
	s.unused = s.unused[:len(s.unused)-1]
	held := &s.inFlight[index]
	held.Label = *l
	held.sentAfter = node.begun // a packet is held as soon as it is sent, whatever its delay
	move(&held.message, m)
	if s.medium != nil {
		held.unaired, s.medium.unaired = true, append(s.medium.unaired, index)
		return
	}
	s.noteHorizon(l)
	s.due.Push(l.Due, index)
}

func (s *Switch) noteHorizon(l *Label) {
	if l.Due > s.Horizon && !s.nodes[l.To].deaf && !s.stale(l.Port, l.Number) {
		s.Horizon = l.Due
	}
}

// release ends the holding of a packet, which stays as it is until another is held.
func (s *Switch) release(index int32) *heldPacket {
	p := &s.inFlight[index]
	s.unused = append(s.unused, index)
	s.ports[p.Port].queued--
	s.Counts.InFlight--
	return p
}

// Deliver lets the packets that are due by now arrive.
func (s *Switch) Deliver(now time.Duration) {
	if s.medium != nil {
		s.medium.Advance(now)
	}
	for s.due.Next() <= now {
		p := s.release(s.due.Pop())
		s.arrive(&p.Label, &p.message, p.sentAfter, now)
	}
}

// DeliverBefore lets each packet that is due before the limit arrive at its own time. There must be no medium.
func (s *Switch) DeliverBefore(limit time.Duration) {
	for s.due.Next() < limit {
		p := s.release(s.due.Pop())
		s.arrive(&p.Label, &p.message, p.sentAfter, p.Due)
	}
}

// arrive settles the fate of a packet that has reached the end of its link. Its message waits
// at the port, unless the agent is down or has a newer one. What is left in m is spare.
func (s *Switch) arrive(l *Label, m *channel.Message, sentAfter uint32, now time.Duration) {
	n, at, number := s.Network, l.Port, l.Number
	node, to := &n.nodes[l.To], &n.ports[at]
	if node.deaf {
		s.drop(l, faults.CauseCrash, now)
		return
	}
	if n.GiveUp > 0 {
		n.lastPacket[at] = now
	}
	if (to.halted || l.Final > 0) && s.noteHalts(l, m, now) {
		return
	}
	if n.stale(at, number) {
		s.drop(l, faults.CauseStale, now)
		return
	}
	// A message that is one ahead waits its turn. One that is further ahead means that the sender
	// gave us up and went on. What lies between will never come, so that message is next.
	place := &to.message
	if n.InOrder && number == to.next()+1 {
		h := &n.histories[at]
		place, h.earlyNumber, h.earlySentAfter = &h.early, number, sentAfter
	} else {
		// A message that replaces a waiting one can open a gate only by being younger.
		if n.Resends && !node.listed && (!to.waiting || n.MaxAge > 0) {
			node.listed = true
			s.recipients = append(s.recipients, l.To)
		}
		to.accept(node, number, sentAfter)
	}
	move(place, m)
	if n.Resends {
		n.waits[l.To].hear(l.waited, now)
	}

	s.Counts.Delivered++
	s.Counts.Delay.Observe(now - l.SentAt)
	if l.Corrupted {
		s.Counts.Corrupted++
	}
	if n.Record {
		s.record(l, channel.Delivered, faults.NotDropped, now)
	}
}

// promoteEarly accepts the early messages of an agent whose turn has come.
func (n *Network) promoteEarly(agent int) {
	node := &n.nodes[agent]
	for at := node.first; at < node.first+node.links; at++ {
		if p, h := &n.ports[at], &n.histories[at]; h.earlyNumber == p.seen+1 {
			p.accept(node, h.earlyNumber, h.earlySentAfter)
			move(&p.message, &h.early)
		}
	}
}

// accept notes that the message of that number waits at the port.
func (p *port) accept(owner *node, number, sentAfter uint32) {
	if !p.waiting {
		owner.waiting++
	}
	p.seen, p.sentAfter, p.waiting, p.heard = number, sentAfter, true, true
}

// next is the number of the message that is handed over next, if links keep order.
func (p *port) next() uint32 {
	if p.waiting {
		return p.seen
	}
	return p.seen + 1
}

// stale reports whether a port already has this message, or a newer one.
func (n *Network) stale(at int32, number uint32) bool {
	return number <= n.ports[at].seen || n.InOrder && number == n.histories[at].earlyNumber
}
