// Package parallel does numbered tasks on several cores.
package parallel

import (
	"cmp"
	"context"
	"runtime"
	"sync"

	"github.com/admmsim/admmsim/internal/contain"
)

// Cores is the number of workers that was asked for, or else one for each core.
func Cores(workers int) int { return cmp.Or(max(workers, 0), runtime.GOMAXPROCS(0)) }

// Each calls do for 0 to n − 1, beginning them in that order, and begins no more after a
// failure or a panic. Unlike errgroup's, its error is that of the lowest task that fails,
// whatever the timing, and every task before that one is done.
func Each(ctx context.Context, workers, n int, do func(i int) error) error {
	var (
		mu       sync.Mutex
		next     int
		failedAt = n
		failure  error
		running  sync.WaitGroup
	)
	take := func() (i int, ok bool) {
		mu.Lock()
		defer mu.Unlock()
		i = next
		next++
		return i, i < failedAt && ctx.Err() == nil
	}
	fail := func(i int, err error) {
		mu.Lock()
		defer mu.Unlock()
		if i < failedAt {
			failedAt, failure = i, err
		}
	}
	for range min(Cores(workers), n) {
		running.Go(func() {
			for i, ok := take(); ok; i, ok = take() {
				if err := contain.Call("a job", func() error { return do(i) }); err != nil {
					fail(i, err)
				}
			}
		})
	}
	running.Wait()
	return cmp.Or(ctx.Err(), failure)
}
