package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/bench"
)

type runCommand struct {
	nats            natsFlags
	flags           experimentFlags
	json, estimates bool
	outputs         outputs
	watch           watch
}

func newRunCommand() *cobra.Command {
	var c runCommand
	cmd := &cobra.Command{
		Use:   "run [FILE.yaml]",
		Short: "Run one experiment",
		Long: `Run one experiment, and say what happened.

A choice is written name or name:key=value,key=value; "admmsim list" has them all.
FILE holds the same settings in YAML, and flags win over it. A result.json serves too.`,
		Example: `  admmsim run --loss 20%
  admmsim run --graph network.gml --data table.csv --target quality --loss 20%
  admmsim run --algorithm async-admm --agents 16 --scheduler async:S=4,tau=8 --delay exp:mean=5ms
  admmsim run --graph ring --loss burst:rate=0.2,length=5 --out results/`,
		Args: cobra.MaximumNArgs(1),
		RunE: c.run,
	}
	c.flags = addExperimentFlags(cmd)
	cmd.Flags().BoolVar(&c.json, "json", false, "print the result as JSON")
	cmd.Flags().BoolVar(&c.estimates, "estimates", false, "include every agent's estimate")
	c.outputs.addFlags(cmd)
	c.watch.addFlags(cmd)
	c.nats.addToSubmitter(cmd)
	return cmd
}

func (c *runCommand) run(cmd *cobra.Command, args []string) (err error) {
	file, err := c.flags.load(args)
	if err != nil {
		return err
	}
	if len(file.Vary) > 0 || file.Seeds > 0 {
		printNotes(cmd, args[0]+" describes a sweep; this is one run, with nothing varied")
	}
	var engine bench.Engine
	setup, err := promptly(cmd.Context(), nil, func() (setup *bench.Setup, err error) {
		setup, engine, err = c.nats.prepare(file.ToRun(), c.outputs.readInput)
		return setup, err
	})
	if err := cmp.Or(err, cmd.Context().Err()); err != nil {
		return err
	}
	printNotes(cmd, setup.Notes...)

	watchers, err := c.watch.run(cmd, setup)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, c.watch.close(cmd, err)) }()
	defer c.outputs.close()
	observers, err := c.outputs.open(setup)
	if err != nil {
		return err
	}
	var begun atomic.Bool
	begun.Store(c.nats.options.URL != "") // the workers must be told of Ctrl-C
	observers = slices.Concat(observers, watchers, []bench.Observer{showProgress(setup.Experiment.Rounds), {Round: func(*bench.Progress) error {
		begun.Store(true)
		return nil
	}}})

	// If only an observer failed there is still a result, and it is shown.
	result, err := promptly(cmd.Context(), &begun, func() (*bench.Result, error) { return setup.RunOn(cmd.Context(), engine, observers...) })
	if result == nil {
		return err
	}
	difference := file.Compare(result)
	shown := *result
	if !c.estimates {
		shown.Estimates = nil
	}
	if err == nil { // or else a file may be short
		err = c.outputs.save(cmd, result, &shown)
	}
	if difference != "" {
		printNotes(cmd, difference)
	}
	err = cmp.Or(err, c.show(cmd, setup, &shown, describeAreas(setup, result)))
	if err == nil && result.Status == bench.Interrupted {
		return errInterrupted
	}
	return err
}

func (c *runCommand) show(cmd *cobra.Command, setup *bench.Setup, result *bench.Result, areas string) error {
	if c.json {
		return printJSON(cmd.OutOrStdout(), result)
	}
	_, err := fmt.Fprint(cmd.OutOrStdout(), summarize(setup, result), areas)
	return err
}
