package stress_test

import (
	"context"
	"fmt"

	"github.com/admmsim/admmsim/bench/stress"
)

func Example() {
	summary, err := stress.Run(context.Background(), stress.Options{Runs: 5, Algorithms: []string{"mb-adm"}})
	if err != nil {
		panic(err)
	}
	fmt.Println(summary.Runs, "runs,", len(summary.Violations), "violations")
	// Output: 5 runs, 0 violations
}
