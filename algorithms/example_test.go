package algorithms_test

import (
	"context"
	"fmt"
	"log"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/bench"
)

// The catalogue says which methods stay exact under loss, and a run shows it.
func Example() {
	for _, entry := range algorithms.Catalogue() {
		if entry.Name != "relaxed-admm" && entry.Name != "extra" {
			continue
		}
		result, err := bench.Run(context.Background(), bench.Experiment{Algorithm: entry.Name, Agents: 10, Loss: []string{"20%"}})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s, by %s: exact under loss is %t, and the run is %s\n", entry.Name, entry.Credit, entry.Exact, result.Status)
	}
	// Output:
	// relaxed-admm, by Bastianello et al. (2021): exact under loss is true, and the run is converged
	// extra, by Shi et al. (2015): exact under loss is false, and the run is biased
}
