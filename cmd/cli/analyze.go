package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/theory"
)

func newAnalyzeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "analyze [FILE.yaml]",
		Short: "Describe the graph and what theory predicts, without running",
		Long: `Describe an experiment's graph, connected or not, the default parameters and why they are so,
the stable range of beta, the exact rate on averaging, the rounds under independent loss, and the bound of Shi et al.

In the JSON:
  algebraic_connectivity, signless_laplacian_max, normalized_laplacian_max
      λ₂(D − A), λmax(D + A) and ν; on a large graph they are estimates, and spectrum_exact is false
  colors       how many the color scheduler finds
  stable_beta  the stable bound on beta at this mu
  averaging    the settings that rate is for, with the defaults of --problem average;
               above its beta_limit that run diverges, and rate is above 1
  shi          each round multiplies c‖z − z*‖² + ‖β − β*‖²/c by factor = 1/(1 + delta) or less, where z
               and β are the arcs' averages and multipliers; compare an error's rate with its square root
  omitted      why each part that is null is left out

Above 100,000 agents or 2,000,000 edges only the graph is read, and the other settings are not checked.`,
		Example: `  admmsim analyze --graph network.gml
  admmsim analyze --graph ring --agents 20 --problem average --algorithm mb-adm:mu=1,beta=0.9 --json`,
		Args: cobra.MaximumNArgs(1),
	}
	flags := addExperimentFlags(cmd)
	asJSON := cmd.Flags().Bool("json", false, "print the analysis as JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		file, err := flags.load(args)
		if err != nil {
			return err
		}
		if len(file.Vary) > 0 {
			printNotes(cmd, args[0]+" describes a sweep; this analyses it with nothing varied")
		}
		analysis, err := analyze(cmd.Context(), file.Experiment)
		if err != nil {
			return err
		}
		printNotes(cmd, analysis.Notes...)
		if *asJSON {
			return printJSON(cmd.OutOrStdout(), analysis)
		}
		_, err = fmt.Fprint(cmd.OutOrStdout(), describeAnalysis(analysis))
		return err
	}
	return cmd
}

// analyze lets Ctrl-C end the command at once, as the linear algebra cannot be stopped.
func analyze(ctx context.Context, e bench.Experiment) (*theory.Analysis, error) {
	var analysis *theory.Analysis
	done := make(chan error, 1)
	go func() {
		var err error
		analysis, err = theory.Analyze(e, nil)
		done <- err
	}()
	select {
	case err := <-done:
		return analysis, err
	case <-ctx.Done():
		return nil, errInterrupted
	}
}

func describeAnalysis(a *theory.Analysis) string {
	var sections []string
	for title, lines := range a.Outline() {
		if len(lines[0]) == 1 {
			sections = append(sections, title+"\n"+wrap(printable(lines[0][0]), "  ")+"\n")
			continue
		}
		for i, line := range lines {
			lines[i] = []string{"  " + roundParameters(line[0]), roundParameters(line[1])}
		}
		sections = append(sections, title+"\n"+columns(lines))
	}
	return strings.Join(sections, "\n")
}
