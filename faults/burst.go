package faults

import "fmt"

var burstEntry = Entry{
	Name: "burst", Kinds: []Kind{KindLoss},
	Help: "each link loses runs of messages",
	New:  func() Model { return &burst{Rate: 0.1, Length: 5} },
}

// burst is Gilbert's two-state chain in the terms that a measurement gives. A
// burst ends with probability r = 1/length and begins with p = r·rate/(1 − rate).
type burst struct {
	Rate   float64 `param:"rate" is:"probability" help:"long-run share of messages lost"`
	Length float64 `param:"length" is:"positive" help:"mean number lost in a row, at least 1"`
}

func (m *burst) Bind(s Setting) (Effect, error) {
	if m.Length < 1 {
		return Effect{}, fmt.Errorf("a burst is at least 1 message long, found length=%g", m.Length)
	}
	if most := m.Length / (m.Length + 1); m.Rate > most {
		return Effect{}, fmt.Errorf("bursts of %g lose at most %.4g of the messages; raise length or lower rate", m.Length, most)
	}
	r := 1 / m.Length
	chain := gilbertElliott{P: r * m.Rate / (1 - m.Rate), R: r, Bad: 1}
	return chain.Bind(s)
}
