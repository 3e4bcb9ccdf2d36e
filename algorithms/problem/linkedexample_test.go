package problem_test

import (
	"fmt"

	"github.com/admmsim/admmsim/algorithms/problem"
)

// Two towns need 3 units each. The first makes them at 1 a unit, the second at 4, and
// a pipe carries up to 2. Each has its own output, and its own copy of the pipe's flow.
func ExampleNewLinked() {
	town := func(price, inflow float64) problem.Part {
		return problem.Part{
			Linear: []float64{price, 0},
			Lower:  []float64{0, -2}, Upper: []float64{10, 2},
			E: [][]float64{{1, inflow}}, Equal: []float64{3},
		}
	}
	flow := [][]float64{{0, 1}}
	p, err := problem.NewLinked(
		[]problem.Part{town(1, -1), town(4, 1)},
		[]problem.Link{{Ends: [2]int{0, 1}, C: [2][][]float64{flow, flow}}},
	)
	if err != nil {
		fmt.Println(err)
		return
	}
	x, _ := p.Optimum()
	fmt.Printf("%.4g costs %.4g\n", x, p.OptimalCost())
	// Output: [[5 2] [1 2]] costs 9
}
