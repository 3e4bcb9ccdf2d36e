package faults

var noiseEntry = Entry{
	Name: "noise", Kinds: []Kind{KindFault},
	Help: "adds independent Gaussian noise to every number of a message",
	New:  func() Model { return &noise{SD: 1e-3} },
}

type noise struct {
	SD float64  `param:"sd" is:"nonnegative" help:"standard deviation, in the agents' working units"`
	P  *float64 `param:"p" is:"probability" auto:"all" help:"share of the messages that it touches"`
}

func (m *noise) Bind(Setting) (Effect, error) {
	add := func(t *Transmission) {
		for k := range t.Payload {
			t.Payload[k] += m.SD * t.Rand.Normal()
		}
	}
	switch {
	case m.P == nil || *m.P == 1:
		return Effect{Traits: AltersNumbers, harm: "noise on the messages keeps the estimates moving", Transmit: add}, nil
	case *m.P == 0:
		return Effect{Transmit: func(*Transmission) {}}, nil
	}
	const harm = "noise on some of the messages throws the estimates back again and again"
	return Effect{Traits: AltersNumbers | Intermittent, harm: harm, Transmit: func(t *Transmission) {
		if t.Rand.Chance(*m.P) {
			add(t)
		}
	}}, nil
}
