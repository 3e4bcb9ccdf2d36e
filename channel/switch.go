package channel

import (
	"time"

	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/agenda"
)

// Packet is one copy of a message on its way.
type Packet struct {
	Payload      []float64
	SentAt, Due  time.Duration
	From, To     int32
	Port         int32  // the receiver's
	Number       uint32 // of the message on its link, from 1
	Step, Resend int32
	Bytes        int32
	Round        int32 // of the barrier, which the real clock's hosts fill in
	Duplicate    bool
}

// Switch sends and receives for the agents that one goroutine serves.
type Switch struct {
	*Network
	Counts Counts
	Events []Event // if recorded; the owner empties it
	// LastDue is the latest arrival of all that it has sent and not lost.
	LastDue time.Duration
	// Horizon is the latest arrival of a packet for its agents that may be fresh.
	Horizon time.Duration
	// Recall is called when a message comes for ports that are lent, and cannot
	// wait beside them. It must let the agent finish, and take them back.
	Recall func()

	forward func(Packet)
	due     agenda.Agenda[int32] // indexes into slots
	slots   []Packet
	free    []int32 // slots not in use; each keeps a spare buffer
	spares  [][]float64
	stirred []int32
	batch   []faults.Transmission
}

// NewSwitch returns a switch. If forward is nil it serves every agent. Otherwise
// it passes each packet to forward, for the receiver's switch to [Switch.Accept].
func (n *Network) NewSwitch(forward func(Packet)) *Switch {
	return &Switch{Network: n, forward: forward}
}

// Next is when the next packet arrives, or the greatest duration if none will.
func (s *Switch) Next() time.Duration { return s.due.Next() }

// Stirred appends the agents for which a fresh message has come since the last
// call. It needs Options.Resends, as only a scheduler that waits asks.
func (s *Switch) Stirred(agents []int32) []int32 {
	for _, agent := range s.stirred {
		s.boxes[agent].stirred = false
	}
	agents = append(agents, s.stirred...)
	s.stirred = s.stirred[:0]
	return agents
}

// Close counts what is still in flight, those that never reached a switch
// included, and records it as such.
func (s *Switch) Close(unaccepted ...Packet) (inFlight int64) {
	for s.due.Len() > 0 {
		unaccepted = append(unaccepted, s.slots[s.due.Pop()])
	}
	for i := range unaccepted {
		s.record(&unaccepted[i], InFlight, faults.NotDropped)
	}
	return int64(len(unaccepted))
}

// slot returns an unused slot, whose Payload is a spare buffer.
func (s *Switch) slot() int32 {
	if last := len(s.free) - 1; last >= 0 {
		slot := s.free[last]
		s.free = s.free[:last]
		return slot
	}
	s.slots = append(s.slots, Packet{})
	return int32(len(s.slots) - 1)
}

func (s *Switch) spare() []float64 {
	last := len(s.spares) - 1
	if last < 0 {
		return nil
	}
	buffer := s.spares[last]
	s.spares = s.spares[:last]
	return buffer[:0]
}

// keep saves a buffer for later. The bound is for an agent that receives more
// than it sends.
func (s *Switch) keep(buffer []float64) {
	if cap(buffer) > 0 && len(s.spares) < len(s.slots)+16 {
		s.spares = append(s.spares, buffer)
	}
}
