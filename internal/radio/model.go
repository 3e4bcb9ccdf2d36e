// Package radio is a medium that the agents share: IEEE 802.15.4, on the virtual clock.
//
// A [Model] has the user's parameters, a [Plan] binds it to a network, and a [Radio] serves
// one run. Each agent queues its messages and cuts them into frames (queue.go). It gets the air
// by contention (csma.go) or in its own slot (tdma.go). Who then hears a frame is in air.go.
// The package sees only the sizes of messages; the link layer keeps their contents.
package radio

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/admmsim/admmsim/channel/topology"
	"github.com/admmsim/admmsim/internal/spec"
)

// Model is a medium with its parameters: a [*None], a [*CSMA] or a [*TDMA].
type Model interface {
	// Plan binds it to a network. If allHear, every agent is in range of every other,
	// whatever the links. Without a radio the plan is nil.
	Plan(g *topology.Graph, allHear bool, seed uint64) (*Plan, error)
}

// None lets each link stand alone.
type None struct{}

// CSMA is the standard's unslotted CSMA/CA.
type CSMA struct {
	Retries int `param:"retries" is:"nonnegative" help:"times that a unicast frame is sent again if no acknowledgement comes; 0 asks for none"`
	hardware
}

// TDMA gives each agent a slot that nobody within two hops shares.
type TDMA struct {
	hardware
	Asleep float64 `param:"sleep-mw" is:"nonnegative" help:"power while asleep, in milliwatts"`
}

type hardware struct {
	Rate      spec.BitRate `param:"rate" help:"with its unit; every wait and slot scales with the time of a byte"`
	Pack      bool         `param:"pack" help:"put messages that differ end to end in broadcasts, with 2 bytes of address each"`
	Sending   float64      `param:"send-mw" is:"nonnegative" help:"power while sending, in milliwatts"`
	Listening float64      `param:"listen-mw" is:"nonnegative" help:"power while listening, in milliwatts"`
}

// cc2420 is that radio at 3 V.
var cc2420 = hardware{Rate: 250e3, Sending: 52, Listening: 56}

// NewCSMA returns the model with its defaults.
func NewCSMA() *CSMA { return &CSMA{hardware: cc2420} }

// NewTDMA returns the model with its defaults.
func NewTDMA() *TDMA { return &TDMA{hardware: cc2420, Asleep: 0.06} }

// The sizes of a frame, in bytes.
const (
	overhead   = 17
	maxPayload = 116
	address    = 2 // of a message that is packed with others
)

// Plan is a medium that is bound to a network. It is read-only, and serves any number of runs.
type Plan struct {
	hardware
	byteTime float64 // in nanoseconds
	retries  int
	asleep   float64
	seed     uint64

	agents  int
	hearers [][]int32 // of each agent; nil if all hear all
	// Slots has each agent's slot under TDMA, from 0, and is nil under CSMA.
	Slots     []int
	slotCount int
}

// Plan implements [Model].
func (*None) Plan(*topology.Graph, bool, uint64) (*Plan, error) { return nil, nil }

// Plan implements [Model].
func (m *CSMA) Plan(g *topology.Graph, allHear bool, seed uint64) (*Plan, error) {
	const mostRetries = 100
	if m.Retries > mostRetries {
		return nil, fmt.Errorf("retries=%d is above the limit of %d; the standard allows 7", m.Retries, mostRetries)
	}
	p, err := m.plan(g, allHear)
	if err != nil {
		return nil, err
	}
	p.retries, p.seed = m.Retries, seed
	return p, nil
}

// Plan implements [Model].
func (m *TDMA) Plan(g *topology.Graph, allHear bool, _ uint64) (*Plan, error) {
	p, err := m.plan(g, allHear)
	if err != nil {
		return nil, err
	}
	p.asleep = m.Asleep
	p.assignSlots(g)
	return p, nil
}

func (h hardware) plan(g *topology.Graph, allHear bool) (*Plan, error) {
	if h.Rate < 100 || h.Rate > 1e9 { // time is in whole nanoseconds
		return nil, errors.New("a radio's rate must lie between 100bit and 1Gbit")
	}
	n := g.Len()
	p := &Plan{hardware: h, byteTime: 8e9 / float64(h.Rate), agents: n}
	if complete := !g.Directed() && 2*g.EdgeCount() == n*(n-1); allHear || complete {
		return p, nil
	}
	p.hearers = make([][]int32, n)
	for i := range n {
		for _, j := range g.Neighbors(i) {
			if !g.Directed() || g.HasArc(i, j) {
				p.hearers[i] = append(p.hearers[i], int32(j))
			}
		}
	}
	return p, nil
}

// Collides reports whether frames can be lost to one another. A nil plan is no radio.
func (p *Plan) Collides() bool { return p != nil && p.Slots == nil }

// span is the time of so many bytes: 32 µs each, at the standard's rate.
func (p *Plan) span(bytes float64) time.Duration {
	return time.Duration(float64(bytes*p.byteTime) + 0.5)
}

// RoundTime is about how long the medium needs where it is most crowded, if each agent
// has a different message of that size for every neighbour.
func (p *Plan) RoundTime(g *topology.Graph, bytes int) time.Duration {
	frames := func(bytes int) int { return max((bytes+maxPayload-1)/maxPayload, 1) }
	var mostFrames int
	var everyones float64
	loads := make([]float64, p.agents) // in bytes' times: each agent's own frames, and those that it hears
	for i := range p.agents {
		count, payload := g.Degree(i)*frames(bytes), g.Degree(i)*bytes
		if p.Pack {
			payload += g.Degree(i) * address
			count = frames(payload)
		}
		onAir := float64(payload + count*overhead)
		if p.retries > 0 {
			onAir += float64(count * ackWait)
		}
		mostFrames, everyones = max(mostFrames, count), everyones+onAir
		loads[i] += float64(count * (meanFirstBackoff + listening + turn + spacing))
		if p.hearers != nil {
			loads[i] += onAir
			for _, j := range p.hearers[i] {
				loads[j] += onAir
			}
		}
	}
	load := slices.Max(loads)
	switch {
	case !p.Collides():
		load = float64(mostFrames) * float64(p.slotCount) * slotBytes
	case p.hearers == nil:
		load += everyones
	}
	return p.span(min(load, float64(spec.MaxDuration)/p.byteTime))
}
