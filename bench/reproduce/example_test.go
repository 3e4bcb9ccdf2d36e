package reproduce_test

import (
	"context"
	"fmt"
	"log"

	"github.com/admmsim/admmsim/bench/reproduce"
)

func Example() {
	study, err := reproduce.Find("async-admm")
	if err != nil {
		log.Fatal(err)
	}
	found, err := study.Run(context.Background(), reproduce.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, claim := range found.Claims {
		fmt.Printf("%s: %s\n", claim.Statement, claim.Verdict())
	}
	// Output:
	// It converges whenever the delay is bounded: holds
	// A longer delay bound takes more rounds: holds
	// Waiting for fewer reports takes more rounds: holds
	// Looser synchronisation takes less time: holds
	// With S = n and τ = 1 it is synchronous ADMM: holds
}
