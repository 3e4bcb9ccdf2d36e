package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/live"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/work"
)

// watch is the flags for watching a run or a sweep while it goes on.
type watch struct {
	listen       string
	allowedHosts []string
	pace, linger time.Duration
	server       *live.Server
}

func (w *watch) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&w.listen, "listen", "", "serve a live page and /metrics at `ADDR`, such as :9090 (on loopback)")
	cmd.Flags().StringSliceVar(&w.allowedHosts, "allow-host", nil, "on loopback, also show the live page under this host `NAME`; repeatable")
	cmd.Flags().DurationVar(&w.pace, "pace", 0, "make each round take at least this wall `TIME`, such as 20ms")
	cmd.Flags().DurationVar(&w.linger, "linger", 0, "keep serving for this `TIME` after the end, such as 1m")
	setHeading(cmd.Flags(), "Watching", "listen", "allow-host", "pace", "linger")
}

func (w *watch) check(cmd *cobra.Command, clock string) error {
	switch {
	case w.pace < 0 || w.linger < 0:
		return usageErrorf("--pace and --linger cannot be negative")
	case w.linger > 0 && w.listen == "":
		return usageErrorf("--linger keeps the server up, and there is none; add --listen :9090")
	case len(w.allowedHosts) > 0 && w.listen == "":
		return usageErrorf("--allow-host is for the live page, and there is none; add --listen :9090")
	case slices.ContainsFunc(w.allowedHosts, func(name string) bool { return name == "" || strings.ContainsAny(name, "/*@ ") }):
		return usageErrorf("--allow-host: expected the name of a host, such as lab.example.org, with no http:// and no wildcard")
	case w.pace > 0 && clock == "real":
		printNotes(cmd, "on the real clock the waits of --pace count as time, so they change the result")
	}
	return nil
}

// run starts any server, and returns the observers that the run needs.
func (w *watch) run(cmd *cobra.Command, setup *bench.Setup) ([]bench.Observer, error) {
	observers := []bench.Observer{pace(cmd.Context(), w.pace)}
	if err := w.check(cmd, setup.Experiment.Clock); err != nil || w.listen == "" {
		return observers, err
	}
	server, observer, err := live.ServeRun(w.listen, setup)
	return append(observers, observer), w.announce(cmd, server, err)
}

// sweep starts any server, and adds to the options what the sweep needs.
func (w *watch) sweep(cmd *cobra.Command, study sweep.Study, o *sweep.Options) error {
	if w.pace > 0 {
		o.Watch = func(work.Job) bench.Observer { return pace(cmd.Context(), w.pace) }
	}
	if err := w.check(cmd, study.Base.WithDefaults().Clock); err != nil || w.listen == "" {
		return err
	}
	server, err := live.ServeSweep(w.listen, study, o)
	return w.announce(cmd, server, err)
}

func (w *watch) announce(cmd *cobra.Command, server *live.Server, err error) error {
	if err != nil {
		return fmt.Errorf("--listen %s: %w", w.listen, err)
	}
	w.server = server
	server.AllowHosts(w.allowedHosts...)
	fmt.Fprintf(cmd.ErrOrStderr(), "live page at %s, metrics at %[1]smetrics\n", server.URL())
	return nil
}

// close stops any server, after lingering if the command has not failed.
func (w *watch) close(cmd *cobra.Command, failure error) error {
	if w.server == nil {
		return nil
	}
	if w.linger > 0 && failure == nil {
		fmt.Fprintf(cmd.ErrOrStderr(), "still serving for %s; Ctrl-C ends it\n", w.linger)
		wait(cmd.Context(), w.linger)
	}
	return w.server.Close()
}

// pace makes each round take at least so much wall time, so that a fast run can
// be watched. It stops waiting when ctx is cancelled. On the real clock the
// wait counts as time, and so changes the run.
func pace(ctx context.Context, round time.Duration) bench.Observer {
	if round <= 0 {
		return bench.Observer{}
	}
	var last time.Time
	var rounds int
	return bench.Observer{Round: func(p *bench.Progress) error {
		wait(ctx, time.Until(last.Add(time.Duration(p.Round-rounds)*round)))
		last, rounds = time.Now(), p.Round
		return nil
	}}
}

func wait(ctx context.Context, d time.Duration) {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
}
