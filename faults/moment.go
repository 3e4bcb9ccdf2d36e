package faults

import "time"

// This file says what the faults are doing at a moment, for those who draw a run. A stack
// that is asked cannot serve a run afterwards, and the moments must come in order of time.

// Window is the time for which a fault acts. To is [Forever] if it lasts.
type Window struct {
	Name     string // of the model, or of its kind if that is loss, delay or compute
	From, To time.Duration
}

// Windows lists the faults that begin late or that end, in the order given.
func (s *Stack) Windows() (windows []Window) {
	for _, b := range s.bound {
		w := Window{b.Name, b.Scope.At, b.Scope.End()}
		if b.Kind != KindFault {
			w.Name = string(b.Kind)
		}
		if w.From == 0 && w.To == Forever && b.Outage != nil {
			tryOut(func() { w.From, w.To = b.singleOutages(s.network) })
		}
		if w.From > 0 || w.To < Forever {
			windows = append(windows, w)
		}
	}
	return windows
}

// singleOutages spans the outages of a model that times them itself. If they recur, or there are none, that is all time.
func (b bound) singleOutages(n Network) (from, to time.Duration) {
	from = Forever
	for agent := range n.Agents {
		first, struck := b.outage(agent, 0, 0)
		if !struck {
			continue
		}
		if first.End != Forever {
			if _, again := b.outage(agent, 1, first.End); again {
				return 0, Forever
			}
		}
		from, to = min(from, first.Start), max(to, first.End)
	}
	if from == Forever {
		return 0, Forever
	}
	return from, to
}

// pastOutages is how far one source's outages of one agent have been gone through.
type pastOutages struct {
	count int
	end   time.Duration // of the last
}

// DownUntil returns the end of the outage that an agent is in, or 0 if it is up.
func (s *Stack) DownUntil(agent int, now time.Duration) (end time.Duration) {
	if s.past == nil {
		s.past = map[[2]int]pastOutages{}
	}
	for source := range s.outages {
		past := s.past[[2]int{source, agent}]
		tryOut(func() {
			for {
				outage, ok := s.Outage(source, agent, past.count, past.end)
				if !ok || outage.Start > now {
					return
				}
				if outage.End > now {
					end = max(end, outage.End)
					return
				}
				past = pastOutages{past.count + 1, max(outage.End, outage.Start+1, past.end+1)} // time moves on, as in a run
			}
		})
		s.past[[2]int{source, agent}] = past
	}
	return end
}

// Cuts reports whether some fault lets nothing over a link at t.Now, from t.Step on.
func (s *Stack) Cuts(t Transmission) (cut bool) {
	const mostProbes = 1000 // a link that loses 99% passes for cut once in 23,000 times
	for i, b := range s.bound {
		// A queue is left alone, as the probes themselves would fill it.
		mayCut := b.Traits&(KillsLinks|Intermittent) != 0 || b.entry.registered
		if !mayCut || b.Transmit == nil || b.Stage == StageQueue || !b.Scope.Open(t.Now) {
			continue
		}
		tryOut(func() {
			for k := range min(s.probes([]int{i}), mostProbes) {
				probe := t
				probe.Step, probe.Count = t.Step+k, uint64(t.Step+k)
				if b.try(&probe); probe.Dropped == NotDropped {
					return
				}
			}
			cut = true
		})
	}
	return cut
}
