package linklayer

import (
	"time"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
)

// sentMessage is a copy of a message, kept for resends.
type sentMessage struct {
	channel.Message
	resends    int
	unhindered time.Duration // when it would have left, had nothing waited for a resend
	broadcast  bool          // it went alike to every neighbour
}

// kept returns the place for a link's message of that number. Only links that keep order need two.
func (s *Switch) kept(link int, number uint32) *sentMessage {
	switch {
	case s.InOrder:
		return &s.histories[link].sent[number%2]
	case s.Resends:
		return &s.histories[link].sent[0]
	}
	return s.lastMessage(link)
}

// keep copies the messages of a mail that is about to be sent.
func (s *Switch) keep(agent int, mail *Mail, broadcast bool, now time.Duration) {
	first, ports := int(s.nodes[agent].first), s.portsOf(agent)
	for k := range ports {
		if p, slot := &ports[k], &mail.Slots[k]; slot.Full && p.outgoing {
			kept := s.kept(first+k, p.sent+1)
			copyInto(&kept.Message, &slot.Message)
			kept.Step, kept.resends, kept.broadcast = int32(mail.Step), 0, broadcast
			if s.Resends {
				kept.unhindered = now - s.waits[agent].sum
			}
		}
	}
}

// remind resends to the neighbours that an agent has given up and has nothing new for. It does
// not wait for them, so only this lets them hear of it again.
func (s *Switch) remind(agent int, mail *Mail, now time.Duration) {
	if s.GiveUp == 0 {
		return
	}
	var counted countedSteps
	for k, silent := range mail.Silent {
		if silent && !mail.Slots[k].Full {
			s.resend(agent, k, &counted, now)
		}
	}
}

// Resend transmits the last message again on each of an agent's links. Where
// links keep order it is the last two, as a neighbour may be a step behind.
func (s *Switch) Resend(agent int, now time.Duration) {
	var counted countedSteps
	for k := range s.portsOf(agent) {
		s.resend(agent, k, &counted, now)
	}
}

// countedSteps has, by parity, the steps whose messages BroadcastBytes has counted in one round of resends.
type countedSteps [2]int32

func (s *Switch) resend(agent, k int, counted *countedSteps, now time.Duration) {
	link := int(s.nodes[agent].first) + k
	last, slot := s.ports[link].sent, &s.resent[0]
	oldest := max(last, 1)
	if last > 1 && s.InOrder {
		oldest--
	}
	for number := oldest; number <= last; number++ {
		if s.medium != nil && s.medium.Holds(s.place(link, number), number) {
			continue
		}
		kept := s.kept(link, number)
		kept.resends++
		s.lastLabel.waited = now - kept.unhindered
		copyInto(&slot.Message, &kept.Message) // faults may change the numbers
		slot.Full, slot.number = true, number
		batch := s.describe(&faults.Transmission{From: agent, Link: link, Step: int(kept.Step), Resend: kept.resends, Now: now}, s.resent[:])
		bytes := s.send(batch, link, s.resent[:])
		if s.medium != nil {
			s.medium.offer(batch, link, s.resent[:], kept.broadcast)
		}
		s.Counts.Resent++
		if step := kept.Step; !kept.broadcast || counted[step%2] != step {
			s.Counts.BroadcastBytes += bytes
			counted[step%2] = step
		}
	}
}
