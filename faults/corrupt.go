package faults

import (
	"math"

	"github.com/admmsim/admmsim/internal/spec"
)

var corruptEntry = Entry{
	Name: "corrupt", Kinds: []Kind{KindFault},
	Help: "flips one bit of a message, which arrives so unless a checksum catches it",
	New:  func() Model { return &corrupt{P: 0.001} },
}

// corrupt picks any bit of any float64, so the damage ranges from nothing that
// shows to a number that is not finite.
type corrupt struct {
	P        float64 `param:"p" is:"probability" help:"chance that a message is damaged"`
	Checksum bool    `param:"checksum" help:"the receiver notices, and drops the message"`
}

func (m *corrupt) Bind(Setting) (Effect, error) {
	if m.Checksum {
		return Effect{Traits: killsIfCertain(m.P), MeanTries: tries(1 - m.P), Transmit: func(t *Transmission) {
			if t.Rand.Chance(m.P) {
				t.Drop(CauseCorrupt)
			}
		}}, nil
	}
	return Effect{Traits: CorruptsNumbers, cure: spec.Param{Key: "checksum", Value: "true"}, Transmit: func(t *Transmission) {
		if t.Rand.Chance(m.P) && len(t.Payload) > 0 {
			bit := t.Rand.below(64 * len(t.Payload))
			x := &t.Payload[bit/64]
			*x = math.Float64frombits(math.Float64bits(*x) ^ 1<<(bit%64))
			t.Corrupted = true
		}
	}}, nil
}
