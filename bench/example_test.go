package bench_test

import (
	"context"
	"fmt"
	"log"

	"github.com/admmsim/admmsim/bench"
)

func Example() {
	for _, rule := range []string{"hold", "heal"} {
		result, err := bench.Run(context.Background(), bench.Experiment{
			Algorithm: "mb-adm:on-loss=" + rule,
			Graph:     "ring",
			Agents:    12,
			Loss:      []string{"20%"},
		})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(rule, result.Status)
	}
	// Output:
	// hold biased
	// heal converged
}
