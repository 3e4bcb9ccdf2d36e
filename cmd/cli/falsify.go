package cli

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/falsify"
	"github.com/admmsim/admmsim/internal/build"
	"github.com/admmsim/admmsim/internal/migrate"
	"github.com/admmsim/admmsim/internal/output"
	"github.com/admmsim/admmsim/internal/phrase"
)

type falsifyCommand struct {
	flags   experimentFlags
	options falsify.Options
	dir     string
	json    bool
}

func newFalsifyCommand() *cobra.Command {
	var c falsifyCommand
	cmd := &cobra.Command{
		Use:   "falsify [FILE.yaml] --out DIR",
		Short: "Search for a repeating pattern of losses that breaks a method",
		Long: `Search for a short repeating pattern of losses under which the method diverges, freezes or ends biased,
and shrink it to a few lines that --loss script:file=,period= replays.

Every link delivers at least once a period. Finding nothing is no proof. The exit code is 0 either way.`,
		Example: `  admmsim falsify --algorithm mb-adm:on-loss=heal --graph ring --agents 30 --out broken`,
		Args:    cobra.MaximumNArgs(1),
		RunE:    c.run,
	}
	c.flags = addExperimentFlags(cmd)
	cmd.Flags().StringVar(&c.dir, "out", "", "write losses.csv, which has the pattern, and finding.json to `DIR`")
	cmd.Flags().IntVar(&c.options.Tries, "tries", 400, "try at most `N` patterns")
	cmd.Flags().IntVar(&c.options.MaxPeriod, "period", 4, "try periods of up to `N` rounds")
	cmd.Flags().IntVar(&c.options.Workers, "workers", 0, "make `N` runs at a time (default: one a core)")
	cmd.Flags().BoolVar(&c.json, "json", false, "print the finding as JSON")
	return cmd
}

func (c *falsifyCommand) run(cmd *cobra.Command, args []string) error {
	file, err := c.flags.load(args)
	if err != nil {
		return err
	}
	if err := c.checkFlags(cmd); err != nil {
		return err
	}
	var inputs []string
	file.Experiment.WithPaths(func(path string) string {
		inputs = append(inputs, path)
		return path
	})
	folder, err := output.Open(c.dir, findingFiles, inputs...) // before the search, so that a bad one costs no time
	if err != nil {
		return usageErrorf("--out %s: %w", c.dir, err)
	}
	defer folder.Close()
	if len(file.Vary) > 0 || file.Seeds > 0 {
		printNotes(cmd, args[0]+" describes a sweep; this searches on one seed, with nothing varied")
	}
	bar := newBar(-1, "runs") // a bar that cannot be drawn is no reason to stop
	c.options.Note = func(line string) { printNotes(cmd, line) }
	c.options.Progress = func(runs int) { _ = bar.Add(runs) }
	finding, err := promptly(cmd.Context(), nil, func() (*falsify.Finding, error) {
		return falsify.Search(cmd.Context(), file.Experiment.Absolute(), c.options)
	})
	_ = bar.Finish()
	if err != nil {
		return err
	}
	stored := storedFinding{Format: migrate.Format, Summary: findingVerdict(finding), Finding: finding}
	if finding.Found {
		if err := stored.save(folder); err != nil {
			return err
		}
	} else if _, err := os.Stat(c.options.File); err == nil {
		printNotes(cmd, c.options.File+" is not from this search, and is left as it was")
	}
	return printResult(cmd, c.json, stored, describeFinding(finding, c.options.File))
}

const findingName, scriptName = "finding.json", "losses.csv"

// A script is known by its digest in the finding, as one that the user wrote looks the same.
var findingFiles = []output.Kind{
	{Name: findingName, Ours: output.Begins(`\{\s*"format": \d+,\s*"summary": "Found: `)},
	{Name: scriptName, Ours: func(path string) bool {
		script, err := os.ReadFile(path)
		return err == nil && output.Mentions(filepath.Join(filepath.Dir(path), findingName), build.Sum(script))
	}},
}

type storedFinding struct {
	Format  int    `json:"format"`
	Summary string `json:"summary"`
	*falsify.Finding
	ScriptDigest string `json:"script_digest,omitempty"`
}

func (f *storedFinding) save(folder *output.Folder) error {
	f.ScriptDigest = build.Sum(f.Script)
	file, err := folder.Create(findingName)
	if err != nil {
		return err
	}
	if err := cmp.Or(printJSON(file, f), folder.Write(scriptName, f.Script)); err != nil {
		return err
	}
	return folder.Commit()
}

func (c *falsifyCommand) checkFlags(cmd *cobra.Command) (err error) {
	if err := requireCounts(cmd, "tries", "period", "workers"); err != nil {
		return err
	}
	if c.dir == "" {
		return usageErrorf("falsify writes the pattern that it finds to a folder; add --out DIR")
	}
	c.options.File, err = filepath.Abs(filepath.Join(c.dir, scriptName))
	return err
}

func describeFinding(f *falsify.Finding, path string) string {
	const shownLosses = 20
	text := wrap(findingVerdict(f), "") + "\n"
	if !f.Found {
		return text
	}
	text += "\n" + printable(path) + "\n"
	if f.Losses <= shownLosses {
		for line := range strings.Lines(string(f.Script)) {
			text += "  " + printable(strings.TrimSuffix(line, "\n")) + "\n"
		}
	}
	return text + "\n" + printable(f.Command) + "\n"
}

func findingVerdict(f *falsify.Finding) string {
	switch {
	case f.Without == bench.Diverged:
		return "The experiment diverges as it is, so no pattern can be blamed, and none was tried."
	case f.Tried == 0:
		return "The network has no links, so no message can be lost, and no pattern was tried."
	case !f.Found:
		return nothingFound(f)
	}
	outcome := fmt.Sprintf("diverges within %s", phrase.Count(f.Rounds, "round"))
	switch f.Status {
	case bench.Biased:
		outcome = "settles on a wrong answer"
	case bench.Stopped:
		outcome = "stops above --tol"
	case bench.Unfinished:
		outcome = "freezes: its error stands still"
	}
	verdict := fmt.Sprintf("Found: with %s lost in every %d rounds, the method %s.", phrase.Count(f.Losses, "message"), f.Period, outcome)
	if !f.Minimal {
		verdict += " Shrinking was cut short, so fewer may do."
	}
	return verdict
}

func nothingFound(f *falsify.Finding) string {
	failure, verdict := "diverge, freeze or end biased", ""
	if !f.WithinTol {
		failure = "diverge"
		verdict = fmt.Sprintf("The experiment ends %s as it is, so only divergence was searched for. ", f.Without)
	}
	verdict += fmt.Sprintf("Nothing found: none of %s, with periods of up to %d rounds, made the method %s. ",
		phrase.Count(f.Tried, "pattern"), f.MaxPeriod, failure)
	if f.Unfinished > 0 {
		verdict += fmt.Sprintf("Under %d of them the rounds ran out before there was a verdict. ", f.Unfinished)
	}
	return verdict + "That is no proof: it holds for these patterns, on this graph and data, with these parameters. --tries and --period search further."
}
