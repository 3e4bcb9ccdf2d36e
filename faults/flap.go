package faults

import (
	"math"
	"time"
)

var flapEntry = Entry{
	Name: "flap", Kinds: []Kind{KindFault},
	Help: "links fail and recover at random, both directions together",
	New:  func() Model { return &flap{upDownTimes{Up: 100 * time.Millisecond, Down: 10 * time.Millisecond}} },
}

// upDownTimes are exponentially distributed times of working and of not working.
type upDownTimes struct {
	Up   time.Duration `param:"up" is:"positive" help:"mean time until a failure"`
	Down time.Duration `param:"down" is:"positive" help:"mean time until recovery"`
}

// longest is a time down that one outage in 500 million exceeds.
func (s upDownTimes) longest() time.Duration { return nanoseconds(20 * float64(s.Down)) }

// flap is a two-state Markov process on each edge. That is the same as drawing
// the state afresh, down with probability down/(up + down), at the events of a
// Poisson process of rate 1/up + 1/down. So the state at any time is found from
// the last event before it, and the two directions agree without sharing memory.
type flap struct{ upDownTimes }

func (m *flap) Bind(s Setting) (Effect, error) {
	up, down := float64(m.Up), float64(m.Down)
	stream := s.Rand.Uint64()
	return Effect{Traits: Intermittent, Patience: m.longest(), MeanTries: 1 + down/up, Transmit: func(t *Transmission) {
		edge := stream ^ linkKey(min(t.From, t.To), max(t.From, t.To))
		if lastMark(edge, float64(t.Now)*(1/up+1/down)) < down/(up+down) {
			t.Drop(CauseLinkDown)
		}
	}}, nil
}

// lastMark returns the uniform mark of the last event up to now in a Poisson
// process of rate 1. Each unit of time draws its own events.
func lastMark(stream uint64, now float64) float64 {
	whole, within := math.Modf(now)
	for unit := uint64(whole); ; unit, within = unit-1, 1 {
		r, mark := randAt(stream, unit), -1.0
		for at := r.Exp(); at <= within; at += r.Exp() {
			mark = r.Float64()
		}
		if mark >= 0 {
			return mark
		}
	}
}
