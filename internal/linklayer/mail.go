package linklayer

import "github.com/admmsim/admmsim/channel"

// Slot is the place for an agent's message to one neighbour.
type Slot struct {
	channel.Message
	Full   bool   // otherwise Message is only spare buffers, to be filled
	number uint32 // on its link, once it is sent
}

// Open makes the slot hold a message, which is empty if it held none.
func (s *Slot) Open() {
	if !s.Full {
		s.Payload, s.Header, s.Full = s.Payload[:0], s.Header[:0], true
	}
}

// Received is the last message from each neighbour. Each slice is by link.
type Received struct {
	Payloads [][]float64
	Headers  [][]int64
	Steps    []int32 // the sender's; 0 if there has been no message
	Fresh    []bool  // it has come since the step before
	Silent   []bool  // the neighbour has been given up

	hasHeaders bool // some message has had one
}

// ForgetOld drops the messages that are not fresh, as an agent that restarts has lost them.
func (r *Received) ForgetOld() {
	for k, fresh := range r.Fresh {
		if !fresh {
			r.Payloads[k], r.Headers[k], r.Steps[k] = nil, nil, 0
		}
	}
}

// Mail is all that passes between an agent and the rest of a run in one step. It
// belongs to whoever received it last, with every buffer in it.
type Mail struct {
	// The host fills these in.
	Received
	Round, Step, Restarts int
	// Halt makes the step the agent's last. If the host sets it, the agent only halts.
	Halt bool

	// The agent fills these in.
	Slots    []Slot // by link; none is Full when they come to it
	Estimate []float64
	Exposed  map[string]float64 // if somebody watches
	Alike    bool               // the slots are known to hold the same message
	Fallback bool               // the agent has left its method's usual form
	Err      error
}

// NewMails returns an empty mail for each of some agents, which have so many links. Their slices
// lie side by side, as a run goes through the agents in order and the processor reads ahead.
func NewMails(degrees []int) []Mail {
	mails := make([]Mail, len(degrees))
	slots, payloads, headers := split[Slot](degrees), split[[]float64](degrees), split[[]int64](degrees)
	steps, fresh, silent := split[int32](degrees), split[bool](degrees), split[bool](degrees)
	for i := range mails {
		mails[i] = Mail{Slots: slots[i], Received: Received{Payloads: payloads[i], Headers: headers[i], Steps: steps[i], Fresh: fresh[i], Silent: silent[i]}}
	}
	return mails
}

// split makes one slice, and cuts it into parts of those sizes.
func split[T any](sizes []int) [][]T {
	total := 0
	for _, size := range sizes {
		total += size
	}
	all, parts := make([]T, total), make([][]T, len(sizes))
	for i, size := range sizes {
		parts[i], all = all[:size:size], all[size:]
	}
	return parts
}
