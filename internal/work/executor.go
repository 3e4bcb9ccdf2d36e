package work

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"sync"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/parallel"
)

// Executor does jobs, here or elsewhere, and returns when all are done. Their
// inputs are in files, under the names that their experiments use. It calls
// done for each row, one at a time and in any order, and stops with any error
// that done returns. A repeat of a row is ignored.
//
// studyID is the same whenever the same study is resumed, though jobs then
// holds only what is left. A tuned study calls the Executor twice: first for
// the searches, with "-tune" after its ID.
type Executor func(ctx context.Context, studyID string, jobs []Job, files map[string][]byte, done func(Row) error) error

// Local is the Executor that uses this machine's cores.
func Local(workers int, watch func(Job) bench.Observer) Executor {
	return func(ctx context.Context, _ string, jobs []Job, files map[string][]byte, done func(Row) error) error {
		ctx, cancel := context.WithCancelCause(ctx)
		defer cancel(nil)
		var oneAtATime sync.Mutex
		err := parallel.Each(ctx, workers, len(jobs), func(i int) error {
			job := jobs[i]
			job.workers = parallel.Cores(workers) / len(jobs)
			row, err := runWatched(ctx, job, files, watch)
			if err != nil {
				cancel(fmt.Errorf("the run of %s: %w", strings.Join(job.Experiment.Flags(), " "), err))
				return nil
			}
			oneAtATime.Lock()
			defer oneAtATime.Unlock()
			if err := done(row); err != nil {
				cancel(err)
			}
			return nil
		})
		return cmp.Or(context.Cause(ctx), err) // the first failure cancelled the other runs
	}
}

func runWatched(ctx context.Context, job Job, files map[string][]byte, watch func(Job) bench.Observer) (Row, error) {
	if watch == nil || job.TuneSeeds != 0 {
		return job.Run(ctx, readerOf(files))
	}
	var observer bench.Observer
	err := contain.Call("Options.Watch", func() error {
		observer = watch(job)
		return nil
	})
	if err != nil {
		return Row{}, err
	}
	return job.Run(ctx, readerOf(files), observer)
}

// readerOf reads from files and from nowhere else.
func readerOf(files map[string][]byte) func(string) ([]byte, error) {
	return func(name string) ([]byte, error) {
		if raw, ok := files[name]; ok {
			return raw, nil
		}
		return nil, fmt.Errorf("%s is not among the study's input files", name)
	}
}
