package live

import (
	"context"
	"net/http"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/admmsim/admmsim/bench"
)

// poll fetches a page at once, and then at intervals until ctx ends.
func poll(ctx context.Context, b *testing.B, url string, every time.Duration) {
	for ctx.Err() == nil {
		if code, _, err := request("GET", url); code != http.StatusOK {
			b.Errorf("%s: %d, %v", url, code, err)
		}
		select {
		case <-time.After(every):
		case <-ctx.Done():
		}
	}
}

// BenchmarkServed reports the time of the reference workload while it is served,
// as a multiple of its time alone: scraped ten times a second, and then with the live
// page open too. The clients' work counts, as they share the process.
//
// The three take turns, and each ratio is the median over the turns.
func BenchmarkServed(b *testing.B) {
	const turns = 61
	setup := prepare(b, bench.Experiment{
		Agents: 200, Graph: "geometric:radius=0.15", Algorithm: "mb-adm:mu=2,beta=1.7", Loss: []string{"20%"}, Rounds: 1000, Tol: new(0.0),
	})
	seconds := func(polls map[string]time.Duration) float64 {
		var observer bench.Observer
		var clients sync.WaitGroup
		ctx, stop := context.WithCancel(b.Context())
		defer clients.Wait()
		defer stop()
		runtime.GC()
		if len(polls) > 0 {
			var server *Server
			server, observer = serveRun(b, setup)
			for path, every := range polls {
				clients.Go(func() { poll(ctx, b, server.URL()+path, every) })
			}
		}
		r, err := setup.Run(ctx, observer)
		if err != nil {
			b.Fatal(err)
		}
		return r.WallSeconds
	}
	var scraped, watched []float64
	for b.Loop() {
		for range turns {
			withMetrics := seconds(map[string]time.Duration{"metrics": 100 * time.Millisecond})
			alone := seconds(nil)
			withPage := seconds(map[string]time.Duration{"metrics": 100 * time.Millisecond, "state.json": 200 * time.Millisecond})
			scraped, watched = append(scraped, withMetrics/alone), append(watched, withPage/alone)
		}
	}
	for unit, ratios := range map[string][]float64{"×scraped": scraped, "×scraped-and-watched": watched} {
		slices.Sort(ratios)
		b.ReportMetric(ratios[len(ratios)/2], unit)
	}
	b.ReportMetric(0, "ns/op")
}
