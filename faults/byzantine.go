package faults

import (
	"errors"
	"slices"
)

var byzantineEntry = Entry{
	Name: "byzantine", Kinds: []Kind{KindFault},
	Help: "some agents send lies; unless for= ends that, they are left out of the error",
	New:  func() Model { return &byzantine{Attack: "noise", Size: 1} },
}

// byzantine changes what a liar sends, and not what it computes. Under noise each
// neighbour is told another lie.
type byzantine struct {
	share
	Attack string  `param:"attack" is:"noise|constant|flip" help:"each number becomes a normal one of deviation size, size itself, or the true one times −size"`
	Size   float64 `param:"size" help:"in the agents' working units, or for flip a factor"`
}

func (m *byzantine) Bind(s Setting) (Effect, error) {
	switch {
	case m.Attack == "noise" && m.Size < 0:
		return Effect{}, errors.New("under attack=noise the size is a standard deviation, so it cannot be negative")
	case s.Scope.Links != "" && s.Scope.Agents == "":
		return Effect{}, errors.New("links= says where the lies are told; say with agents= who tells them")
	}
	liars := m.pick(s, 0.1)
	e := Effect{Stage: StageCompose, liars: liars}
	if slices.Contains(liars, true) {
		e.Traits = Lies
	}
	lie := func(float64, *Rand) float64 { return m.Size }
	switch m.Attack {
	case "flip":
		lie = func(x float64, _ *Rand) float64 { return -m.Size * x }
	case "noise":
		lie = func(_ float64, r *Rand) float64 { return m.Size * r.Normal() }
		if e.Traits == Lies && m.Size > 0 {
			e.Traits, e.harm = Lies|AltersNumbers, "the liars' random numbers keep the estimates moving"
		}
	}
	e.Transmit = func(t *Transmission) {
		if liars[t.From] {
			for k, x := range t.Payload {
				t.Payload[k] = lie(x, &t.Rand)
			}
		}
	}
	return e, nil
}
