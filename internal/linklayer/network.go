// Package linklayer carries messages between the agents' goroutines, loses and
// delays them as the faults decide, and counts them.
//
// A [Network] has two links for each edge of a graph, and a [Conn] for each agent.
// A message leaves its sender in a [Mail] on the Conn (conn.go), meets the faults
// (send.go), arrives at the receiver's port (receive.go), and reaches the receiver
// in a Mail on its Conn. Whoever passes a message on gets spare buffers in return,
// so a steady run allocates nothing.
//
// A [Switch] does that work, on one goroutine, for some of the agents. On the
// virtual clock one switch serves them all. On the real clock each agent has its
// own, and a [Packet] goes from switch to switch over a Go channel.
package linklayer

import (
	"time"

	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/agenda"
	"github.com/admmsim/admmsim/internal/tally"
)

// QueueLimit is the most packets that can be in flight on one link. More are
// dropped, with the cause "queue".
const QueueLimit = 1024

// Options says what a scheduler needs of its links.
type Options struct {
	Resends bool          // keep what was last sent, for [Switch.Resend]
	InOrder bool          // hand over each message once and in order, not just the newest
	GiveUp  time.Duration // after so long without a packet a link is silent; 0 is never
	Record  bool          // keep an event for the fate of every packet
	// MaxAge is the greatest age at which a step may use a message; 0 is any.
	MaxAge int
}

// port is an agent's end of an edge: it sends on one link and receives on the
// opposite one. Ports are numbered as the links on which they send.
type port struct {
	peer     int32 // the neighbour
	opposite int32 // its port
	outgoing bool  // the graph has an arc to the neighbour
	incoming bool  // and one from it

	halted     bool // the agent has, for good
	peerHalted bool // and the news has come that the neighbour has

	sent    uint32 // number of the last message sent
	traffic tally.Traffic

	seen      uint32          // number of the last message accepted
	sentAfter uint32          // the steps that the agent had begun when that message was sent
	missed    uint32          // the agent's steps in a row with nothing fresh from here
	queued    uint16          // packets in flight to here
	waiting   bool            // message has yet to be handed to the agent
	heard     bool            // the agent has a message from here, or one is waiting
	message   channel.Message // if waiting; otherwise it is spare buffers
}

// history is what a port needs besides in order to resend and to keep order.
type history struct {
	sent  [2]sentMessage  // the last two, by the parity of their numbers
	early channel.Message // came before the one that is next in order

	earlyNumber, earlySentAfter uint32
	final                       uint32 // the number of the last message to come, once the neighbour has halted
}

// node is the link layer's record of one agent.
type node struct {
	toAgent, fromAgent chan *Mail
	first, links       int32  // its ports are so many, from first on
	waiting            int32  // ports with a message to hand over
	begun              uint32 // steps
	mostMissed         uint32 // of its ports
	deaf               bool
	listed             bool // in its switch's recipients
	heardOfHalt        bool // of some neighbour
}

// Network holds the state of every link. An agent's share of it is touched only
// through the switch that serves that agent.
type Network struct {
	Options
	faults     *faults.Stack
	nodes      []node
	ports      []port
	histories  []history       // by port, if Resends or InOrder
	waits      []waited        // by agent, if Resends
	lastPacket []time.Duration // when one last came to each port, if GiveUp
}

// NewNetwork lays two links along every edge. If the graph is directed, a link
// without an arc carries nothing.
func NewNetwork(g *topology.Graph, stack *faults.Stack, options Options) *Network {
	links := 2 * g.EdgeCount()
	n := &Network{Options: options, faults: stack, nodes: make([]node, g.Len()), ports: make([]port, links)}
	if options.Resends || options.InOrder {
		n.histories = make([]history, links)
	}
	if options.Resends {
		n.waits = make([]waited, g.Len())
	}
	if options.GiveUp > 0 {
		n.lastPacket = make([]time.Duration, links)
	}
	first := 0
	for i := range g.Len() {
		n.nodes[i] = node{first: int32(first), links: int32(g.Degree(i))}
		first += g.Degree(i)
	}
	// Neighbours are sorted, so each agent's ports are met in their own order.
	met := make([]int32, g.Len())
	for i := range g.Len() {
		for k, j := range g.Neighbors(i) {
			n.portsOf(i)[k] = port{
				peer: int32(j), opposite: n.nodes[j].first + met[j],
				incoming: !g.Directed() || g.HasArc(j, i), outgoing: !g.Directed() || g.HasArc(i, j),
			}
			met[j]++
		}
	}
	return n
}

// portsOf returns an agent's ports, in the order of its neighbours.
func (n *Network) portsOf(agent int) []port {
	node := &n.nodes[agent]
	return n.ports[node.first:][:node.links]
}

// Waiting is the number of an agent's links with a fresh message.
func (n *Network) Waiting(agent int) int { return int(n.nodes[agent].waiting) }

// MostMissed is the greatest [LinkState.Missed] of an agent's links.
func (n *Network) MostMissed(agent int) int { return int(n.nodes[agent].mostMissed) }

// LinkState is what an agent's end of an edge knows.
type LinkState struct {
	Sent, Seen uint32 // numbers of the last message sent, and of the last accepted
	Missed     uint32 // the agent's steps in a row with nothing fresh from there
	Waiting    bool   // a fresh message is there
	Silent     bool   // the neighbour has been given up, or has no arc to the agent
	Closed     bool   // the neighbour has halted, and no further message will come
	TooOld     bool   // by Options.MaxAge, the next step may not use the newest message
}

// State describes an agent's k-th link.
func (n *Network) State(agent, k int, now time.Duration) LinkState {
	node := &n.nodes[agent]
	at := int(node.first) + k
	p := &n.ports[at]
	tooOld := n.MaxAge > 0 && int(node.begun+1-p.sentAfter) > n.MaxAge
	quiet := n.GiveUp > 0 && now-n.lastPacket[at] >= n.GiveUp
	usable := p.waiting && !tooOld
	silent := !p.incoming || quiet && !usable
	return LinkState{Sent: p.sent, Seen: p.seen, Missed: p.missed, Waiting: p.waiting && !silent, Silent: silent, Closed: n.closed(at), TooOld: tooOld}
}

// NextSilence is a time before which no further link of an agent falls silent, unless it steps.
func (n *Network) NextSilence(agent int, now time.Duration) time.Duration {
	if n.GiveUp == 0 {
		return agenda.Never
	}
	node, next := &n.nodes[agent], now+n.GiveUp
	for _, last := range n.lastPacket[node.first:][:node.links] {
		if last+n.GiveUp > now {
			next = min(next, last+n.GiveUp)
		}
	}
	return next
}

// Traffic returns the counts of every link, numbered by sender and then by
// receiver. No switch may be at work.
func (n *Network) Traffic() []tally.Traffic {
	traffic := make([]tally.Traffic, len(n.ports))
	for i := range n.ports {
		traffic[i] = n.ports[i].traffic
	}
	return traffic
}

// SetDeaf says whether what arrives for an agent is dropped.
func (n *Network) SetDeaf(agent int, deaf bool) { n.nodes[agent].deaf = deaf }

// Resume gives the neighbours of an agent that was down a new chance to speak
// before it gives them up.
func (n *Network) Resume(agent int, now time.Duration) {
	if node := &n.nodes[agent]; n.GiveUp > 0 {
		for k := range node.links {
			n.lastPacket[node.first+k] = now
		}
	}
}

// Forget notes that an agent has lost the messages that it was handed. Unless
// links keep order, a copy of each last message will then be fresh again: its
// neighbours may have nothing newer to say until it speaks.
func (n *Network) Forget(agent int) {
	ports := n.portsOf(agent)
	for k := range ports {
		p := &ports[k]
		if p.waiting || !p.heard {
			continue
		}
		p.heard = false
		if !n.InOrder {
			p.seen--
		}
	}
}
