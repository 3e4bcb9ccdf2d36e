package faults

import (
	"errors"
	"time"

	"github.com/admmsim/admmsim/internal/spec"
)

var churnEntry = Entry{
	Name: "churn", Kinds: []Kind{KindFault},
	Help: "agents go off and come back on at random",
	New: func() Model {
		return &churn{upDownTimes{Up: 100 * time.Millisecond, Down: 10 * time.Millisecond}, restart{"keep"}}
	},
}

// churn is a crash and a restart, over and over. Every agent is on when the
// window opens, and again when it closes.
type churn struct {
	upDownTimes
	restart
}

func (m *churn) Bind(s Setting) (Effect, error) {
	if m.Up+m.Down < time.Microsecond {
		return Effect{}, errors.New("up and down together must be at least 1µs, as every spell is simulated")
	}
	off := 1 + float64(m.Down)/float64(m.Up) // for each end of a link
	return Effect{
		Traits: m.outage().traits() | Intermittent, Patience: m.longest(), MeanTries: off * off,
		cure: spec.Param{Key: "state", Value: "keep"},
		Outage: func(_, _ int, after time.Duration, r *Rand) (Outage, bool) {
			outage := m.outage()
			outage.Start = max(after, s.Scope.At) + nanoseconds(float64(m.Up)*r.Exp())
			outage.End = min(outage.Start+nanoseconds(float64(m.Down)*r.Exp()), s.Scope.End())
			return outage, outage.Start < s.Scope.End()
		},
	}, nil
}
