package linklayer

import (
	"time"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/faults"
)

// An agent that halts sends a last message on every link, which is empty where its step posted
// none. All that it sends from then on carries the news, in [Label.Final]. It resends when a packet
// comes from a neighbour that has not halted, and so no loss can leave that neighbour waiting.

// newsBytes is the size of a last message that is empty.
const newsBytes = 2

// question is a packet that came to a halted agent, on its k-th link.
type question struct{ agent, k int32 }

// halt makes the messages in an agent's mail its last.
func (s *Switch) halt(agent int, mail *Mail) {
	ports := s.portsOf(agent)
	for k := range ports {
		ports[k].halted = true
		if slot := &mail.Slots[k]; !slot.Full {
			slot.Open()
			slot.Bytes = newsBytes
		}
	}
}

// lastMessage returns the place for a link's last message, where no others are kept.
func (s *Switch) lastMessage(link int) *sentMessage {
	if s.lastMessages == nil {
		s.lastMessages = map[int]*sentMessage{}
	}
	if s.lastMessages[link] == nil {
		s.lastMessages[link] = &sentMessage{}
	}
	return s.lastMessages[link]
}

// noteHalts sees each packet that arrives from or for a halted agent. It reports
// whether the packet held nothing new but the news, and has been delivered as that.
func (s *Switch) noteHalts(l *Label, m *channel.Message, now time.Duration) (onlyNews bool) {
	node, to := &s.nodes[l.To], &s.ports[l.Port]
	if l.Final == 0 {
		q := question{l.To, l.Port - node.first}
		if last := len(s.questions) - 1; last < 0 || s.questions[last] != q {
			s.questions = append(s.questions, q)
		}
		return false
	}
	empty := l.Number == l.Final && len(m.Payload) == 0 && len(m.Header) == 0
	if s.InOrder {
		h := &s.histories[l.Port]
		if !to.peerHalted {
			h.final = l.Final
		}
		if empty {
			h.final = l.Final - 1
		}
	}
	to.peerHalted, node.heardOfHalt = true, true
	if s.Resends && !node.listed {
		node.listed = true
		s.recipients = append(s.recipients, l.To)
	}
	if !empty && !s.stale(l.Port, l.Number) {
		return false
	}
	s.Counts.Delivered++
	s.Counts.Delay.Observe(now - l.SentAt)
	if s.Record {
		s.record(l, channel.Delivered, faults.NotDropped, now)
	}
	return true
}

// Answer has halted agents reply to the packets that came since the last call, if they are up.
func (s *Switch) Answer(now time.Duration, up func(agent int) bool) {
	for _, q := range s.questions {
		if up(int(q.agent)) {
			s.resend(int(q.agent), int(q.k), &countedSteps{}, now)
		}
	}
	s.questions = s.questions[:0]
}

// HeardOfHalt reports whether an agent has had the news that some neighbour has halted.
func (n *Network) HeardOfHalt(agent int) bool { return n.nodes[agent].heardOfHalt }

// closed reports whether the neighbour has halted, and no message is still to come from it.
func (n *Network) closed(at int) bool {
	p := &n.ports[at]
	return p.peerHalted && (!n.InOrder || p.seen >= n.histories[at].final)
}
