package faults_test

import (
	"context"
	"fmt"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/faults"
)

// periodic loses every n-th transmission of each link.
type periodic struct {
	Every int `param:"every" is:"positive" help:"one in so many is lost"`
}

func (m *periodic) Bind(faults.Setting) (faults.Effect, error) {
	return faults.Effect{Transmit: func(t *faults.Transmission) {
		if (t.Count+1)%uint64(m.Every) == 0 {
			t.Drop(faults.CauseLoss)
		}
	}}, nil
}

func init() {
	faults.Register(faults.Entry{
		Name: "periodic", Kinds: []faults.Kind{faults.KindLoss}, Help: "loses every n-th message",
		New: func() faults.Model { return &periodic{Every: 10} },
	})
}

// A registered fault is named like any other, and takes a scope like any other.
func Example() {
	result, err := bench.Run(context.Background(), bench.Experiment{
		Graph: "ring", Agents: 5, Rounds: 20, Loss: []string{"periodic:every=4,links=0-1"},
	})
	if err != nil {
		panic(err)
	}
	fmt.Println(result.Messages.Dropped, "of", result.Messages.Sent, "lost")
	// Output: 10 of 200 lost
}
