package faults

import "time"

var jitterEntry = Entry{
	Name: "jitter", Kinds: []Kind{KindFault, KindDelay},
	Help: "holds messages back for a random time, so that later ones overtake them",
	New:  func() Model { return &jitter{Max: 5 * time.Millisecond, P: 1} },
}

type jitter struct {
	Max time.Duration `param:"max" help:"the extra time is uniform from 0 to this"`
	P   float64       `param:"p" is:"probability" help:"chance that a message is held back"`
}

func (m *jitter) Bind(Setting) (Effect, error) {
	return Effect{
		Stage:     StageTravel,
		MeanDelay: func(int) time.Duration { return nanoseconds(m.P * float64(m.Max) / 2) },
		Transmit: func(t *Transmission) {
			if t.Rand.Chance(m.P) {
				t.Delay += nanoseconds(t.Rand.Float64() * float64(m.Max))
			}
		},
	}, nil
}
