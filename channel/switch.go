package channel

import (
	"time"

	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/agenda"
)

// Switch sends and receives for the agents that one goroutine serves.
type Switch struct {
	*Network
	Counts Counts
	Events []Event // if recorded; the owner empties it
	// LastDue is the latest arrival of all that it has sent and not lost.
	LastDue time.Duration
	// Horizon is the latest arrival of a packet for its agents that may be fresh.
	Horizon time.Duration
	// Ages has the exact ages that Counts.Age sums up.
	Ages Ages
	// Deprecated: only the deprecated [Switch.Send] calls it.
	Recall func()

	forward    func(Packet)
	onlyLoses  bool // toss is all that links suffer, and they end at this switch
	toss       faults.Toss
	inFlight   []heldPacket
	due        agenda.Agenda[int32] // indexes into inFlight
	unused     []int32              // the other indexes, whose messages are spare
	recipients []int32
	counted    [2]int32  // the steps whose broadcasts this transmission has counted, by parity
	arrivals   []arrival // that took no time, until arriveAtOnce

	// The rest is scratch.
	fates         []faults.Transmission
	resent, spare Message
}

// NewSwitch returns a switch. If forward is nil it serves every agent. Otherwise
// it passes each packet to forward, for the receiver's switch to [Switch.Accept].
func (n *Network) NewSwitch(forward func(Packet)) *Switch {
	toss, onlyLoses := n.faults.Toss()
	return &Switch{Network: n, forward: forward, toss: toss, onlyLoses: onlyLoses && forward == nil}
}

// Next is when the next packet arrives, or the greatest duration if none will.
func (s *Switch) Next() time.Duration { return s.due.Next() }

// Recipients appends the agents for which a message has come since the last
// call. It needs Options.Resends, as only a scheduler that waits asks.
func (s *Switch) Recipients(agents []int32) []int32 {
	if len(s.recipients) == 0 {
		return agents
	}
	for _, agent := range s.recipients {
		s.nodes[agent].listed = false
		agents = append(agents, agent)
	}
	s.recipients = s.recipients[:0]
	return agents
}

// Close counts what is still in flight, those that never reached a switch
// included, and records it as such.
func (s *Switch) Close(unaccepted ...Packet) (inFlight int64) {
	inFlight = int64(len(unaccepted) + s.due.Len())
	for i := range unaccepted {
		s.recordInFlight(new(unaccepted[i].label()), unaccepted[i].Due)
	}
	for s.due.Len() > 0 {
		due := s.due.Next()
		s.recordInFlight(&s.inFlight[s.due.Pop()].label, due)
	}
	return inFlight
}
