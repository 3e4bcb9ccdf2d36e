package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/work"
)

// effortFlags are those of the commands that make many runs.
type effortFlags struct{ seeds, workers int }

func (f *effortFlags) add(cmd *cobra.Command, seedsHelp string) {
	cmd.Flags().IntVar(&f.seeds, "seeds", 0, "`N` "+seedsHelp)
	cmd.Flags().IntVar(&f.workers, "workers", 0, "make `N` runs at a time (default: one a core)")
}

// seedsOr checks the flags, and lets --seeds win over a file's number.
func (f *effortFlags) seedsOr(cmd *cobra.Command, fromFile int) (int, error) {
	return cmp.Or(f.seeds, fromFile), requireCounts(cmd, "workers", "seeds")
}

// requireCounts refuses a number below 1 in any of these flags.
func requireCounts(cmd *cobra.Command, names ...string) error {
	for _, name := range names {
		value, err := cmd.Flags().GetInt(name)
		if err != nil {
			return err
		}
		if value < 1 && cmd.Flags().Changed(name) {
			return usageErrorf("--%s %d: must be at least 1", name, value)
		}
	}
	return nil
}

// searchCommand is what tune and limit share: each tries values of one experiment over some seeds.
type searchCommand struct {
	flags  experimentFlags
	effort effortFlags
	json   bool
	file   bench.File // once it is loaded
}

func (c *searchCommand) addSearchFlags(cmd *cobra.Command) {
	c.effort.add(cmd, "runs for each value, with seeds counting up from --seed (default 5)")
	cmd.Flags().BoolVar(&c.json, "json", false, "print the search as JSON")
}

// load reads the experiment and its seeds. It says what the command does instead, if that is a sweep's.
func (c *searchCommand) load(cmd *cobra.Command, args []string, instead string) (e bench.Experiment, seeds int, err error) {
	file, err := c.flags.load(args)
	if err != nil {
		return e, 0, err
	}
	if len(file.Vary) > 0 {
		printNotes(cmd, args[0]+" describes a sweep; "+instead)
	}
	c.file = file
	seeds, err = c.effort.seedsOr(cmd, file.Seeds)
	return file.Experiment, seeds, err
}

// options starts a bar, which finish takes away. A bar that cannot be drawn is no reason to stop.
func (c *searchCommand) options(cmd *cobra.Command) (o work.SearchOptions, finish func()) {
	bar := newBar(-1, "values tried")
	o.Workers = c.effort.workers
	o.Note = func(line string) { printNotes(cmd, line) }
	o.Progress = func() { _ = bar.Add(1) }
	return o, func() { _ = bar.Finish() }
}
