package cli

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/limit"
	"github.com/admmsim/admmsim/internal/migrate"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/vary"
)

type limitCommand struct {
	searchCommand
	vary []string
}

func newLimitCommand() *cobra.Command {
	var c limitCommand
	cmd := &cobra.Command{
		Use:   "limit [FILE.yaml] --vary KEY=LO..HI",
		Short: "Find the most loss, delay, tau or beta that a method survives",
		Long: `Find the greatest value of one setting at which every seed still converges within --rounds.

It bisects, to half a per cent, and so takes it that the values that converge are one stretch.
KEY is a flag, or flag.parameter, as in a sweep.`,
		Example: `  admmsim limit --vary loss=0%..99% --rounds 1000
  admmsim limit --graph ring --agents 12 --problem average --algorithm mb-adm:mu=1 --vary algorithm.beta=0.1..2
  admmsim limit --algorithm async-admm --agents 8 --fault straggler:factor=50 --rounds 300 --vary scheduler.tau=1..100`,
		Args: cobra.MaximumNArgs(1),
		RunE: c.run,
	}
	c.flags = addExperimentFlags(cmd)
	cmd.Flags().StringArrayVar(&c.vary, "vary", nil, "the setting to search, and its range: `KEY=LO..HI`")
	c.addSearchFlags(cmd)
	return cmd
}

func (c *limitCommand) run(cmd *cobra.Command, args []string) error {
	if len(c.vary) != 1 {
		return usageErrorf("limit searches one setting: give --vary once, as in --vary loss=0..0.99")
	}
	e, seeds, err := c.load(cmd, args, "this varies only "+c.vary[0])
	if err != nil {
		return err
	}
	key, _, _ := strings.Cut(c.vary[0], "=")
	noteIfReplaced(cmd, vary.Key(key))
	options, finish := c.options(cmd)
	found, err := limit.Find(cmd.Context(), e, c.vary[0], seeds, options)
	finish()
	if err != nil {
		return err
	}
	return printResult(cmd, c.json, struct {
		Format int `json:"format"`
		*limit.Bisection
	}{migrate.Format, found}, describeLimit(found))
}

func describeLimit(l *limit.Bisection) string {
	rows := [][]string{{printable(l.Key), "status", "rounds", "seed"}}
	for _, p := range l.Probes {
		rows = append(rows, []string{p.Text, string(p.Status), strconv.Itoa(p.Rounds), strconv.FormatUint(p.Seed, 10)})
	}
	text := columns(rows) + "\n" + wrap(printable(limitVerdict(l)), "") + "\n"
	if l.FailsAt != nil {
		text += "\n" + printable(l.At(*l.FailsAt).Command) + "\n"
	}
	return text
}

func limitVerdict(l *limit.Bisection) string {
	seeds := phrase.Count(l.Seeds, "seed")
	if l.FailsAt == nil {
		return fmt.Sprintf("Over %s, it converges at %s=%s, the upper end of the range. Any limit lies above that.", seeds, l.Key, l.At(*l.Limit).Text)
	}
	failed := l.At(*l.FailsAt)
	verdict := fmt.Sprintf("Over %s, none of the %s tried converges.", seeds, phrase.Count(len(l.Probes), "value"))
	if l.Limit != nil {
		verdict = fmt.Sprintf("Over %s, the limit is %s=%s.", seeds, l.Key, l.At(*l.Limit).Text)
	}
	verdict += fmt.Sprintf(" At %s, seed %d ends %s", failed.Text, failed.Seed, failed.Status)
	switch failed.Status {
	case bench.Stopped:
		verdict += " above --tol"
	case bench.Unfinished:
		verdict += ", so more --rounds may move the limit"
	}
	return verdict + ". This repeats that run, and gives the cause:"
}
