package linklayer

import (
	"runtime"
	"time"

	"github.com/admmsim/admmsim/channel"
)

// Slot is the place for an agent's message to one neighbour.
type Slot struct {
	channel.Message
	Full   bool   // otherwise Message is only spare buffers, to be filled
	number uint32 // on its link, once it is sent
}

// Received is the last message from each neighbour. Each slice is by link.
type Received struct {
	Payloads [][]float64
	Headers  [][]int64
	Steps    []int32 // the sender's; 0 if there has been no message
	Fresh    []bool  // it has come since the step before
	Silent   []bool  // the neighbour has been given up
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
	Received
	Round, Step, Restarts int
	Slots                 []Slot
	Estimate              []float64          // on the way back
	Exposed               map[string]float64 // on the way back, if somebody watches
	Alike                 bool               // on the way back: the slots are known to hold the same message
	Fallback              bool               // on the way back: the agent has left its method's usual form
	Err                   error              // on the way back
}

// NewMails returns an empty mail for each of some agents, which have so many links. Their slices
// lie side by side, as a run goes through the agents in order and the processor reads ahead.
func NewMails(degrees []int) []Mail {
	mails := make([]Mail, len(degrees))
	slots, payloads, headers := split[Slot](degrees), split[[]float64](degrees), split[[]int64](degrees)
	steps, fresh, silent := split[int32](degrees), split[bool](degrees), split[bool](degrees)
	for i := range mails {
		mails[i] = Mail{Slots: slots[i], Received: Received{payloads[i], headers[i], steps[i], fresh[i], silent[i]}}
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
	node := &s.nodes[agent]
	takes := !opening || !s.InOrder
	if takes && s.GiveUp > 0 {
		s.markSilent(agent, mail.Silent, now)
	}
	node.begun++
	if takes {
		node.waiting = 0
		s.fill(mail, s.portsOf(agent), node.begun, !opening)
	}
	if s.InOrder {
		s.promoteEarly(agent)
	}
	node.toAgent <- mail
}

// markSilent marks the neighbours that are given up, and discards what waits from those.
func (n *Network) markSilent(agent int, silent []bool, now time.Duration) {
	ports := n.portsOf(agent)
	for k := range ports {
		silent[k] = ports[k].incoming && n.State(agent, k, now).Silent
		if silent[k] {
			ports[k].waiting = false
		}
	}
}

func (s *Switch) fill(mail *Mail, ports []port, step uint32, counted bool) {
	var newest int64 // fresh messages of age 1, which most are, so they are counted together
	slots, payloads, headers, steps, fresh := mail.Slots[:len(ports)], mail.Payloads[:len(ports)], mail.Headers[:len(ports)], mail.Steps[:len(ports)], mail.Fresh[:len(ports)]
	for k := range ports {
		p, slot := &ports[k], &slots[k]
		m := &p.message
		fresh[k] = p.waiting
		slot.Header, slot.Bytes, slot.Full = slot.Header[:0], 0, false
		if p.waiting {
			payloads[k], slot.Payload, m.Payload = m.Payload, payloads[k][:0], slot.Payload
			if len(m.Header) > 0 || len(headers[k]) > 0 {
				headers[k], m.Header = m.Header, headers[k]
			}
			steps[k] = m.Step
			p.waiting, p.missed = false, 0
			if step-p.sentAfter == 1 {
				newest++
				continue
			}
		} else {
			slot.Payload = slot.Payload[:0]
			p.missed++
		}
		if counted && p.incoming && !mail.Silent[k] {
			s.Counts.Staleness.Observe(p.missed, 1)
			if p.heard {
				s.countAge(step-p.sentAfter, 1)
			}
		}
	}
	if counted && newest > 0 {
		s.Counts.Staleness.Observe(0, newest)
		s.countAge(1, newest)
	}
}

func (s *Switch) countAge(age uint32, times int64) {
	s.Counts.Age.Observe(age, times)
	s.Ages.Observe(int(age), times)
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
