package faults

var gilbertElliottEntry = Entry{
	Name: "gilbert-elliott", Kinds: []Kind{KindLoss},
	Help: "each link moves between a good and a bad state, as in netem's gemodel",
	New:  func() Model { return &gilbertElliott{P: 0.05, R: 0.25, Bad: 1} },
}

// gilbertElliott keeps a two-state chain for each link, which moves once a
// transmission. It starts in its stationary distribution, so the loss rate is
// (p·bad + r·good)/(p + r) from the first message on.
type gilbertElliott struct {
	P    float64 `param:"p" is:"probability" help:"chance of going from good to bad"`
	R    float64 `param:"r" is:"probability" help:"chance of going from bad to good (in netem its default is 1-p)"`
	Bad  float64 `param:"bad" is:"probability" help:"chance of loss in the bad state (netem's 1-h)"`
	Good float64 `param:"good" is:"probability" help:"chance of loss in the good state (netem's 1-k)"`
}

func (m *gilbertElliott) Bind(s Setting) (Effect, error) {
	_, hasP := s.given.Get("p")
	if _, hasR := s.given.Get("r"); hasP && !hasR {
		s.Note("gilbert-elliott: r is left at its default of 25%, where netem's would be 1 − p; give r= to be sure")
	}
	const unseen, good, bad = 0, 1, 2
	toBad := [...]float64{unseen: 0, good: m.P, bad: 1 - m.R}
	if m.P > 0 {
		toBad[unseen] = m.P / (m.P + m.R)
	}
	loss := [...]float64{good: m.Good, bad: m.Bad}
	states := make([]uint8, s.LinkCount())
	// A run of losses ends when the chain moves on or lets a message by.
	worst := max(tries(1-m.Bad*(1-m.R)), tries(1-m.Good*(1-m.P)))
	traits := Intermittent
	if badShare := toBad[unseen]; (badShare == 0 || m.Bad == 1) && (badShare == 1 || m.Good == 1) {
		traits, worst = KillsLinks, 0 // every state that the chain can be in loses all
	}
	return Effect{Traits: traits, MeanTries: worst, Transmit: func(t *Transmission) {
		state := uint8(good)
		if t.Rand.Chance(toBad[states[t.Link]]) {
			state = bad
		}
		states[t.Link] = state
		if t.Rand.Chance(loss[state]) {
			t.Drop(CauseLoss)
		}
	}}, nil
}
