// Package channel is the link layer: it numbers messages, applies faults to
// them, holds them for as long as they travel, and keeps the books.
//
// A [Network] is the state of every link. A [Switch] is one goroutine's way
// into it, for the agents that this goroutine serves. On the virtual clock one
// switch serves them all; on the real clock each has its own, and a [Packet]
// goes from one to another over a Go channel.
//
// A payload is never copied on its way. Buffers change hands: whoever gives one
// up gets a spare in return, so a steady run allocates nothing.
package channel

import (
	"time"

	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/faults"
)

// QueueLimit is the most packets that can be in flight on one link. More are
// dropped, with the cause "queue".
const QueueLimit = 1024

// Options says what a scheduler needs of its links.
type Options struct {
	Resends bool          // keep what was last sent, for [Switch.Resend]
	InOrder bool          // hand over each message once and in order, not just the newest
	GiveUp  time.Duration // after so long without a packet a link is silent; 0 is never
	Record  bool          // keep an [Event] for the fate of every packet
}

// Port is an agent's end of an edge: it sends on one link and receives on the
// opposite one. Ports are numbered as the links on which they send. The exported
// fields are what the agent sees during a step.
type Port struct {
	In     []float64 // the latest payload received; empty before the first
	Out    []float64 // a buffer to fill
	Fresh  bool      // In came since the step before
	Silent bool      // the neighbour has been given up
	Posted bool      // Out is to be sent

	waiting  bool   // In has yet to be handed over
	seen     uint32 // number of the last message accepted
	sent     uint32 // number of the last message sent
	missed   uint32 // steps in a row with nothing fresh
	peer     int32  // the neighbour
	opposite int32  // its port
	queued   uint16 // packets in flight to here
	traffic  Traffic
}

// memory is what a port needs besides in order to resend and to reorder.
type memory struct {
	sent        [2]sentMessage // by parity of the number, if InOrder
	ahead       []float64      // a message that came before its turn
	aheadNumber uint32
}

type sentMessage struct {
	payload       []float64
	step, resends int32
}

// mailbox sums up an agent's ports.
type mailbox struct {
	waiting int32 // ports with a message to hand over
	deaf    bool
	lent    bool // the ports are with the agent
	stirred bool
}

// Network holds the state of every link. An agent's share of it is touched only
// through the switch that serves that agent.
type Network struct {
	Options
	faults   *faults.Stack
	first    []int32 // agent i has the ports from first[i] up to first[i+1]
	ports    []Port
	memories []memory
	heard    []time.Duration // when a packet last came to each port, if GiveUp
	boxes    []mailbox
}

// NewNetwork lays two links along every edge.
func NewNetwork(g *topology.Graph, stack *faults.Stack, options Options) *Network {
	links := 2 * g.EdgeCount()
	n := &Network{
		Options: options, faults: stack, first: make([]int32, g.Len()+1),
		ports: make([]Port, links), boxes: make([]mailbox, g.Len()),
	}
	if options.Resends || options.InOrder {
		n.memories = make([]memory, links)
	}
	if options.GiveUp > 0 {
		n.heard = make([]time.Duration, links)
	}
	for i := range g.Len() {
		n.first[i+1] = n.first[i] + int32(g.Degree(i))
	}
	// Neighbours are sorted, so each agent's ports are met in their own order.
	met := make([]int32, g.Len())
	for i := range g.Len() {
		for k, j := range g.Neighbors(i) {
			n.ports[int(n.first[i])+k] = Port{peer: int32(j), opposite: n.first[j] + met[j]}
			met[j]++
		}
	}
	return n
}

// Ports returns an agent's ports, in the order of its neighbours. The agent may
// use them between [Switch.Lend] and [Switch.TakeBack].
func (n *Network) Ports(agent int) []Port { return n.ports[n.first[agent]:n.first[agent+1]] }

// Waiting is the number of an agent's links with a fresh message.
func (n *Network) Waiting(agent int) int { return int(n.boxes[agent].waiting) }

// LinkState is what an agent's end of an edge knows.
type LinkState struct {
	Sent, Seen uint32 // numbers of the last message sent, and of the last accepted
	Missed     uint32 // the agent's steps in a row with nothing fresh from there
	Waiting    bool   // a fresh message is there
	Silent     bool   // the neighbour has been given up
}

// State describes an agent's k-th link.
func (n *Network) State(agent, k int, now time.Duration) LinkState {
	at := n.first[agent] + int32(k)
	p := &n.ports[at]
	return LinkState{Sent: p.sent, Seen: p.seen, Missed: p.missed, Waiting: p.waiting, Silent: n.silent(at, now)}
}

func (n *Network) silent(at int32, now time.Duration) bool {
	return n.heard != nil && !n.ports[at].waiting && now-n.heard[at] >= n.GiveUp
}

// Traffic counts the transmissions on a link, and those that a fault dropped.
type Traffic struct{ Sent, Lost uint64 }

// Traffic returns the counts of every link, numbered by sender and then by
// receiver. No switch may be at work.
func (n *Network) Traffic() []Traffic {
	traffic := make([]Traffic, len(n.ports))
	for i := range n.ports {
		traffic[i] = n.ports[i].traffic
	}
	return traffic
}

// SetDeaf says whether what arrives for an agent is dropped.
func (n *Network) SetDeaf(agent int, deaf bool) { n.boxes[agent].deaf = deaf }

// Resume gives the neighbours of an agent that was down a new chance to speak
// before it gives them up.
func (n *Network) Resume(agent int, now time.Duration) {
	for at := n.first[agent]; n.heard != nil && at < n.first[agent+1]; at++ {
		n.heard[at] = now
	}
}

// Forget clears what an agent has been handed. Unless links keep order, it
// will take a copy of each last message as fresh: its neighbours may have
// nothing newer to say until it speaks.
func (n *Network) Forget(agent int) {
	for at := n.first[agent]; at < n.first[agent+1]; at++ {
		if p := &n.ports[at]; !p.waiting && len(p.In) > 0 {
			if p.In = p.In[:0]; !n.InOrder {
				p.seen--
			}
		}
	}
}
