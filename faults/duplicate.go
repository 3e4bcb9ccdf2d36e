package faults

var duplicateEntry = Entry{
	Name: "duplicate", Kinds: []Kind{KindFault},
	Help: "a message arrives twice, each copy after a delay of its own",
	New:  func() Model { return &duplicate{P: 0.1} },
}

type duplicate struct {
	P float64 `param:"p" is:"probability" help:"chance of a second copy"`
}

func (m *duplicate) Bind(Setting) (Effect, error) {
	return Effect{Transmit: func(t *Transmission) {
		if t.Rand.Chance(m.P) {
			t.Copies++
		}
	}}, nil
}
