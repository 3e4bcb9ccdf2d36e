package cli

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/bench/reproduce"
)

func newReproduceCommand() *cobra.Command {
	var flags reproduceFlags
	var names []string
	long := "Repeat a paper's experiments, and judge each of its claims by the runs. With no NAME, do all of these:\n"
	for _, study := range reproduce.Studies() {
		names = append(names, study.Name)
		long += fmt.Sprintf("\n  %-12s %s", study.Name, study.Title)
	}
	cmd := &cobra.Command{
		Use:   "reproduce [NAME]",
		Short: "Draw a paper's figures, and give a verdict on each of its claims",
		Long:  long,
		Example: `  admmsim reproduce --out papers/
  admmsim reproduce mota --full --out papers/
  admmsim reproduce power-flow --data case118.m --out papers/
  admmsim reproduce loss --json`,
		Args: cobra.MaximumNArgs(1), ValidArgs: names,
		RunE: flags.run,
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&flags.out, "out", "", "write each study's report.html, figures, claims.json and runs.csv to `DIR`/NAME")
	cmd.Flags().BoolVar(&flags.Full, "full", false, "use the papers' sizes, and more draws")
	cmd.Flags().StringVar(&flags.Data, "data", "", "for power-flow: run on the MATPOWER case in `FILE` (default: generated grids)")
	cmd.Flags().IntVar(&flags.Areas, "areas", 0, "for power-flow: split the grid into `N` areas (default: the case's own, or 4 for a generated grid)")
	cmd.Flags().IntVar(&flags.Workers, "workers", 0, "make `N` runs at a time (default: one a core)")
	cmd.Flags().BoolVar(&flags.asJSON, "json", false, "print the claims as JSON: an array with an object for each study")
	return cmd
}

type reproduceFlags struct {
	reproduce.Options
	out    string
	asJSON bool
}

func (f *reproduceFlags) run(cmd *cobra.Command, names []string) error {
	studies := reproduce.Studies()
	if len(names) > 0 {
		study, err := reproduce.Find(names[0])
		if err != nil {
			return err
		}
		studies = []reproduce.Study{study}
	}
	if (f.Data != "" || f.Areas != 0) && (len(studies) != 1 || !studies[0].TakesGrid()) {
		return usageErrorf("--data and --areas are for admmsim reproduce power-flow")
	}
	if f.Workers < 0 {
		return usageErrorf("--workers %d: must be at least 1", f.Workers)
	}
	for i := 0; i < len(studies) && f.out != ""; i++ { // before the work, not after it
		if err := reproduce.CheckFolder(filepath.Join(f.out, studies[i].Name)); err != nil {
			return usageErrorf("--out %s: %w", f.out, err)
		}
	}
	all := []*reproduce.Findings{}
	for _, study := range studies {
		found, err := f.runStudy(cmd, study)
		if err != nil && cmd.Context().Err() != nil {
			printNotes(cmd, fmt.Sprintf("stopped during %s, of which nothing is kept; \"admmsim reproduce %[1]s\" does that study alone", study.Name))
			break
		} else if err != nil {
			return err
		}
		all = append(all, found)
	}
	if f.asJSON {
		if err := printJSON(cmd.OutOrStdout(), all); err != nil {
			return err
		}
	}
	if len(all) < len(studies) {
		return errInterrupted
	}
	return nil
}

func (f *reproduceFlags) runStudy(cmd *cobra.Command, study reproduce.Study) (*reproduce.Findings, error) {
	bar := newBar(-1, study.Name)
	f.Progress = func() { _ = bar.Add(1) } // a bar that cannot be drawn is no reason to stop
	found, err := study.Run(cmd.Context(), f.Options)
	_ = bar.Finish()
	if err != nil {
		return nil, err
	}
	var b strings.Builder
	fmt.Fprintln(&b, found.Title)
	for _, group := range found.Groups() {
		writeClaims(&b, group)
	}
	if f.out != "" {
		dir := filepath.Join(f.out, study.Name)
		if err := found.Save(dir); err != nil {
			return nil, err
		}
		fmt.Fprintf(&b, "  Figures and tables: %s\n", printable(filepath.Join(dir, "report.html")))
	}
	if !f.asJSON {
		_, err = io.WriteString(cmd.OutOrStdout(), b.String()+"\n")
	}
	if f.out != "" && errors.Is(err, syscall.EPIPE) {
		return found, nil // nobody reads on, but the other studies are still to be saved
	}
	return found, err
}

func writeClaims(b *strings.Builder, group reproduce.Group) {
	const indent = "                 "
	fmt.Fprintf(b, "%s: %d of %d claims hold\n", group.Title, group.Held(), len(group.Claims))
	for _, c := range group.Claims {
		fmt.Fprintf(b, "  %-13s  %s\n%s\n%s\n", c.Verdict(), c.Statement, wrap("claimed: "+c.Claimed, indent), wrap("measured: "+c.Measured, indent))
		if c.Reason != "" {
			fmt.Fprintln(b, wrap("reason: "+c.Reason, indent))
		}
	}
}
