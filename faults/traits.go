package faults

import (
	"cmp"
	"slices"
	"time"

	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/spec"
)

// Traits is a set of things that a fault can do.
type Traits uint

// The traits.
const (
	AltersNumbers   Traits = 1 << iota // it changes the numbers in messages, as noise does
	CorruptsNumbers                    // it damages some beyond use, and sets [Transmission.Corrupted]
	KillsLinks                         // it may let nothing through on some link; each is tried, to see which
	Intermittent                       // it comes and goes for as long as it lasts, as outages of any length do
	StopsAgents                        // it takes agents down
	DeafensAgents                      // what is sent to them meanwhile is lost
	ResetsAgents                       // they come back with their state forgotten
	Permanent                          // it has no for=; the stack sets this one
	Lies                               // some agents send what they did not compute; [Profile.Liars] says which
)

// Has reports whether every one of some traits is in the set.
func (t Traits) Has(some Traits) bool { return t&some == some }

// killsIfCertain gives the traits of losing each message with one chance.
func killsIfCertain(chance float64) Traits {
	if chance == 1 {
		return KillsLinks
	}
	return 0
}

func (o Outage) traits() Traits {
	traits := StopsAgents
	if o.Deaf {
		traits |= DeafensAgents
	}
	if o.Forget {
		traits |= ResetsAgents
	}
	return traits
}

// Profile is what a bound fault says of itself.
type Profile struct {
	Fault
	Traits
	Harm string     // how it keeps the error from falling, as a clause, if it has words of its own
	Cure spec.Param // a setting under which it does no such harm, if there is one
	// LossChance is set if all that it does is to lose each message with this
	// chance, independently, on every link and all the time.
	LossChance *float64
	Liars      []bool // by agent, if it [Lies]
}

// Profiles describes the faults, in the order given. It tries users' models out on
// messages of so many numbers, so the stack cannot serve a run afterwards.
func (s *Stack) Profiles(numbers int) []Profile {
	profiles := make([]Profile, len(s.bound))
	for i, b := range s.bound {
		p := Profile{Fault: b.Fault, Traits: b.Traits, Harm: b.harm, Cure: b.cure, Liars: b.liars}
		if b.entry.registered {
			tryOut(func() { p.Traits |= b.tryOutages(s.network) | b.tryMessages(s.network, numbers) })
		}
		if b.Scope.For == 0 {
			p.Traits |= Permanent
		}
		if b.Scope == (Scope{}) {
			p.LossChance = b.lossChance
		}
		profiles[i] = p
	}
	return profiles
}

// tryMessages sends sample messages over the first links that a fault covers, at
// times that spread over its window, and returns the traits that show.
func (b bound) tryMessages(n Network, numbers int) (seen Traits) {
	const samples, mostLinks = 10_000, 1000
	if b.Transmit == nil {
		return 0
	}
	var links []Transmission
	for number, link := range n.Links() {
		if b.covers(link.From, link.To) {
			links = append(links, Transmission{From: link.From, To: link.To, Link: number})
		}
		if len(links) == mostLinks {
			break
		}
	}
	draws := randAt(b.stream, 0)
	sent, payload := make([]float64, numbers), make([]float64, numbers)
	for k := range sent {
		sent[k] = draws.Normal()
	}
	for _, link := range links {
		rounds, struck := samples/len(links), 0
		for round := range rounds {
			t := link
			t.Count, t.Step, t.Now = uint64(round), round+1, b.Scope.sampleTime(round, rounds)
			t.Payload, t.Bytes = payload, 8*copy(payload, sent)
			switch b.try(&t); {
			case t.Dropped != NotDropped:
				struck++
			case t.Corrupted:
				seen |= CorruptsNumbers
			case !slices.Equal(payload, sent):
				seen |= AltersNumbers
				struck++
			}
		}
		if 0 < struck && struck < rounds {
			seen |= Intermittent
		}
	}
	return seen
}

// sampleTime returns the k-th of n times in the window, or in its first ten seconds if it never closes.
func (s Scope) sampleTime(k, n int) time.Duration {
	return s.At + cmp.Or(s.For, 10*time.Second)/time.Duration(n)*time.Duration(k)
}

// tryOut makes a trial of a user's model. One that panics shows nothing: the samples
// may go beyond what the model is made for, and a run reports a panic that it meets.
func tryOut(trial func()) {
	_ = contain.Call("a trial", func() error {
		trial()
		return nil
	})
}

// try applies one layer to a transmission, with the draws that it would have in a run.
func (l layer) try(t *Transmission) {
	t.Rand = randAt(l.stream^linkKey(t.From, t.To), t.Count)
	l.Transmit(t)
}

// tryOutages returns the traits that each agent's first few outages show.
func (b bound) tryOutages(n Network) (seen Traits) {
	const samples = 10
	if b.Outage == nil {
		return 0
	}
	for agent := range n.Agents {
		var after time.Duration
		for k := 0; k < samples && after != Forever; k++ {
			outage, ok := b.outage(agent, k, after)
			if !ok {
				break
			}
			seen |= outage.traits()
			if k == samples-1 {
				seen |= Intermittent
			}
			after = outage.End
		}
	}
	return seen
}
