package problem_test

import (
	"fmt"
	"log"

	"github.com/admmsim/admmsim/algorithms/problem"
)

// Two agents with the costs x²/2 and 3y²/2 must make x + y = 4, and x is at most 2.5.
func ExampleNewCoupled() {
	p, err := problem.NewCoupled([]problem.Block{
		{H: [][]float64{{1}}, A: [][]float64{{1}}, Upper: []float64{2.5}},
		{H: [][]float64{{3}}, A: [][]float64{{1}}},
	}, []float64{4}, nil)
	if err != nil {
		log.Fatal(err)
	}
	gauge, err := p.Gauge(nil, false)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.9f\n", gauge.Optimum())
	// Output: [2.500000000 1.500000000]
}
