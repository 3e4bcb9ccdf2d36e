package channel

import (
	"runtime"
	"slices"
	"time"
)

// Message is what one agent says to another.
type Message struct {
	Payload []float64
	// Header is integers that noise, quantize and corrupt leave alone.
	Header []int64
	// Bytes is the size on the wire, if the sender declares one. By default it is
	// 8 for each number of the payload and of the header.
	Bytes int32
	// Step is the sender's step that made the message, from 1.
	Step int32
}

// MoveTo gives dst the message without copying its numbers. m is left with dst's old buffers, as spare ones.
func (m *Message) MoveTo(dst *Message) {
	m.swapBuffers(&dst.Payload, &dst.Header)
	dst.Bytes, dst.Step = m.Bytes, m.Step
}

func (m *Message) swapBuffers(payload *[]float64, header *[]int64) {
	*payload, m.Payload = m.Payload, *payload
	if len(m.Header) > 0 || len(*header) > 0 {
		*header, m.Header = m.Header, *header
	}
}

// size is in bytes, on the wire.
func (m *Message) size() int {
	if m.Bytes > 0 {
		return int(m.Bytes)
	}
	return 8 * (len(m.Payload) + len(m.Header))
}

// copyFrom reuses m's buffers.
func (m *Message) copyFrom(other *Message) {
	m.Bytes, m.Step = other.Bytes, other.Step
	if len(m.Header) > 0 || len(other.Header) > 0 {
		m.Header = append(m.Header[:0], other.Header...)
	}
	if len(m.Payload) == len(other.Payload) {
		copy(m.Payload, other.Payload)
	} else {
		m.Payload = append(m.Payload[:0], other.Payload...)
	}
}

// Slot is one link's place in a [Mail]. It brings the agent that neighbour's
// message, and takes back the agent's message to that neighbour.
type Slot struct {
	Message
	Full   bool // otherwise Message is only spare buffers, to be filled
	Silent bool // the neighbour has been given up
}

// Mail is all that passes between an agent and the rest of a run in one step. It
// belongs to whoever received it last, with every buffer in it.
type Mail struct {
	Slots                 []Slot             // in the order of the neighbours
	Old                   []int32            // on the way to the agent: the links with no message of age 1
	Round, Step, Restarts int                // on the way to the agent
	Estimate              []float64          // on the way back
	Exposed               map[string]float64 // on the way back, if somebody watches
	Alike                 bool               // on the way back: the slots are known to hold the same message
	Fallback              bool               // on the way back: the agent has left its method's usual form
	Err                   error              // on the way back
}

// NewMail returns an empty mail for an agent with so many links.
func NewMail(links int) *Mail {
	return &Mail{Slots: make([]Slot, links), Old: make([]int32, 0, links)}
}

// Conn is an agent's end of its connection. The agent answers each mail that
// comes on In by sending it back on Out, until In is closed.
type Conn struct {
	In  <-chan *Mail
	Out chan<- *Mail
}

// Connect makes an agent's channels. Each has room for the agent's one mail, so
// that no send ever blocks.
func (n *Network) Connect(agent int) Conn {
	node := &n.nodes[agent]
	node.toAgent = make(chan *Mail, 1)
	node.fromAgent = make(chan *Mail, 1)
	return Conn{In: node.toAgent, Out: node.fromAgent}
}

// Disconnect closes an agent's In.
func (n *Network) Disconnect(agent int) { close(n.nodes[agent].toAgent) }

// Hand puts the messages that wait for an agent into its mail, and sends it the
// mail. An opening step is one that needs no message: it is left out of the
// statistics, and takes nothing from links that keep order.
func (s *Switch) Hand(agent int, mail *Mail, now time.Duration, opening bool) {
	s.fill(agent, mail, now, opening)
	s.nodes[agent].toAgent <- mail
}

// fill moves the messages that wait at an agent's ports into the slots.
func (s *Switch) fill(agent int, mail *Mail, now time.Duration, opening bool) {
	n, slots := s.Network, mail.Slots
	node, first, inOrder := &n.nodes[agent], n.first[agent], n.InOrder
	inlets, step := n.inlets[first:][:len(slots)], node.begun+1
	node.begun = step
	if !opening || !inOrder {
		node.waiting = 0
		if n.GiveUp > 0 {
			n.markSilent(first, slots, step, now)
		}
		mail.Old = emptyInlets(inlets, slots, step, slices.Grow(mail.Old[:0], len(slots)))
		s.countUses(first, slots, mail.Old, step, opening)
	}
	// If the next message in order arrived early, make it the waiting one.
	for k := 0; inOrder && k < len(slots); k++ {
		if in, h := &inlets[k], &n.histories[int(first)+k]; h.earlyNumber == in.seen+1 {
			in.take(&h.early)
			in.accept(h.earlyNumber, h.earlySentAfter, node)
		}
	}
}

// markSilent marks the slots of the neighbours that are given up, and discards what waits from those.
func (n *Network) markSilent(first int32, slots []Slot, step uint32, now time.Duration) {
	for k := range slots {
		at := first + int32(k)
		in := &n.inlets[at]
		slots[k].Silent = n.ports[at].incoming && n.givenUp(at, n.tooOld(in, step), now)
		in.waiting = in.waiting && !slots[k].Silent
	}
}

// emptyInlets moves each waiting message into its slot. Most are of age 1, and it lists the other links in room.
// Where none waits it swaps spare buffers, which costs less than a branch on a loss.
func emptyInlets(inlets []inlet, slots []Slot, step uint32, room []int32) (others []int32) {
	slots, room = slots[:len(inlets)], room[:len(inlets)]
	count := 0
	for k := range inlets {
		in, slot := &inlets[k], &slots[k]
		slot.swapBuffers(&in.payload, &in.header)
		waiting := in.waiting
		slot.Step, slot.Full, in.waiting = in.step, waiting, false
		room[count] = int32(k)
		age := step - in.sentAfter
		if !waiting {
			age = 0
		}
		count += int(min(age^1, 1)) // adds 0 if the age is 1, and else 1
	}
	return room[:count]
}

// Collect waits for an agent to send its mail back. What it posted leaves when
// the mail is given to [Switch.Transmit].
func (n *Network) Collect(agent int) *Mail {
	from := n.nodes[agent].fromAgent
	if len(from) == 0 {
		// Let all the agents that have mail step now, and not one for each wait.
		runtime.Gosched()
	}
	return <-from
}
