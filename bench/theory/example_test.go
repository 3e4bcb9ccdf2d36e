package theory_test

import (
	"fmt"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/theory"
)

func Example() {
	a, err := theory.Analyze(bench.Experiment{Graph: "ring", Agents: 20, Algorithm: "mb-adm:mu=1,beta=0.9"}, nil)
	if err != nil {
		panic(err)
	}
	fmt.Printf("stable below β/μ = %.3f; diverges: %t\n", *a.StableRatio, *a.Rate > 1)
	// Output: stable below β/μ = 0.667; diverges: true
}
