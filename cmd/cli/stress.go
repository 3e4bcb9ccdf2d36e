package cli

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/bench/stress"
	"github.com/admmsim/admmsim/internal/phrase"
)

type stressCommand struct {
	options stress.Options
	json    bool
}

func newStressCommand() *cobra.Command {
	var c stressCommand
	cmd := &cobra.Command{
		Use:   "stress",
		Short: "Check the simulator itself on random experiments",
		Long: `Draw experiments from seeds, and check that the message counts add up, agents step only when their
scheduler allows, no message is older than tau, nothing hangs or leaks, and replay is identical.
Exact methods must recover from faults that end, and not diverge under those that last.

A violation comes with the command that repeats it, and makes the exit code 1.`,
		Example: `  admmsim stress --runs 10000
  admmsim stress --clock real --runs 50
  admmsim stress --algorithm push-sum --strict
  admmsim stress --algorithm mb-adm:on-loss=heal
  admmsim stress --scheduler async:bound=arrival`,
		Args: cobra.NoArgs,
		RunE: c.run,
	}
	flags, o := cmd.Flags(), &c.options
	flags.SortFlags = false
	flags.IntVar(&o.Runs, "runs", 200, "draw `N` experiments")
	flags.Uint64Var(&o.Seed, "seed", 1, "the first has the seed `N`, and the others count up from it")
	flags.StringVar(&o.Clock, "clock", "virtual", "the `CLOCK` to run on: virtual or real")
	flags.StringSliceVar(&o.Algorithms, "algorithm", nil, "draw only the methods with these `NAMES`, which may have parameters (default: all)")
	flags.StringVar(&o.Scheduler, "scheduler", "", "draw only the scheduler with this `NAME`, which may have parameters (default: all)")
	flags.StringVar(&o.Problem, "problem", "", "draw only the problem with this `NAME`, such as a plug-in's (default: the built-in ones)")
	flags.BoolVar(&o.Strict, "strict", false, "require exact methods to recover even from their known limits")
	flags.IntVar(&o.Workers, "workers", 0, "make `N` runs at a time (default: one a core, and four a core on the real clock)")
	flags.DurationVar(&o.Timeout, "timeout", 0, "the wall `TIME` after which a run counts as hung (default 2m)")
	flags.BoolVar(&c.json, "json", false, "print the summary as JSON")
	return cmd
}

func (c *stressCommand) run(cmd *cobra.Command, _ []string) error {
	c.options.Algorithms = rejoinParameters(c.options.Algorithms)
	bar := newBar(max(c.options.Runs, 1), "stress")
	// A bar that cannot be drawn is no reason to end a campaign.
	c.options.Progress = func(done int, found []stress.Violation) {
		for _, v := range found {
			if !c.json {
				_ = bar.Clear()
				fmt.Fprintf(cmd.OutOrStdout(), "seed %d, %s: %s\n  repeat: %s\n  the run alone: %s\n", v.Seed, v.Check, v.Detail, v.Command, v.Experiment.Command())
			}
		}
		_ = bar.Set(done)
	}
	summary, err := stress.Run(cmd.Context(), c.options)
	_ = bar.Finish()
	if err != nil && cmd.Context().Err() == nil {
		return err
	}
	switch err = printResult(cmd, c.json, summary, describeCampaign(summary)); {
	case err != nil:
		return err
	case cmd.Context().Err() != nil:
		printNotes(cmd, fmt.Sprintf("stopped after %s of %s", phrase.Grouped(summary.Runs), phrase.Count(c.options.Runs, "run")))
		return errInterrupted
	case len(summary.Violations) > 0:
		return fmt.Errorf("%s; the first repeats with: %s", phrase.Count(len(summary.Violations), "violation"), summary.Violations[0].Command)
	}
	return nil
}

// rejoinParameters undoes the flag's splitting at a comma that stands between two parameters.
func rejoinParameters(pieces []string) (choices []string) {
	for _, piece := range pieces {
		name, _, _ := strings.Cut(piece, ":")
		if last := len(choices) - 1; last >= 0 && strings.Contains(name, "=") {
			choices[last] += "," + piece
		} else {
			choices = append(choices, piece)
		}
	}
	return choices
}

func describeCampaign(s *stress.Summary) string {
	return fmt.Sprintf("%s, %s: %s\n\nended\n%s\nchecks passed\n%s\n",
		phrase.Count(s.Runs, "run"), phrase.Count(int(s.Packets), "packet"), phrase.Count(len(s.Violations), "violation"),
		tallies(s.Statuses), tallies(s.Passed))
}

func tallies[Name ~string](counts map[Name]int) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprint(name, " ", phrase.Grouped(counts[name])))
	}
	return wrap(strings.Join(parts, ", "), "  ")
}
