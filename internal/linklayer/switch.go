package linklayer

import (
	"time"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/agenda"
	"github.com/admmsim/admmsim/internal/tally"
)

// Switch sends and receives for the agents that one goroutine serves.
type Switch struct {
	*Network
	Counts channel.Counts
	Events []channel.Event // if recorded; the owner empties it
	// LastDue is the latest arrival of all that it has sent and not lost.
	LastDue time.Duration
	// Horizon is the latest arrival of a packet for its agents that may be fresh.
	Horizon time.Duration
	// Ages has the exact ages that Counts.Age sums up.
	Ages tally.Ages
	// ResendWait is the time that went in waiting for resends, on the way to the latest step.
	ResendWait time.Duration

	forward    func(Packet)
	medium     *medium // nil if each link stands alone
	holdsAll   bool    // no packet arrives at once, as it must cross the medium or reach another switch
	inFlight   []heldPacket
	due        agenda.Agenda[int32] // indexes into inFlight
	unused     []int32              // the other indexes, whose messages are spare
	recipients []int32

	questions    []question           // that halted agents have yet to answer
	lastMessages map[int]*sentMessage // of halted agents by link, if there are no histories

	// The rest is scratch.
	batch     []faults.Transmission
	lastLabel Label
	resent    [1]Slot
	spare     channel.Message
}

// NewSwitch returns a switch. If forward is nil it serves every agent. Otherwise
// it passes each packet to forward, for the receiver's switch to [Switch.Accept].
func (n *Network) NewSwitch(forward func(Packet)) *Switch {
	return &Switch{Network: n, forward: forward, holdsAll: forward != nil}
}

// ExpectRounds tells the switch that its agents send all together, as under a barrier.
func (s *Switch) ExpectRounds() { s.due.InBursts = true }

// Next is when the next packet arrives or the medium acts, or the greatest duration if neither will.
func (s *Switch) Next() time.Duration {
	if s.medium != nil {
		return min(s.due.Next(), s.medium.Next())
	}
	return s.due.Next()
}

// Recipients appends the agents for which a message has come since the last
// call. It needs Options.Resends, as only a scheduler that waits asks.
func (s *Switch) Recipients(agents []int32) []int32 {
	for _, agent := range s.recipients {
		s.nodes[agent].listed = false
		agents = append(agents, agent)
	}
	s.recipients = s.recipients[:0]
	return agents
}

// InFlight counts the packets that are under way, those that have not reached a switch
// included. If fates are recorded, it returns an event for each. It changes nothing.
func (s *Switch) InFlight(unaccepted ...Packet) (count int64, events []channel.Event) {
	if s.Record {
		for _, p := range unaccepted {
			events = append(events, p.event(channel.InFlight, faults.NotDropped, p.Due))
		}
		for due := s.due.Clone(); due.Len() > 0; {
			p := &s.inFlight[due.Pop()]
			events = append(events, p.event(channel.InFlight, faults.NotDropped, p.Due))
		}
		for i := range s.inFlight {
			if p := &s.inFlight[i]; p.unaired { // it is given the earliest time at which it could arrive
				events = append(events, p.event(channel.InFlight, faults.NotDropped, s.medium.Next()+p.Due-p.SentAt))
			}
		}
	}
	return int64(len(unaccepted) + len(s.inFlight) - len(s.unused)), events
}

// drop counts and records a packet that goes no further.
func (s *Switch) drop(l *Label, cause faults.Cause, now time.Duration) {
	s.Counts.Dropped[cause]++
	if s.Record {
		s.record(l, channel.Dropped, cause, now)
	}
}

func (s *Switch) record(l *Label, fate channel.Fate, cause faults.Cause, at time.Duration) {
	s.Events = append(s.Events, l.event(fate, cause, at))
}

func (l *Label) event(fate channel.Fate, cause faults.Cause, at time.Duration) channel.Event {
	return channel.Event{
		SentAt: l.SentAt, At: at, From: int(l.From), To: int(l.To), Number: int(l.Number), Step: int(l.Step), Resend: int(l.Resend),
		Duplicate: l.Duplicate, Bytes: int(l.Bytes), Fate: fate, Cause: cause, Corrupted: l.Corrupted, Halted: l.Final > 0,
	}
}
