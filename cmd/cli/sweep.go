package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/migrate"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/vary"
	"github.com/admmsim/admmsim/internal/work"
)

type sweepCommand struct {
	nats       natsFlags
	flags      experimentFlags
	effort     effortFlags
	watch      watch
	vary, over []string
	dir        string
	tune, json bool
}

func newSweepCommand() *cobra.Command {
	var c sweepCommand
	cmd := &cobra.Command{
		Use:   "sweep [FILE.yaml]",
		Short: "Run a grid of experiments over many seeds",
		Long: `Run every combination of the varied settings, over many seeds and on all cores.

KEY is a flag, or flag.parameter. Its values are split on commas, or on semicolons if there
is a colon or semicolon among them. A value may be a range: 1..8, 0..0.4+0.1 (a step),
0..0.4/5 (five values) or 0.01..10/4log.

With --out each run is saved as it ends, and the same command carries on after a stop.
A folder also grows: with more seeds or values, only the missing runs are made. Those whose
code has changed are made again, and the old ones are kept in earlier/N.`,
		Example: `  admmsim sweep --vary loss=0,0.1,0.3 --vary algorithm.on-loss=hold,relax --seeds 20 --out study
  admmsim sweep --vary 'algorithm=mb-adm:on-loss=wave;relaxed-admm' --vary loss=0..40%+10% --tune --seeds 5
  admmsim sweep --scheduler async --delay exp:mean=5ms --vary scheduler.tau=1..8 --seeds 10`,
		Args: cobra.MaximumNArgs(1),
		RunE: c.run,
	}
	c.flags = addExperimentFlags(cmd)
	cmd.Flags().StringArrayVar(&c.vary, "vary", nil, "a setting and its values, as `KEY=a,b,c`; repeatable")
	c.effort.add(cmd, "runs at each point, with seeds counting up from --seed (default 1)")
	cmd.Flags().BoolVar(&c.tune, "tune", false, "run each point at its own best penalty, and any other parameter that its method marks")
	addOverFlag(cmd, &c.over)
	cmd.Flags().StringVar(&c.dir, "out", "", "keep the study, runs.csv, summary.csv, curves.csv and report.html in `DIR`")
	cmd.Flags().BoolVar(&c.json, "json", false, "print the summary as JSON")
	c.watch.addFlags(cmd)
	c.nats.addToSubmitter(cmd)
	return cmd
}

// study joins the file and the flags. A flag that sets or varies a setting
// replaces the file's axis for it.
func (c *sweepCommand) study(cmd *cobra.Command, args []string) (sweep.Study, error) {
	file, err := c.flags.load(args)
	if err != nil {
		return sweep.Study{}, err
	}
	study := sweep.Study{Base: file.Experiment, Tune: file.Tune, Over: file.Over}
	if cmd.Flags().Changed("tune") {
		study.Tune = c.tune
		if !c.tune {
			study.Over = nil
		}
	}
	if study.Over, err = overOr(cmd, c.over, study.Over); err != nil {
		return study, err
	}
	if study.Seeds, err = c.effort.seedsOr(cmd, file.Seeds); err != nil {
		return study, err
	}
	var fromFlags []bench.Axis
	for _, flag := range c.vary {
		axis, err := vary.Parse(flag)
		if err != nil {
			return study, err
		}
		fromFlags = append(fromFlags, axis)
	}
	for _, axis := range file.Vary {
		key := vary.Key(axis.Key)
		if i := slices.IndexFunc(fromFlags, func(a bench.Axis) bool { return strings.EqualFold(vary.Key(a.Key), key) }); i >= 0 {
			study.Vary, fromFlags = append(study.Vary, fromFlags[i]), slices.Delete(fromFlags, i, i+1)
		} else if !cmd.Flags().Changed(key) {
			study.Vary = append(study.Vary, axis)
		}
	}
	study.Vary = append(study.Vary, fromFlags...)
	for _, axis := range study.Vary {
		noteIfReplaced(cmd, vary.Key(axis.Key))
	}
	return study.Expand()
}

// noteIfReplaced tells of a flag that was given, and is also varied.
func noteIfReplaced(cmd *cobra.Command, key string) {
	if cmd.Flags().Changed(key) {
		printNotes(cmd, fmt.Sprintf("--%s is not used: --vary %[1]s replaces it", key))
	}
}

func (c *sweepCommand) run(cmd *cobra.Command, args []string) (err error) {
	study, err := c.study(cmd, args)
	if err != nil {
		return err
	}
	var bar *progressbar.ProgressBar
	preparing := true // every point is checked at every seed first, which can take a while
	options := sweep.Options{
		Dir: c.dir, Workers: c.effort.workers,
		Note: func(line string) { printNotes(cmd, line) },
		Progress: func(done, total int, _ work.Row) {
			if preparing {
				_ = bar.Clear() // a bar that cannot be drawn is no reason to stop
				bar, preparing = newBar(total, "sweep"), false
			}
			_ = bar.Set(done)
		},
	}
	if err := c.watch.sweep(cmd, study, &options); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, c.watch.close(cmd, err)) }()
	if options.Executor, err = c.nats.executor(); err != nil {
		return err
	}
	if options.Executor != nil && c.effort.workers > 0 {
		printNotes(cmd, "--workers is not used with --nats: each worker has its own --slots, and --nats-workers says how many to wait for")
	}

	bar = newBar(-1, "preparing the sweep")
	results, err := runSweep(cmd.Context(), study, options)
	_ = bar.Clear()
	if err != nil {
		return c.stopped(cmd, results, err)
	}
	shown := c.show(cmd, results) // first, as the figures take a while
	return cmp.Or(c.saveReport(cmd, results), shown)
}

// runSweep acts on Ctrl-C even while the study is checked, or a job is set up.
func runSweep(ctx context.Context, study sweep.Study, options sweep.Options) (*sweep.Results, error) {
	execute := options.Executor
	if execute == nil {
		execute = promptExecutor(work.Local(options.Workers, options.Watch))
	}
	var begun atomic.Bool
	options.Executor = func(ctx context.Context, id string, jobs []work.Job, files map[string][]byte, done func(work.Row) error) error {
		begun.Store(true)
		return execute(ctx, id, jobs, files, done)
	}
	return promptly(ctx, &begun, func() (*sweep.Results, error) { return sweep.Run(ctx, study, options) })
}

// stopped says what an interruption left.
func (c *sweepCommand) stopped(cmd *cobra.Command, partial *sweep.Results, err error) error {
	if partial == nil {
		return err
	}
	left := "nothing is saved without --out"
	if c.dir != "" {
		left = "they are saved in " + c.dir + ", and the same command carries on"
	}
	printNotes(cmd, fmt.Sprintf("stopped after %s of %s; %s",
		phrase.Grouped(len(partial.Rows)), phrase.Count(len(partial.Points)*partial.Study.Seeds, "run"), left))
	return errInterrupted
}

func (c *sweepCommand) saveReport(cmd *cobra.Command, results *sweep.Results) error {
	if c.dir == "" {
		return nil
	}
	if err := report.SaveSweep(c.dir, results); err != nil {
		return err
	}
	if !fromPython { // where a note is a warning
		printNotes(cmd, "the figures are in "+filepath.Join(c.dir, "report.html"))
	}
	return nil
}

func (c *sweepCommand) show(cmd *cobra.Command, r *sweep.Results) error {
	return printResult(cmd, c.json, struct {
		Format int             `json:"format"`
		Study  sweep.Study     `json:"study"`
		Points []sweep.Summary `json:"points"`
	}{migrate.Format, r.Study, r.Points}, describeSweep(r))
}

func describeSweep(r *sweep.Results) string {
	var head []string
	for _, axis := range r.Study.Vary {
		head = append(head, axis.Key)
	}
	byTime := r.Asynchronous()
	if byTime {
		head = append(head, "converged", "sim time", "(quartiles)", "rounds", "error")
	} else {
		head = append(head, "converged", "rounds", "(quartiles)", "sim time", "error")
	}
	if r.Study.Tune {
		head = append(head, "tuned")
	}
	relaxed := work.CountRelaxed(r.Rows) > 0
	if relaxed {
		head = append(head, "relaxed")
	}
	rows := [][]string{append(head, "other runs")}
	for _, p := range r.Points {
		rounds, seconds := orDash(roundsFormat, p.Rounds.Median), orDash(secondsFormat, p.SimSeconds.Median)
		var row []string
		for _, value := range p.Values {
			row = append(row, cmp.Or(value, "-"))
		}
		row = append(row, fmt.Sprintf("%d/%d", p.Converged, p.Runs))
		if byTime {
			row = append(row, seconds, describeSpread(p.SimSeconds, byTime), rounds)
		} else {
			row = append(row, rounds, describeSpread(p.Rounds, byTime), seconds)
		}
		row = append(row, orDash("%.2g", p.Error.Median))
		if t := p.Tuning; t != nil {
			row = append(row, t.BestValues())
		} else if r.Study.Tune {
			row = append(row, "-")
		}
		if relaxed {
			row = append(row, fmt.Sprintf("%d/%d", p.Relaxed, p.Runs))
		}
		rows = append(rows, append(row, describeFailures(p)))
	}
	legend := "Figures are medians. A run that did not converge counts as the longest; a dash is such a run.\n"
	if byTime {
		legend += "Compare by simulated time: under async and free the rounds are the fastest agent's.\n"
	}
	if work.CountOutcomes(r.Rows)[bench.Stopped] > 0 {
		legend += "A run whose agents stopped within --tol counts as converged, when they had all halted.\n"
	}
	if relaxed {
		legend += "Relaxed runs " + work.RelaxedNote + ".\n"
	}
	if r.Study.Base.Ergodic {
		legend += "The errors are those of the agents' running means.\n"
	}
	return columns(rows) + "\n" + legend
}

const roundsFormat, secondsFormat = "%.6g", "%.4gs"

func orDash(format string, x float64) string {
	if math.IsInf(x, 0) {
		return "-"
	}
	return fmt.Sprintf(format, x)
}

func describeSpread(q work.Quartiles, seconds bool) string {
	if math.IsInf(q.Low, 0) {
		return ""
	}
	format := "%.0f"
	if seconds {
		format = "%.3gs"
	}
	return "(" + orDash(format, q.Low) + ", " + orDash(format, q.High) + ")"
}

func describeFailures(p sweep.Summary) string {
	var parts []string
	counts := work.CountOutcomes(p.Rows)
	for _, status := range []bench.Status{work.StoppedAbove, bench.Biased, bench.Floor, bench.Diverged, bench.Unfinished, bench.Stalled} {
		if n := counts[status]; n > 0 {
			parts = append(parts, strconv.Itoa(n)+" "+string(status))
		}
	}
	return strings.Join(parts, ", ")
}
