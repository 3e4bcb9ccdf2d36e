// Package actor runs agents: a goroutine for each, under a scheduler and a clock.
//
// An [Agent] is a state machine that knows nothing of goroutines, time or loss.
// Three kinds of goroutine take part in a run, and share nothing but channels:
//
//   - An agent's goroutine waits for its turn, takes one step, and gives the
//     turn back.
//   - A host keeps the links, timers and gate of some agents, and decides when
//     each steps. On the virtual clock one host has them all and jumps from event
//     to event; on the real clock each agent has its own, which sleeps.
//   - The conductor calls the rounds of the sync and color schedulers, gathers
//     estimates and counts for the observer, and ends the run.
package actor

import "github.com/admmsim/admmsim/channel"

// Agent is one participant of a method.
type Agent interface {
	// Step reads what has come, computes, and posts what is to be sent. Neither
	// argument, nor a slice from them, may be kept past the call.
	Step(in *Inbox, out *Outbox)
	// Estimate is the agent's current answer, always of the same length. It is
	// copied at once. A hub may have none.
	Estimate() []float64
}

// Inbox is what an agent has from its neighbours. Links are numbered from 0, in
// the order of the neighbours.
type Inbox struct {
	ports []channel.Port
	round int
	zeros []float64
}

// Round counts from 1. Under sync and color it is the same for all agents, even
// one that was down; under async it is the agent's own step.
func (in *Inbox) Round() int { return in.round }

// Degree is the number of links.
func (in *Inbox) Degree() int { return len(in.ports) }

// Fresh reports whether a message has come on the link since the last step.
func (in *Inbox) Fresh(link int) bool { return in.ports[link].Fresh }

// Heard reports whether any message has come on the link yet.
func (in *Inbox) Heard(link int) bool { return len(in.ports[link].In) > 0 }

// Silent reports whether the neighbour has been given up. A method should then
// go on as if the link were not there, but still send on it.
func (in *Inbox) Silent(link int) bool { return in.ports[link].Silent }

// Latest returns the last payload that came on the link, fresh or not, or size
// zeros if there has been none. It is read-only.
func (in *Inbox) Latest(link, size int) []float64 {
	if payload := in.ports[link].In; len(payload) > 0 {
		return payload
	}
	if len(in.zeros) < size {
		in.zeros = make([]float64, size)
	}
	return in.zeros[:size]
}

// Outbox takes at most one message a link from each step.
type Outbox struct {
	ports []channel.Port
}

// Post returns the payload to be sent on a link. The caller fills all of it.
func (out *Outbox) Post(link, size int) []float64 {
	p := &out.ports[link]
	if cap(p.Out) < size {
		p.Out = make([]float64, size)
	}
	p.Out, p.Posted = p.Out[:size], true
	return p.Out
}

// Send posts a copy of the parts, end to end, on one link.
func (out *Outbox) Send(link int, parts ...[]float64) {
	size := 0
	for _, part := range parts {
		size += len(part)
	}
	payload := out.Post(link, size)
	for _, part := range parts {
		payload = payload[copy(payload, part):]
	}
}

// Broadcast sends the same on every link.
func (out *Outbox) Broadcast(parts ...[]float64) {
	for link := range out.ports {
		out.Send(link, parts...)
	}
}
