package problem_test

import (
	"fmt"
	"log"
	"math"

	"github.com/admmsim/admmsim/algorithms/problem"
)

// A table becomes a least-squares problem for two agents.
func Example() {
	table := []byte("hours,price\n1,5\n2,7\n3,9\n4,11\n")
	p, err := problem.Catalogue()[0].New().Build(problem.Source{
		Agents:   2,
		Data:     problem.Data{File: "prices.csv"},
		ReadFile: func(string) ([]byte, error) { return table, nil },
	})
	if err != nil {
		log.Fatal(err)
	}
	gauge, err := p.Gauge(nil, false)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s = %.3f\n", p.Variables(), gauge.Optimum())
	// Output: [hours intercept] = [2.000 3.000]
}

// Three agents each count events, and seek the logarithm of their common Poisson rate.
func ExampleNewConsensus() {
	var costs []problem.Func
	for _, count := range []float64{2, 3, 7} {
		costs = append(costs, problem.Func{
			Value:    func(x []float64) float64 { return math.Exp(x[0]) - count*x[0] },
			Gradient: func(dst, x []float64) { dst[0] = math.Exp(x[0]) - count },
		})
	}
	p, err := problem.NewConsensus(1, costs)
	if err != nil {
		log.Fatal(err)
	}
	gauge, err := p.Gauge(nil, false)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("rate %.12f\n", math.Exp(gauge.Optimum()[0]))
	// Output: rate 4.000000000000
}
