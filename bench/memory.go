package bench

import (
	"context"
	"runtime"
	"slices"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/memory"
)

// What the engine takes, as measured under sync with no faults.
const (
	bytesPerAgent = 4000 // most of it is the goroutine's stack
	bytesPerLink  = 300
)

// reserveMemory refuses a run that cannot fit, and holds it up until others have left it room.
func (s *Setup) reserveMemory(ctx context.Context) (release func(), err error) {
	var bytes int64
	if err := contain.Call("making an agent", func() error { bytes = s.estimateMemory(memory.Exceeds); return nil }); err != nil {
		return nil, err
	}
	if release, err = memory.Reserve(ctx, bytes); err != nil && ctx.Err() == nil {
		err = &InputError{Err: err}
	}
	return release, err
}

// estimateMemory counts what the engine, the data and the agents hold. It leaves out what
// varies, such as messages under way, as a run that would fit should not be refused.
func (s *Setup) estimateMemory(isTooMuch func(bytes float64) bool) int64 {
	agents, links := int64(s.Network.Len()), 2*int64(s.Network.EdgeCount())
	if s.Network.Directed() {
		links /= 2
	}
	var width int64 // of a message
	var data int64
	copies := int64(3) // of a message: at the sender, at the receiver's port, and in the receiver's mail
	switch p := s.Problem.(type) {
	case *problem.Consensus:
		width = int64(p.Dim)
		middle := len(p.Costs) / 2 // whose share of the rows may be far from even
		data = int64(p.AllRows()) * memory.Apart(p.Costs[middle], p.Costs[0]) / int64(max(p.Rows(middle), 1))
	case *problem.Coupled:
		width, copies = int64(len(p.B)+len(p.D)), 1 // where blocks take turns, most links are idle
	}
	bytes := data + agents*bytesPerAgent + links*(bytesPerLink+copies*8*width)

	// Sizing agents takes time. It is spared if a run on each core would fit, even with four matrices for each agent and link.
	atWorst := float64(bytes) + float64(agents+links)*4*8*float64(width*width+8*width)
	if _, external := s.Choices.Algorithm.Model.(externalMethod); !external && isTooMuch(atWorst*float64(runtime.GOMAXPROCS(0))) {
		bytes += s.agentBytes()
	}
	return bytes
}

// agentBytes makes a few agents to see what all would hold, which only their method knows.
func (s *Setup) agentBytes() int64 {
	sizeOf := func(i int) int64 { return memory.Apart(s.plan.NewAgent(i), s.plan.NewAgent(i)) }
	n := s.Graph.Len()
	sizes := []int64{sizeOf(n / 2)}
	if n >= 100 { // of fewer, more samples would be much of the set-up
		sizes = append(sizes, sizeOf(n/4), sizeOf(3*n/4))
	}
	slices.Sort(sizes)
	bytes := int64(n) * sizes[len(sizes)/2]
	if s.Algorithm.Hub {
		bytes += sizeOf(n)
	}
	return bytes
}
