// Cost adds a problem of its own to admmsim, and solves it under loss. It works
// the same from any other module.
package main

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
)

// poisson seeks the logarithm x of a common rate of events. Agent i has counted
// first + i of them, and its cost is the negative log-likelihood eˣ − count·x.
type poisson struct {
	First float64 `param:"first" is:"positive" help:"the first agent's count"`
}

func (m *poisson) Build(s problem.Source) (problem.Problem, error) {
	costs := make([]problem.Func, s.Agents)
	for i := range costs {
		count := m.First + float64(i)
		costs[i] = problem.Func{
			Value:    func(x []float64) float64 { return math.Exp(x[0]) - count*x[0] },
			Gradient: func(dst, x []float64) { dst[0] = math.Exp(x[0]) - count },
		}
	}
	return problem.NewConsensus(1, costs)
}

func init() {
	problem.Register(problem.Entry{
		Name: "poisson", Help: "a common rate of events", Class: problem.ClassConsensus,
		New: func() problem.Model { return &poisson{First: 1} },
	})
}

func main() {
	result, err := bench.Run(context.Background(), bench.Experiment{
		Problem: "poisson:first=2", Graph: "ring", Agents: 5, Loss: []string{"20%"},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at the rate %.4f\n", result.Status, math.Exp(result.Solution[0]))
}
