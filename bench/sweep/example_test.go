package sweep_test

import (
	"context"
	"fmt"
	"log"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
)

func Example() {
	results, err := sweep.Run(context.Background(), sweep.Study{
		Base: bench.Experiment{Graph: "ring", Agents: 6},
		Vary: []bench.Axis{
			{Key: "loss", Values: []string{"0", "20%"}},
			{Key: "algorithm.on-loss", Values: []string{"hold", "heal"}},
		},
		Seeds: 3,
	}, sweep.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, point := range results.Points {
		fmt.Println(point.Values, point.Statuses)
	}
	// Output:
	// [0 hold] map[converged:3]
	// [0 heal] map[converged:3]
	// [20% hold] map[biased:3]
	// [20% heal] map[converged:3]
}
