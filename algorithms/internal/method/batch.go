package method

import (
	"encoding/binary"
	"math/rand/v2"

	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/algorithms/problem"
)

// Sampled returns an agent's cost, whose gradient under --batch is an estimate from rows that
// it draws from the agent's own stream. So call it anew for each agent that is made.
func (s Setting) Sampled(agent int) problem.Cost { return s.Sample(s.Consensus().Costs[agent], agent) }

// Sample is [Setting.Sampled] for a given cost of the agent's, such as its smooth part.
func (s Setting) Sample(own problem.Cost, agent int) problem.Cost {
	if batched, ok := own.(cost.Batched); ok {
		key := [32]byte{16: 'b'} // apart from the streams that others make of the same seed
		binary.LittleEndian.PutUint64(key[:], s.Seed)
		binary.LittleEndian.PutUint64(key[8:], uint64(agent))
		return batched.Sampler(rand.New(rand.NewChaCha8(key)))
	}
	return own
}
