package actor

import (
	"math"
	"slices"

	"github.com/admmsim/admmsim/internal/linklayer"
)

// Inbox is what an agent has from its neighbours. Links are numbered from 0, in
// the order of the neighbours.
type Inbox struct {
	mail  *linklayer.Mail
	zeros []float64
}

// Round counts from 1. Under sync and color it is the same for all agents, even
// one that was down; under async it is the agent's own step.
func (in *Inbox) Round() int { return in.mail.Round }

// Step counts the agent's own steps from 1, through all its restarts.
func (in *Inbox) Step() int { return in.mail.Step }

// Restarts is how often the agent has come back from an outage with its state lost.
func (in *Inbox) Restarts() int { return in.mail.Restarts }

// Degree is the number of links.
func (in *Inbox) Degree() int { return len(in.mail.Fresh) }

// Fresh reports whether a message has come on the link since the last step.
func (in *Inbox) Fresh(link int) bool { return in.mail.Fresh[link] }

// Heard reports whether any message has come on the link yet, even an empty one.
func (in *Inbox) Heard(link int) bool { return in.mail.Steps[link] > 0 }

// Silent reports whether the neighbour has been given up. A method should then
// go on as if the link were not there, but still send on it.
func (in *Inbox) Silent(link int) bool { return in.mail.Silent[link] }

// Latest returns the payload of the link's last message, fresh or not, or size
// zeros if there has been none or it was empty. It is read-only.
func (in *Inbox) Latest(link, size int) []float64 {
	if payload := in.mail.Payloads[link]; len(payload) > 0 {
		return payload
	}
	if len(in.zeros) < size {
		in.zeros = make([]float64, size)
	}
	return in.zeros[:size]
}

// Header returns the header of the link's last message. It is read-only.
func (in *Inbox) Header(link int) []int64 { return in.mail.Headers[link] }

// SenderStep is the neighbour's [Inbox.Step] that made the link's last message,
// or 0 if there has been none. It costs no bytes.
func (in *Inbox) SenderStep(link int) int { return int(in.mail.Steps[link]) }

// All returns, by link, the last payload, which is empty if there has been none, and what
// [Inbox.Fresh] and [Inbox.Silent] report. They are read-only.
func (in *Inbox) All() (payloads [][]float64, fresh, silent []bool) {
	return in.mail.Payloads, in.mail.Fresh, in.mail.Silent
}

// Outbox takes at most one message a link from each step.
type Outbox struct {
	slots    []linklayer.Slot
	payloads [][]float64 // for PostAll
	fallback bool
	halt     bool
	used     bool // something has been posted in this step
	alike    bool // all that has been posted is one broadcast
}

// change returns a link's slot, to be written.
func (out *Outbox) change(link int) *linklayer.Slot {
	out.used, out.alike = true, false
	return &out.slots[link]
}

// Post returns the payload to be sent on a link. The caller fills all of it.
func (out *Outbox) Post(link, size int) []float64 { return post(out.change(link), size) }

// PostAll is [Outbox.Post] on every link.
func (out *Outbox) PostAll(size int) [][]float64 {
	out.used, out.alike = true, false
	out.payloads = slices.Grow(out.payloads, len(out.slots))
	slots, payloads := out.slots, out.payloads[:len(out.slots)]
	for link := range slots {
		payloads[link] = post(&slots[link], size)
	}
	return payloads
}

func post(slot *linklayer.Slot, size int) []float64 {
	slot.Open()
	if cap(slot.Payload) < size {
		slot.Payload = make([]float64, size)
	}
	slot.Payload = slot.Payload[:size]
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
	m.Open()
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

// Halt makes this step the agent's last: what it posts is sent, and its estimate stays as
// the step leaves it. Its neighbours keep its last message, and wait for no other.
func (out *Outbox) Halt() { out.halt = true }
