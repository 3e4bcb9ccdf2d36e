package actor

import (
	"math"

	"github.com/admmsim/admmsim/channel"
)

// Inbox is what an agent has from its neighbours. Links are numbered from 0, in
// the order of the neighbours.
type Inbox struct {
	links                 []channel.Slot // the last message from each neighbour, Full if it is fresh
	round, step, restarts int
	zeros                 []float64
}

// take keeps the mail's slots, with the last message moved into each that has no fresh one.
// The mail gets the old slots in return, emptied, for the Outbox to fill.
func (in *Inbox) take(mail *channel.Mail) {
	in.round, in.step, in.restarts = mail.Round, mail.Step, mail.Restarts
	links, old := mail.Slots, in.links[:len(mail.Slots)]
	in.links, mail.Slots = links, old
	for _, k := range mail.Old { // all the others are fresh
		if !links[k].Full {
			old[k].MoveTo(&links[k].Message)
		}
	}
	for k := range links {
		slot := &old[k]
		slot.Payload, slot.Header = slot.Payload[:0], slot.Header[:0]
		slot.Bytes, slot.Full, slot.Silent = 0, false, links[k].Silent
	}
}

// Round counts from 1. Under sync and color it is the same for all agents, even
// one that was down; under async it is the agent's own step.
func (in *Inbox) Round() int { return in.round }

// Step counts the agent's own steps from 1, through all its restarts.
func (in *Inbox) Step() int { return in.step }

// Restarts is how often the agent has come back from an outage with its state lost.
func (in *Inbox) Restarts() int { return in.restarts }

// Degree is the number of links.
func (in *Inbox) Degree() int { return len(in.links) }

// Fresh reports whether a message has come on the link since the last step.
func (in *Inbox) Fresh(link int) bool { return in.links[link].Full }

// Heard reports whether any message has come on the link yet, even an empty one.
func (in *Inbox) Heard(link int) bool { return in.links[link].Step > 0 }

// Silent reports whether the neighbour has been given up. A method should then
// go on as if the link were not there, but still send on it.
func (in *Inbox) Silent(link int) bool { return in.links[link].Silent }

// Latest returns the payload of the link's last message, fresh or not, or size
// zeros if there has been none or it was empty. It is read-only.
func (in *Inbox) Latest(link, size int) []float64 {
	if payload := in.links[link].Payload; len(payload) > 0 {
		return payload
	}
	if len(in.zeros) < size {
		in.zeros = make([]float64, size)
	}
	return in.zeros[:size]
}

// Header returns the header of the link's last message. It is read-only.
func (in *Inbox) Header(link int) []int64 { return in.links[link].Header }

// SenderStep is the neighbour's [Inbox.Step] that made the link's last message,
// or 0 if there has been none. It costs no bytes.
func (in *Inbox) SenderStep(link int) int { return int(in.links[link].Step) }

// Slots returns every link's last message, for a loop over them all. A slot is Full if its
// message is fresh. They are read-only.
func (in *Inbox) Slots() []channel.Slot { return in.links }

// Outbox takes at most one message a link from each step.
type Outbox struct {
	slots       []channel.Slot
	fallback    bool
	used, alike bool // in this step; alike: by one broadcast and nothing else
}

// change returns a link's slot, to be written.
func (out *Outbox) change(link int) *channel.Slot {
	out.used, out.alike = true, false
	return &out.slots[link]
}

// Post returns the payload to be sent on a link. The caller fills all of it.
func (out *Outbox) Post(link, size int) []float64 { return post(out.change(link), size) }

// PostAll posts a payload of that size on every link. The caller fills those of the slots, and changes nothing else.
func (out *Outbox) PostAll(size int) []channel.Slot {
	out.used, out.alike = true, false
	slots := out.slots
	for link := range slots {
		post(&slots[link], size)
	}
	return slots
}

func post(slot *channel.Slot, size int) []float64 {
	if cap(slot.Payload) < size {
		slot.Payload = make([]float64, size)
	}
	slot.Payload, slot.Full = slot.Payload[:size], true
	return slot.Payload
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
	if len(out.slots) == 0 {
		return
	}
	alone := !out.used
	out.Send(0, parts...)
	slots := out.slots
	payload := slots[0].Payload
	for link := 1; link < len(slots); link++ {
		copy(post(&slots[link], len(payload)), payload)
	}
	out.alike = alone
}

// SetHeader gives the link's message a copy of the integers, which noise,
// quantize and corrupt leave alone. A message may be a header and no payload.
func (out *Outbox) SetHeader(link int, header ...int64) {
	m := out.change(link)
	m.Full = true
	m.Header = append(m.Header[:0], header...)
}

// SetSize declares the size on the wire of the link's message, for the counts and
// for bandwidth. Unless it is above 0, each number and each integer takes 8 bytes.
// It panics at 2 GiB or more.
func (out *Outbox) SetSize(link, bytes int) {
	if bytes > math.MaxInt32 {
		panic("SetSize: a message's size must be below 2 GiB")
	}
	out.change(link).Bytes = int32(max(bytes, 0))
}

// MarkFallback says that the agent has left its method's usual form for another,
// as MB-ADM does after a fault. [Outcome.FallbackRound] is when the first agent did.
func (out *Outbox) MarkFallback() { out.fallback = true }
