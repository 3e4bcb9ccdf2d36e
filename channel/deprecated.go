package channel

import (
	"sync"
	"time"
)

// This file keeps working the programs that drive a network through its ports.
// It copies between those and a Mail; the engine uses none of it.

// Port is an agent's end of an edge.
//
// Deprecated: use a [Conn], or for a protocol of your own a [Pipe].
type Port struct {
	In     []float64 // the latest payload received; empty before the first
	Out    []float64 // a buffer to fill
	Fresh  bool      // In came since the step before
	Silent bool      // the neighbour has been given up
	Posted bool      // Out is to be sent
}

// deprecatedPorts is made when it is first asked for.
type deprecatedPorts struct {
	made  sync.Once
	ports []Port
	slots []Slot
	lent  []bool // by agent
}

func (n *Network) portsAndSlots(agent int) ([]Port, []Slot) {
	d := &n.deprecated
	d.made.Do(func() {
		d.ports = make([]Port, len(n.ports))
		d.slots = NewMail(len(n.ports)).Slots
		d.lent = make([]bool, len(n.nodes))
	})
	from, to := n.first[agent], n.first[agent+1]
	return d.ports[from:to], d.slots[from:to]
}

// Ports returns an agent's ports, in the order of its neighbours. The agent may
// use them between [Switch.Lend] and [Switch.TakeBack].
//
// Deprecated: use [Network.Connect].
func (n *Network) Ports(agent int) []Port {
	ports, _ := n.portsAndSlots(agent)
	if n.deprecated.lent[agent] {
		return ports
	}
	for k := range ports {
		switch in := &n.inlets[int(n.first[agent])+k]; {
		case in.waiting:
			ports[k].In = append(ports[k].In[:0], in.payload...)
		case !in.heard:
			ports[k].In = ports[k].In[:0]
		}
	}
	return ports
}

// Lend readies an agent's ports for a step that begins now.
//
// Deprecated: use [Switch.Hand].
func (s *Switch) Lend(agent int, now time.Duration, opening bool) {
	ports := s.Ports(agent)
	_, slots := s.portsAndSlots(agent)
	for k := range slots {
		slots[k].Full = false
	}
	s.fill(agent, &Mail{Slots: slots}, now, opening)
	s.deprecated.lent[agent] = true
	for k := range ports {
		ports[k].Fresh, ports[k].Silent = slots[k].Full, slots[k].Silent
		if opening && s.InOrder {
			ports[k].In = ports[k].In[:0]
		}
	}
}

// TakeBack ends the loan of an agent's ports.
//
// Deprecated: use [Network.Collect].
func (s *Switch) TakeBack(agent int) {
	s.portsAndSlots(agent)
	s.deprecated.lent[agent] = false
}

// Send transmits what an agent posted in the given step.
//
// Deprecated: use [Switch.Transmit].
func (s *Switch) Send(agent, step int, now time.Duration) {
	ports, slots := s.portsAndSlots(agent)
	mayRecall := s.Recall != nil && s.forward == nil && (s.InOrder || !s.Resends)
	for k := range ports {
		if mayRecall && ports[k].Posted && s.deprecated.lent[s.ports[int(s.first[agent])+k].peer] {
			s.Recall()
		}
		slots[k].copyFrom(&Message{Payload: ports[k].Out})
		slots[k].Full, ports[k].Posted = ports[k].Posted, false
	}
	s.Transmit(agent, &Mail{Slots: slots, Step: step}, now)
}

// Stirred is [Switch.Recipients].
//
// Deprecated: use that name.
func (s *Switch) Stirred(agents []int32) []int32 { return s.Recipients(agents) }
