package channel

// exactAges bounds the memory of an [Ages], as a message from a neighbour that is
// gone grows older for ever.
const exactAges = 1 << 16

// Ages counts the messages that steps used, by age: the number of steps that the
// receiver had begun since the message was sent, the one that used it included.
type Ages struct {
	ByAge []int64 // ages above 65,536 are counted as that
	Max   int
}

func (a *Ages) add(age int, times int64) {
	at := min(age, exactAges)
	for len(a.ByAge) <= at {
		a.ByAge = append(a.ByAge, 0)
	}
	a.ByAge[at] += times
	if age > a.Max {
		a.Max = age
	}
}

// Add adds other counts to these.
func (a *Ages) Add(other *Ages) {
	for age, times := range other.ByAge {
		a.add(age, times)
	}
	a.Max = max(a.Max, other.Max)
}

// Median is the least age that at least half of the messages do not exceed, or 0
// if none was used.
func (a *Ages) Median() int {
	var total, below int64
	for _, times := range a.ByAge {
		total += times
	}
	for age, times := range a.ByAge {
		below += times
		if 2*below >= total {
			return age
		}
	}
	return 0
}

// countUses notes which links a step has missed. Unless the step is an opening one, it
// counts how stale each link's message is, and its age if there is one.
// All but the others are fresh and of age 1, and so are counted together.
func (s *Switch) countUses(first int32, slots []Slot, others []int32, step uint32, opening bool) {
	n := s.Network
	for _, k := range others {
		p, in, slot := &n.ports[first+k], &n.inlets[first+k], &slots[k]
		if !slot.Full {
			p.missed, p.lastMissed = p.missedBy(step-1)+1, step
		}
		if opening || !p.incoming || slot.Silent {
			continue
		}
		s.Counts.Staleness.add(p.missedBy(step), 1)
		if in.heard {
			s.countAge(step-in.sentAfter, 1)
		}
	}
	if newest := int64(len(slots) - len(others)); newest > 0 && !opening {
		s.Counts.Staleness.add(0, newest)
		s.countAge(1, newest)
	}
}

// missedBy is the number of steps in a row, up to the agent's latest, with nothing fresh.
func (p *port) missedBy(latest uint32) uint32 {
	missed := p.missed
	if p.lastMissed != latest {
		missed = 0
	}
	return missed
}

func (s *Switch) countAge(age uint32, times int64) {
	s.Counts.Age.add(age, times)
	s.Ages.add(int(age), times)
}
