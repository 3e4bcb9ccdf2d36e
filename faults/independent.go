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
	return Effect{MeanTries: tries(1 - m.P), toss: &Toss{threshold: threshold}, Transmit: func(t *Transmission) {
		cause := NotDropped // written so that it compiles to no branch
		if t.Rand.Uint64()>>11 < threshold {
			cause = CauseLoss
		}
		t.Drop(cause)
	}}, nil
}

// tries is the mean wait for what has that chance, or 0 if it never happens.
func tries(chance float64) float64 {
	if chance == 0 {
		return 0
	}
	return 1 / chance
}

// Toss is independent loss in a form that needs no [Transmission]. The zero
// value loses nothing.
type Toss struct{ stream, threshold uint64 }

// Loses draws the fate of a link's transmission after count others.
func (t Toss) Loses(from, to int, count uint64) bool {
	r := randAt(t.stream^linkKey(from, to), count)
	return r.Uint64()>>11 < t.threshold
}
