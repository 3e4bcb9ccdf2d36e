package faults

import "time"

var pauseEntry = Entry{
	Name: "pause", Kinds: []Kind{KindFault},
	Help: "agents freeze; what is sent to them waits",
	New:  func() Model { return &pause{} },
}

type pause struct{ share }

func (m *pause) Bind(s Setting) (Effect, error) { return m.once(s, Outage{}), nil }

// once takes the affected agents down for the whole of the scope's window.
func (m share) once(s Setting, outage Outage) Effect {
	struck := m.pick(s, 0.1)
	outage.Start, outage.End = s.Scope.At, s.Scope.End()
	return Effect{Traits: outage.traits(), Outage: func(agent, k int, _ time.Duration, _ *Rand) (Outage, bool) {
		return outage, k == 0 && struck[agent]
	}}
}
