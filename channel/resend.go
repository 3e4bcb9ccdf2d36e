package channel

import (
	"slices"
	"time"
)

// keep copies the messages of a mail that is about to be sent, for resends.
func (s *Switch) keep(agent int, mail *Mail, broadcast bool) {
	first, slots := s.first[agent], mail.Slots
	ports, histories := s.ports[first:][:len(slots)], s.histories[first:][:len(slots)]
	for k := range slots {
		if p, slot := &ports[k], &slots[k]; slot.Full && p.outgoing {
			h, at := &histories[k], s.placeInHistory(p.sent+1)
			h.sent[at].copyFrom(&slot.Message)
			h.sent[at].Step = int32(mail.Step)
			h.resends[at], h.broadcast[at] = 0, broadcast
		}
	}
}

// remind resends to the neighbours that an agent has given up and has nothing new for. It no
// longer waits for them, so only this lets them hear of it again.
func (s *Switch) remind(agent int, slots []Slot, now time.Duration) {
	s.counted = [2]int32{}
	for k := 0; s.GiveUp > 0 && k < len(slots); k++ {
		if slots[k].Silent && !slots[k].Full {
			s.resend(agent, int(s.first[agent])+k, now)
		}
	}
}

// Resend transmits the last message again on each of an agent's links. Where
// links keep order it is the last two, as a neighbour may be a step behind.
func (s *Switch) Resend(agent int, now time.Duration) {
	s.counted = [2]int32{}
	for link := s.first[agent]; link < s.first[agent+1]; link++ {
		s.resend(agent, int(link), now)
	}
}

func (s *Switch) resend(agent, link int, now time.Duration) {
	n, m := s.Network, &s.resent
	p, h := &n.ports[link], &n.histories[link]
	last := p.sent
	oldest := max(last, 1)
	if last > 1 && n.InOrder {
		oldest--
	}
	for number := oldest; number <= last; number++ {
		fates := slices.Grow(s.fates[:0], 1)[:1]
		t, at := &fates[0], n.placeInHistory(number)
		m.copyFrom(&h.sent[at]) // faults may change the numbers
		p.describe(t, agent, link, m, m.size(), now)
		h.resends[at]++
		t.Resend = int(h.resends[at])
		n.faults.Transmit(fates)
		s.Counts.Resent++
		if step := m.Step; !h.broadcast[at] || s.counted[step%2] != step {
			s.Counts.BroadcastBytes += int64(t.Bytes)
			s.counted[step%2] = step
		}
		s.send(p, t, m, number)
		s.arriveAtOnce(now)
		s.fates = fates
	}
}

// placeInHistory is where a message is kept. Only links that keep order need two.
func (n *Network) placeInHistory(number uint32) uint32 {
	if n.InOrder {
		return number % 2
	}
	return 0
}
