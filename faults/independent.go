package faults

var independentEntry = Entry{
	Name: "independent", Kinds: []Kind{KindLoss},
	Help: "each message is lost with the same probability; a bare 0.2 or 20% means this",
	New:  func() Model { return &independent{P: 0.1} },
}

type independent struct {
	P float64 `param:"p" is:"probability" help:"chance of losing a message"`
}

func (m *independent) Bind(Setting) (Effect, error) {
	threshold := uint64(m.P * (1 << 53))
	return Effect{MeanTries: tries(1 - m.P), Traits: killsIfCertain(m.P), lossChance: &m.P, Transmit: func(t *Transmission) {
		t.Drop(lossIf(&t.Rand, threshold))
	}}, nil
}

// lossIf draws a loss with the chance threshold/2⁵³. In this form it compiles to no branch.
func lossIf(r *Rand, threshold uint64) Cause {
	cause := NotDropped
	if r.Uint64()>>11 < threshold {
		cause = CauseLoss
	}
	return cause
}

// tries is the mean wait for what has that chance, or 0 if it never happens.
func tries(chance float64) float64 {
	if chance == 0 {
		return 0
	}
	return 1 / chance
}
