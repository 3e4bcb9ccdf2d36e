// Package channel is the link layer: it carries messages between goroutines,
// loses and delays them as the faults decide, and counts them.
//
// For a protocol of your own, [Pipe] is one lossy, delayed link between two Go
// channels.
//
// The simulator uses a [Network], which has two links for each edge of a graph
// and a [Conn] for each agent. A message leaves its sender in a [Mail] on the
// Conn (conn.go), meets the faults (send.go, toss.go), waits at the receiver's port
// (receive.go), and reaches the receiver in a Mail on its Conn. Whoever passes a
// message on gets spare buffers in return, so a steady run allocates nothing.
//
// A [Switch] does that work, on one goroutine, for some of the agents. On the
// virtual clock one switch serves them all. On the real clock each agent has its
// own, and a [Packet] goes from switch to switch over a Go channel.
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
	// MaxAge is the greatest age at which a step may use a message; 0 is any.
	MaxAge int
}

// port is an agent's end of an edge: it sends on one link and receives on the
// opposite one. Ports are numbered as the links on which they send.
type port struct {
	incoming   bool   // the graph has an arc from the neighbour
	outgoing   bool   // and one to it
	losses     losses // drawn ahead
	sent       uint32 // number of the last message sent
	lastMissed uint32 // the agent's last step with nothing fresh
	missed     uint32 // such steps in a row, up to that one
	peer       int32  // the neighbour
	opposite   int32  // its port
	traffic    Traffic
}

// inlet is the part of a port where a message arrives and waits. Messages come to
// the ports in no order, so it is kept apart, and to the 64 bytes of one cache line.
type inlet struct {
	payload   []float64 // if waiting; otherwise this and the header are spare buffers
	header    []int64
	step      int32  // as in Message
	seen      uint32 // number of the last message accepted
	sentAfter uint32 // the steps that the agent had begun when that message was sent
	queued    uint16 // packets in flight to here
	waiting   bool   // a message has yet to be handed to the agent
	heard     bool   // the agent has a message from here, or one is waiting
}

// history is what a port needs besides in order to resend and to keep order.
type history struct {
	sent                        [2]Message // the last two, by the parity of their numbers
	resends                     [2]int32
	broadcast                   [2]bool // it went alike to every neighbour
	early                       Message // came before the one that is next in order
	earlyNumber, earlySentAfter uint32
}

// node is the link layer's record of one agent.
type node struct {
	toAgent, fromAgent chan *Mail
	agent              int32
	waiting            int32  // ports with a message to hand over
	begun              uint32 // steps
	deaf               bool
	listed             bool // in its switch's recipients
}

// Network holds the state of every link. An agent's share of it is touched only
// through the switch that serves that agent.
type Network struct {
	Options
	faults     *faults.Stack
	first      []int32 // agent i has the ports from first[i] up to first[i+1]
	ports      []port
	inlets     []inlet         // by port
	histories  []history       // by port, if Resends or InOrder
	lastPacket []time.Duration // when one last came to each port, if GiveUp
	nodes      []node
	deprecated deprecatedPorts
}

// NewNetwork lays two links along every edge. If the graph is directed, a link
// without an arc carries nothing.
func NewNetwork(g *topology.Graph, stack *faults.Stack, options Options) *Network {
	links := 2 * g.EdgeCount()
	n := &Network{
		Options: options, faults: stack, first: make([]int32, g.Len()+1),
		ports: make([]port, links), inlets: make([]inlet, links), nodes: make([]node, g.Len()),
	}
	if options.Resends || options.InOrder {
		n.histories = make([]history, links)
	}
	if options.GiveUp > 0 {
		n.lastPacket = make([]time.Duration, links)
	}
	for i := range g.Len() {
		n.first[i+1] = n.first[i] + int32(g.Degree(i))
		n.nodes[i].agent = int32(i)
	}
	// Neighbours are sorted, so each agent's ports are met in their own order.
	met := make([]int32, g.Len())
	for i := range g.Len() {
		for k, j := range g.Neighbors(i) {
			n.ports[int(n.first[i])+k] = port{
				peer: int32(j), opposite: n.first[j] + met[j],
				incoming: !g.Directed() || g.HasArc(j, i), outgoing: !g.Directed() || g.HasArc(i, j),
			}
			met[j]++
		}
	}
	return n
}

// Waiting is the number of an agent's links with a fresh message.
func (n *Network) Waiting(agent int) int { return int(n.nodes[agent].waiting) }

// LinkState is what an agent's end of an edge knows.
type LinkState struct {
	Sent, Seen uint32 // numbers of the last message sent, and of the last accepted
	Missed     uint32 // the agent's steps in a row with nothing fresh from there
	Waiting    bool   // a fresh message is there
	Silent     bool   // the neighbour has been given up, or has no arc to the agent
	TooOld     bool   // for the next step, by Options.MaxAge, is the newest message
}

// State describes an agent's k-th link.
func (n *Network) State(agent, k int, now time.Duration) LinkState {
	at := n.first[agent] + int32(k)
	p, in := &n.ports[at], &n.inlets[at]
	tooOld := n.tooOld(in, n.nodes[agent].begun+1)
	silent := n.givenUp(at, tooOld, now) || !p.incoming
	return LinkState{Sent: p.sent, Seen: in.seen, Missed: p.missedBy(n.nodes[agent].begun), Waiting: in.waiting && !silent, Silent: silent, TooOld: tooOld}
}

func (n *Network) tooOld(in *inlet, step uint32) bool {
	return n.MaxAge > 0 && int(step-in.sentAfter) > n.MaxAge
}

// givenUp reports whether a link has been quiet for too long, and has nothing
// waiting that a step could use.
func (n *Network) givenUp(at int32, tooOld bool, now time.Duration) bool {
	return n.lastPacket != nil && (tooOld || !n.inlets[at].waiting) && now-n.lastPacket[at] >= n.GiveUp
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
func (n *Network) SetDeaf(agent int, deaf bool) { n.nodes[agent].deaf = deaf }

// Resume gives the neighbours of an agent that was down a new chance to speak
// before it gives them up.
func (n *Network) Resume(agent int, now time.Duration) {
	for at := n.first[agent]; n.lastPacket != nil && at < n.first[agent+1]; at++ {
		n.lastPacket[at] = now
	}
}

// Forget notes that an agent has lost the messages that it was handed. Unless
// links keep order, a copy of each last message will then be fresh again: its
// neighbours may have nothing newer to say until it speaks.
func (n *Network) Forget(agent int) {
	for at := n.first[agent]; at < n.first[agent+1]; at++ {
		in := &n.inlets[at]
		if in.waiting || !in.heard {
			continue
		}
		in.heard = false
		if !n.InOrder {
			in.seen--
		}
	}
}
