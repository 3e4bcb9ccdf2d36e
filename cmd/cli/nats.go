package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/cluster"
	"github.com/admmsim/admmsim/internal/work"
)

// natsFlags says how to reach the workers' server.
type natsFlags struct {
	cmd     *cobra.Command
	set     *pflag.FlagSet
	options cluster.Options
}

// add gives a command the flags that workers and submitters share.
func (f *natsFlags) add(cmd *cobra.Command, help string) {
	o := &f.options
	f.cmd, f.set = cmd, pflag.NewFlagSet("nats", pflag.ContinueOnError)
	f.set.SortFlags = false
	f.set.StringVar(&o.URL, "nats", "", help)
	o.Credentials.AddFlags(f.set)
	f.set.DurationVar(&o.Patience, "nats-patience", cluster.DefaultPatience, "the `TIME` that a worker or the server may take to answer")
	f.set.DurationVar(&o.Grace, "nats-grace", cluster.DefaultGrace, "the `TIME` for which a sweep outlives its submitter or the server")
	cmd.Flags().AddFlagSet(f.set)
}

func (f *natsFlags) addToSubmitter(cmd *cobra.Command) {
	f.add(cmd, "use the workers of the NATS server at `URL`")
	f.set.IntVar(&f.options.Workers, "nats-workers", 0, "wait for `N` workers; a run uses just those (default: all that answer)")
	f.set.BoolVar(&f.options.MixedBuilds, "nats-mixed-builds", false, "also use workers of another build or kind of processor, and record them")
	f.set.VisitAll(func(flag *pflag.Flag) { setHeading(f.set, "Several machines", flag.Name) })
	cmd.Flags().AddFlagSet(f.set)
}

// wanted reports whether --nats was given, and refuses its flags without it.
func (f *natsFlags) wanted() (bool, error) {
	if f.set.Changed("nats") {
		return true, nil
	}
	var stray []string
	f.set.VisitAll(func(flag *pflag.Flag) {
		if flag.Changed {
			stray = append(stray, "--"+flag.Name)
		}
	})
	if stray != nil {
		return false, usageErrorf("%s: of no use without --nats URL", strings.Join(stray, ", "))
	}
	return false, nil
}

func (f *natsFlags) connect(ctx context.Context, note func(string)) (*cluster.Cluster, error) {
	o := f.options
	o.Credentials.FillFromEnvironment()
	o.Note = note
	return cluster.Connect(ctx, o)
}

func (f *natsFlags) note(line string) { printNotes(f.cmd, line) }

// prepare returns an experiment's set-up, and the engine that runs it on the
// workers, which is nil without --nats.
func (f *natsFlags) prepare(e bench.Experiment, readFile func(string) ([]byte, error)) (*bench.Setup, bench.Engine, error) {
	wanted, err := f.wanted()
	if err != nil {
		return nil, nil, err
	}
	if !wanted {
		setup, err := bench.Prepare(e, readFile)
		return setup, nil, err
	}
	spread, err := cluster.Prepare(e, readFile)
	if err != nil {
		return nil, nil, err
	}
	return spread.Setup, func(ctx context.Context, cfg actor.Config) (*actor.Outcome, error) {
		c, err := f.connect(ctx, f.note)
		if err != nil {
			return nil, err
		}
		defer c.Close()
		return c.Engine(spread)(ctx, cfg)
	}, nil
}

// executor returns nil, which means this machine, without --nats. It connects
// only once the study has been checked and has jobs left.
func (f *natsFlags) executor() (work.Executor, error) {
	if wanted, err := f.wanted(); !wanted {
		return nil, err
	}
	return func(ctx context.Context, id string, jobs []work.Job, files map[string][]byte, done func(work.Row) error) error {
		c, err := f.connect(ctx, f.note)
		if err != nil {
			return err
		}
		defer c.Close()
		return c.Execute(ctx, id, jobs, files, done)
	}, nil
}
