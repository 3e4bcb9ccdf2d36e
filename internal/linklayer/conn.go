package linklayer

import (
	"runtime"
	"time"
)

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
	if s.Resends {
		s.waits[agent].begin(now)
	}
	if takes {
		node.waiting = 0
		node.mostMissed = s.fill(mail, s.portsOf(agent), node.begun, !opening)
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

// longPayload is the length from which it pays to let an agent write its next message over the one
// just replaced. A link then keeps two buffers in the cache, and not three.
const longPayload = 16

// fill moves the waiting messages into a mail. If counted, it adds to the statistics
// how stale each link is at that step, and how old its message.
func (s *Switch) fill(mail *Mail, ports []port, step uint32, counted bool) (mostMissed uint32) {
	payloads, steps, fresh := mail.Payloads[:len(ports)], mail.Steps[:len(ports)], mail.Fresh[:len(ports)]
	var newest int64 // fresh messages of age 1, which most are, so they are counted together
	for k := range ports {
		p := &ports[k]
		fresh[k] = p.waiting
		if m := &p.message; p.waiting {
			payloads[k], m.Payload = m.Payload, payloads[k]
			if len(m.Payload) > longPayload {
				mail.Slots[k].Payload, m.Payload = m.Payload, mail.Slots[k].Payload
			}
			steps[k] = m.Step
			if mail.hasHeaders || len(m.Header) > 0 {
				mail.Headers[k], m.Header, mail.hasHeaders = m.Header, mail.Headers[k], true
			}
			p.waiting, p.missed = false, 0
		} else {
			p.missed++
			mostMissed = max(mostMissed, p.missed)
		}
		if age := step - p.sentAfter; p.missed == 0 && age == 1 {
			newest++
		} else if counted && p.incoming && !mail.Silent[k] {
			s.countUse(p, age)
		}
	}
	if counted && newest > 0 {
		s.Counts.Staleness.Observe(0, newest)
		s.countAge(1, newest)
	}
	return mostMissed
}

func (s *Switch) countUse(p *port, age uint32) {
	s.Counts.Staleness.Observe(p.missed, 1)
	if p.heard {
		s.countAge(age, 1)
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
