package channel

import "time"

// Lend readies an agent's ports for a step that begins now. An opening step, one
// that needs no message, adds nothing to the staleness counts and takes nothing
// from links that keep order.
func (s *Switch) Lend(agent int, now time.Duration, opening bool) {
	s.boxes[agent].lent, s.boxes[agent].waiting = true, 0
	if opening && s.InOrder {
		s.putOff(agent)
		return
	}
	first, ports := s.first[agent], s.Ports(agent)
	for k := range ports {
		p := &ports[k]
		missed := p.missed + 1
		if p.waiting {
			missed = 0
		}
		p.Silent = s.silent(first+int32(k), now)
		p.Fresh, p.waiting, p.missed = p.waiting, false, missed
		if !opening && !p.Silent {
			s.Counts.Staleness.add(missed)
		}
	}
}

// putOff keeps what has already come for the agent's second step.
func (s *Switch) putOff(agent int) {
	for at := s.first[agent]; at < s.first[agent+1]; at++ {
		if p, m := &s.ports[at], &s.memories[at]; p.waiting {
			// If the next is there too, the sender gave us up and went on: that one stays.
			if m.aheadNumber != p.seen+1 {
				p.In, m.ahead, m.aheadNumber = m.ahead, p.In, p.seen
				p.seen--
			}
			p.In, p.waiting = p.In[:0], false
		}
	}
}

// TakeBack ends the loan of an agent's ports. A message that came before its
// turn now has it.
func (s *Switch) TakeBack(agent int) {
	box := &s.boxes[agent]
	box.lent = false
	for at := s.first[agent]; s.memories != nil && at < s.first[agent+1]; at++ {
		switch p, m := &s.ports[at], &s.memories[at]; {
		case s.InOrder && m.aheadNumber == p.seen+1:
			p.In, m.ahead = m.ahead, p.In
			p.waiting = true
			p.seen++
			box.waiting++
		case !s.InOrder && m.aheadNumber > 0: // it came during the loan, and is booked
			p.In, m.ahead, m.aheadNumber = m.ahead, p.In, 0
		}
	}
}
