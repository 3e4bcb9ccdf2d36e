package faults

import (
	"errors"
	"slices"
)

var partitionEntry = Entry{
	Name: "partition", Kinds: []Kind{KindFault},
	Help: "cuts some agents off from the rest; each side still talks within itself",
	New:  func() Model { return &partition{Direction: "both"} },
}

type partition struct {
	share
	Direction string `param:"direction" is:"both|out|in" help:"out loses only what they send across, in only what is sent to them"`
}

func (m *partition) Bind(s Setting) (Effect, error) {
	inside := m.pick(s, 0.5)
	if !slices.Contains(inside, false) {
		return Effect{}, errors.New("every agent is on the same side; name only those that are cut off")
	}
	cutsOut, cutsIn := m.Direction != "in", m.Direction != "out"
	return Effect{Traits: KillsLinks, Transmit: func(t *Transmission) {
		if from, to := inside[t.From], inside[t.To]; from != to && (from && cutsOut || to && cutsIn) {
			t.Drop(CausePartition)
		}
	}}, nil
}
