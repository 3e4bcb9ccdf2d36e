package cluster_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/cluster"
	"github.com/admmsim/admmsim/bench/sweep"
)

func Example() {
	url, stopServer := serveOnLoopback()
	defer stopServer()
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	c, err := cluster.Connect(ctx, cluster.Options{URL: url, Workers: 2})
	check(err)
	defer c.Close()
	for range 2 { // these would be on other machines
		go func() { _ = c.Work(ctx, cluster.Worker{}) }()
	}

	e := bench.Experiment{Agents: 6, Graph: "ring", Problem: "average", Scheduler: "async", Loss: []string{"20%"}}
	results, err := sweep.Run(ctx, sweep.Study{Base: e, Seeds: 4}, sweep.Options{Executor: c.Execute})
	check(err)
	fmt.Println(results.Points[0].Converged, "runs converged")

	e.Clock = "real"
	spread, err := cluster.Prepare(e, nil)
	check(err)
	result, err := spread.Setup.RunOn(ctx, c.Engine(spread))
	check(err)
	fmt.Println("across two workers:", result.Status)
	// Output:
	// 4 runs converged
	// across two workers: converged
}

// serveOnLoopback stands in for "nats-server -js".
func serveOnLoopback() (url string, stop func()) {
	store, err := os.MkdirTemp("", "store")
	check(err)
	s, err := server.NewServer(&server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: store, NoSigs: true})
	check(err)
	s.Start()
	s.ReadyForConnections(time.Minute)
	return s.ClientURL(), func() {
		s.Shutdown()
		check(os.RemoveAll(store))
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
