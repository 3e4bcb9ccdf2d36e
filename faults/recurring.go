package faults

import "fmt"

var recurringEntry = Entry{
	Name: "recurring", Kinds: []Kind{KindLoss},
	Help: "periodic loss: all links lose the same rounds of every period; resends get through",
	New:  func() Model { return &recurring{Period: 2, Length: 1, First: 1} },
}

type recurring struct {
	Period int `param:"period" is:"positive" help:"in rounds"`
	Length int `param:"length" is:"positive" help:"rounds lost in a row"`
	First  int `param:"first" is:"positive" help:"the round of each period at which they begin"`
}

func (m *recurring) Bind(Setting) (Effect, error) {
	switch {
	case m.Length >= m.Period:
		return Effect{}, fmt.Errorf("length=%d leaves no round of period=%d; for links that carry nothing, use --fault link-down", m.Length, m.Period)
	case m.First > m.Period:
		return Effect{}, fmt.Errorf("first=%d lies beyond period=%d", m.First, m.Period)
	}
	// Two of these can cut a link between them.
	return Effect{Traits: Intermittent | KillsLinks, MeanTries: float64(m.Length + 1), Transmit: func(t *Transmission) {
		// Resends are spared: they belong to the same round, and would be lost for ever.
		if t.Resend == 0 && (t.Step-m.First+m.Period)%m.Period < m.Length {
			t.Drop(CauseLoss)
		}
	}}, nil
}
