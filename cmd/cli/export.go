package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/internal/export"
)

func newExportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export [FILE.yaml] --out DIR",
		Short: "Write the graph, the data as dealt and the optimum, for other code to solve",
		Long: `Write an experiment's problem as plain files, in the coordinates that the agents work in: graph.csv,
data.csv with an agent column, optimum.csv, and problem.json, which states the objective with its
penalty and names the intercept. Nothing is run.`,
		Example: `  admmsim export --graph grid --problem lasso --seed 7 --out problem
  admmsim export one/result.json --out problem`,
		Args: cobra.MaximumNArgs(1),
	}
	flags := addExperimentFlags(cmd)
	out := cmd.Flags().String("out", "", "write the files to `DIR`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *out == "" {
			return usageErrorf("export needs --out DIR, such as --out problem")
		}
		file, err := flags.load(args)
		if err != nil {
			return err
		}
		if len(file.Vary) > 0 || file.Seeds > 1 {
			printNotes(cmd, args[0]+" describes a sweep; this exports it at one seed, with nothing varied")
		}
		summary, err := export.Save(*out, file.Experiment)
		if err != nil {
			return err
		}
		printNotes(cmd, summary.Notes...)
		said := "wrote " + printable(strings.Join(summary.Files, ", ")) + "\n"
		if summary.Command != "" {
			said += "the same run, on these files:\n  " + printable(summary.Command) + "\n"
		}
		_, err = fmt.Fprint(cmd.OutOrStdout(), said)
		return err
	}
	return cmd
}
