package cli

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/internal/contain"
	"github.com/admmsim/admmsim/internal/work"
)

// Reading a large file or solving for its optimum cannot be interrupted. Such a set-up has
// nothing to save, so after Ctrl-C the command leaves it behind, to end with the process.

// grace is how long work has to notice Ctrl-C by itself.
const grace = 300 * time.Millisecond

// promptly returns what f does, or the context's error if f is slow to notice that it has
// ended. Once worthWaiting is set, f has all the time that it needs. That may be nil.
func promptly[T any](ctx context.Context, worthWaiting *atomic.Bool, f func() (T, error)) (T, error) {
	var value, none T
	done := make(chan error, 1)
	go func() {
		done <- contain.Call("the command", func() (err error) {
			value, err = f()
			return err
		})
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return value, err
	case <-time.After(grace):
	}
	if worthWaiting == nil || !worthWaiting.Load() {
		return none, ctx.Err()
	}
	err := <-done
	return value, err
}

// stopPromptly is for a command that has nothing to save or to tidy after Ctrl-C.
func stopPromptly(cmd *cobra.Command) *cobra.Command {
	run := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		_, err := promptly(cmd.Context(), nil, func() (struct{}, error) { return struct{}{}, run(cmd, args) })
		return err
	}
	return cmd
}

// promptExecutor leaves behind the jobs that are still being set up.
func promptExecutor(execute work.Executor) work.Executor {
	return func(ctx context.Context, id string, jobs []work.Job, files map[string][]byte, done func(work.Row) error) error {
		var mu sync.Mutex
		returned := false
		_, err := promptly(ctx, nil, func() (struct{}, error) {
			return struct{}{}, execute(ctx, id, jobs, files, func(row work.Row) error {
				mu.Lock()
				defer mu.Unlock()
				if returned {
					return ctx.Err()
				}
				return done(row)
			})
		})
		mu.Lock()
		defer mu.Unlock()
		returned = true
		return err
	}
}
