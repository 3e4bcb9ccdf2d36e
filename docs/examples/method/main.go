// Method adds an algorithm of its own to admmsim, and runs it with and without
// loss. It works the same from any other module.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/bench"
)

// diffusion averages by x ← x + ε Σ(xⱼ − x).
type diffusion struct {
	Epsilon float64 `param:"epsilon" is:"positive" help:"step, below 1/degree"`
}

func (m *diffusion) Plan(s algorithms.Setting) (algorithms.Plan, error) {
	values := s.Consensus().Values
	if values == nil {
		return algorithms.Plan{}, errors.New("it only averages; use --problem average")
	}
	return algorithms.Plan{NewAgent: func(i int) actor.Agent {
		return &agent{epsilon: m.Epsilon, x: slices.Clone(values[i])}
	}}, nil
}

type agent struct {
	epsilon float64
	x       []float64
}

func (a *agent) Step(in *actor.Inbox, out *actor.Outbox) {
	for k, old := range a.x {
		for link := range in.Degree() {
			if in.Fresh(link) {
				a.x[k] += a.epsilon * (in.Latest(link, len(a.x))[k] - old)
			}
		}
	}
	out.Broadcast(a.x)
}

func (a *agent) Estimate() []float64 { return a.x }

func init() {
	algorithms.Register(algorithms.Entry{
		Name: "diffusion", Help: "moves towards its neighbours", Problem: "average",
		Schedulers: []algorithms.Scheduler{algorithms.Sync},
		New:        func() algorithms.Method { return &diffusion{Epsilon: 0.1} },
	})
}

func main() {
	for _, loss := range []string{"0%", "20%"} {
		result, err := bench.Run(context.Background(), bench.Experiment{
			Algorithm: "diffusion:epsilon=0.3", Graph: "ring", Agents: 10, Loss: []string{loss},
		})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(loss, result.Status)
	}
}
