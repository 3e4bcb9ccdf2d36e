package actor_test

import (
	"context"
	"fmt"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/channel/topology"
)

// largest passes on the largest number that it has heard of.
type largest struct{ value []float64 }

func (a *largest) Step(in *actor.Inbox, out *actor.Outbox) {
	for link := range in.Degree() {
		a.value[0] = max(a.value[0], in.Latest(link, 1)[0])
	}
	out.Broadcast(a.value)
}

func (a *largest) Estimate() []float64 { return a.value }

func Example() {
	outcome, err := actor.Run(context.Background(), actor.Config{
		Graph:    topology.Numbered(4, [][2]int{{0, 1}, {1, 2}, {2, 3}}),
		NewAgent: func(i int) actor.Agent { return &largest{[]float64{float64(i)}} },
		Rounds:   3,
	})
	if err != nil {
		panic(err)
	}
	fmt.Println(outcome.Estimates, outcome.Time)
	// Output: [[2] [3] [3] [3]] 3ms
}
