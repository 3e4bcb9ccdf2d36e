package live_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/live"
)

func Example() {
	setup, err := bench.Prepare(bench.Experiment{Agents: 10, Loss: []string{"20%"}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	server, observer, err := live.ServeRun(":0", setup)
	if err != nil {
		log.Fatal(err)
	}
	defer server.Close()
	fmt.Fprintln(os.Stderr, "watch at", server.URL())

	if result, err := setup.Run(context.Background(), observer); err == nil {
		fmt.Println(result.Status)
	}
	// Output: converged
}
