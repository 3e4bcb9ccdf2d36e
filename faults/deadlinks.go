package faults

import (
	"slices"
	"time"
)

// DeadLinks finds the links on which permanent faults let nothing through any more,
// each with the faults that do it, by their places in the order given. It tries the
// links out, so the stack cannot serve a run afterwards.
//
// The probes follow on from a message like those that the run has come to: last gives
// their Step, their time and their Payload. resends says whether a lost one is sent again.
func (s *Stack) DeadLinks(last Transmission, resends bool) map[Link][]int {
	var killers []int
	for i, b := range s.bound {
		if b.Transmit != nil && b.Scope.For == 0 && (b.Traits.Has(KillsLinks) || b.entry.registered) {
			killers = append(killers, i)
		}
	}
	last.Step = max(last.Step, s.outlook.LastRound)
	dead := map[Link][]int{}
	tryOut(func() {
		for number, link := range s.network.Links() {
			last.From, last.To, last.Link = link.From, link.To, number
			var droppers []int
			for _, i := range killers {
				droppers = append(droppers, s.dropAll(last, resends, i)...)
			}
			if droppers == nil && len(killers) > 1 {
				droppers = s.dropAll(last, resends, killers...)
			}
			if droppers != nil {
				dead[link] = droppers
			}
		}
	})
	return dead
}

// dropAll sends probes over a link until one gets past some faults. If none does,
// it returns those of the faults that dropped any.
func (s *Stack) dropAll(last Transmission, resends bool, some ...int) (droppers []int) {
	var t Transmission
	for k := range s.probes(some) {
		dropped := false
		for _, i := range some {
			t = s.bound[i].probe(last, k, resends)
			s.bound[i].try(&t)
			if t.Dropped == NotDropped {
				continue
			}
			dropped = true
			if !slices.Contains(droppers, i) {
				droppers = append(droppers, i)
			}
		}
		if !dropped {
			return nil
		}
	}
	return droppers
}

// probe returns the k-th transmission after the last, at a time when the fault has begun.
func (b bound) probe(t Transmission, k int, resends bool) Transmission {
	t.Count = uint64(t.Step + k)
	if resends {
		t.Step, t.Resend = t.Step+1+k/2, k%2 // a script may spare these
	} else {
		t.Step += 1 + k
	}
	if b.entry.registered {
		// It may work its way through all the time between two messages.
		t.Now = max(t.Now, b.Scope.At) + time.Duration(k)*DefaultStep
	} else {
		t.Now = Forever / 2 // a measured trace has ended by then
	}
	return t
}

// probes is how many transmissions in a row a link must lose to count as dead: far
// more than the worst link that does deliver needs, on average, to get one through.
func (s *Stack) probes(some []int) int {
	const ifUndeclared = 1000 // the mean tries of a user's model that gives none
	meanTries, allOrNothing := 1.0, true
	for _, i := range some {
		b := s.bound[i]
		meanTries *= max(b.MeanTries, 1)
		if b.entry.registered && b.MeanTries == 0 {
			meanTries *= ifUndeclared
		}
		allOrNothing = allOrNothing && !b.entry.registered && !b.Traits.Has(Intermittent)
	}
	if allOrNothing {
		return 1
	}
	return int(min(2000+40*meanTries+2*float64(s.outlook.LastRound), 1e8))
}
