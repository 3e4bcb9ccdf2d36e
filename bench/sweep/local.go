package sweep

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"strings"
	"sync"

	"github.com/admmsim/admmsim/bench"
)

// local is the Executor that uses this machine's cores.
func local(workers int, watch func(Job) bench.Observer) Executor {
	return func(ctx context.Context, _ string, jobs []Job, files map[string][]byte, done func(Row) error) error {
		ctx, cancel := context.WithCancelCause(ctx)
		defer cancel(nil)
		var mu sync.Mutex
		_ = forEach(ctx, workers, len(jobs), func(i int) error { // the first cause is what matters
			job := jobs[i]
			job.workers = cores(workers) / len(jobs)
			var observers []bench.Observer
			if watch != nil && job.TuneSeeds == 0 {
				observers = append(observers, watch(job))
			}
			row, err := job.Run(ctx, readerOf(files), observers...)
			if err != nil {
				cancel(fmt.Errorf("the run of %s: %w", strings.Join(job.Experiment.Flags(), " "), err))
				return nil
			}
			mu.Lock()
			defer mu.Unlock()
			if err := done(row); err != nil {
				cancel(err)
			}
			return nil
		})
		return context.Cause(ctx)
	}
}

func cores(workers int) int { return cmp.Or(max(workers, 0), runtime.GOMAXPROCS(0)) }

// forEach calls do for 0 to n − 1, several at a time, and starts no more after
// a failure. Its error is that of the lowest index, whatever the timing.
func forEach(ctx context.Context, workers, n int, do func(i int) error) error {
	var (
		mu       sync.Mutex
		next     int
		failedAt = n
		failure  error
		wg       sync.WaitGroup
	)
	for range min(cores(workers), n) {
		wg.Go(func() {
			mu.Lock()
			defer mu.Unlock()
			for next < failedAt && ctx.Err() == nil {
				i := next
				next++
				mu.Unlock()
				err := do(i)
				mu.Lock()
				if err != nil && i < failedAt {
					failedAt, failure = i, err
				}
			}
		})
	}
	wg.Wait()
	return cmp.Or(ctx.Err(), failure)
}
