package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/internal/migrate"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/work"
)

type tuneCommand struct {
	searchCommand
	over []string
}

func addOverFlag(cmd *cobra.Command, keys *[]string) {
	cmd.Flags().StringSliceVar(keys, "over", nil, "tune these `KEYS` together, such as scheduler.S,scheduler.tau or penalty,algorithm.alpha (default: those that the method marks)")
}

// overOr checks the flag, and lets it win over a file's keys.
func overOr(cmd *cobra.Command, keys, fromFile []string) ([]string, error) {
	if !cmd.Flags().Changed("over") {
		return fromFile, nil
	}
	if len(keys) == 0 || slices.Contains(keys, "") {
		return nil, usageErrorf("--over: a key is missing; give a list such as scheduler.S,scheduler.tau")
	}
	return keys, nil
}

func newTuneCommand() *cobra.Command {
	var c tuneCommand
	cmd := &cobra.Command{
		Use:   "tune [FILE.yaml]",
		Short: "Find the parameters that converge soonest",
		Long: `Search for the penalty that converges soonest under the given faults, and print the flags to use.
A method may mark further parameters, which are searched with it unless you fix them.
With --over it searches any numeric parameters of the method and of the scheduler.

The best value converges for the most seeds, and then in the fewest rounds at the median.
Under async and free it goes by simulated time, as the rounds are only the fastest agent's.
If you fix MB-ADM's beta, its ratio to mu is kept.`,
		Example: `  admmsim tune --loss 20%
  admmsim tune --algorithm d-admm --graph grid --seeds 10
  admmsim tune --algorithm async-admm --fault straggler --over scheduler.S,scheduler.tau`,
		Args: cobra.MaximumNArgs(1),
		RunE: c.run,
	}
	c.flags = addExperimentFlags(cmd)
	addOverFlag(cmd, &c.over)
	c.addSearchFlags(cmd)
	return cmd
}

func (c *tuneCommand) run(cmd *cobra.Command, args []string) error {
	e, seeds, err := c.load(cmd, args, "this tunes it with nothing varied, and sweep --tune tunes each point")
	if err != nil {
		return err
	}
	over, err := overOr(cmd, c.over, c.file.Over)
	if err != nil {
		return err
	}
	options, finish := c.options(cmd)
	tuning, err := work.Tune(cmd.Context(), e, seeds, options, over...)
	finish()
	if err != nil {
		return err
	}
	return printResult(cmd, c.json, struct {
		Format int      `json:"format"`
		Flag   string   `json:"flag"`
		Flags  []string `json:"flags"`
		*work.Tuning
	}{migrate.Format, tuning.Flag(), tuning.Flags(), tuning}, describeTuning(tuning))
}

// describeTuning ends with the flag, on a line of its own.
func describeTuning(t *work.Tuning) string {
	cost, format := "rounds", roundsFormat
	if t.ByTime {
		cost, format = "sim time", secondsFormat
	}
	useless := t.Best.Converged == 0 && !(t.Best.Error.Median < 1)
	relaxed := t.Given.Relaxed > 0
	var head []string
	for _, p := range t.Values(t.Best) {
		head = append(head, p.Key)
	}
	rows := [][]string{append(head, "converged", cost, "(quartiles)", "error", "")}
	for _, trial := range t.Trials {
		var values []string
		for _, p := range t.Values(trial) {
			values = append(values, p.Value)
		}
		remark := ""
		if trial.Abandoned {
			rows = append(rows, append(values, "", "", "", "", "given up"))
			continue
		}
		if trial.Choices() == t.Best.Choices() && !useless {
			remark = "best"
		}
		if trial.Relaxed > 0 {
			relaxed = true
			remark = strings.TrimSuffix(fmt.Sprintf("%d/%d relaxed, %s", trial.Relaxed, t.Seeds, remark), ", ")
		}
		rows = append(rows, append(values,
			fmt.Sprintf("%d/%d", trial.Converged, t.Seeds),
			orDash(format, t.Cost(trial).Median), describeSpread(t.Cost(trial), t.ByTime), orDash("%.2g", trial.Error.Median), remark,
		))
	}
	outcome := func(trial work.Trial) string {
		switch {
		case trial.Converged < t.Seeds:
			return fmt.Sprintf("converges for %d of them", trial.Converged)
		case t.ByTime:
			return fmt.Sprintf("takes %.4gs", trial.SimSeconds.Median)
		}
		return fmt.Sprintf("takes %.6g rounds", trial.Rounds.Median)
	}
	verdict := fmt.Sprintf("Over %s, %s %s. Untuned, it %s.", phrase.Count(t.Seeds, "seed"), t.BestValues(), outcome(t.Best), outcome(t.Given))
	switch {
	case t.DefaultWins():
		verdict += " The default is derived anew for each seed or agent, and here that beats any one value. The best single value is:"
	case useless:
		verdict = fmt.Sprintf("No value of %s converged, or even left an error below 1, so none is advised; \"admmsim run\" with the same flags says why. The least error came from:", t.Names())
	case t.Best.Converged == 0:
		verdict = fmt.Sprintf("No value of %s converged; \"admmsim run\" with the same flags says why. This one left the least error:", t.Names())
	}
	if relaxed {
		verdict = "Relaxed runs " + work.RelaxedNote + ". " + verdict
	}
	if t.ByTime {
		verdict = "The values are ranked by simulated time, as their rounds do not compare. " + verdict
	}
	return columns(rows) + "\n" + wrap(verdict, "") + "\n\n" + printable(t.Flag()) + "\n"
}
