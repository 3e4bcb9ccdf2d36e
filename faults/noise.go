package faults

var noiseEntry = Entry{
	Name: "noise", Kinds: []Kind{KindFault},
	Help: "adds independent Gaussian noise to every number of a message",
	New:  func() Model { return &noise{SD: 1e-3} },
}

type noise struct {
	SD float64 `param:"sd" is:"nonnegative" help:"standard deviation, in the agents' working units"`
}

func (m *noise) Bind(Setting) (Effect, error) {
	const harm = "noise on the messages keeps the estimates moving"
	return Effect{Traits: AltersNumbers, harm: harm, Transmit: func(t *Transmission) {
		for k := range t.Payload {
			t.Payload[k] += m.SD * t.Rand.Normal()
		}
	}}, nil
}
