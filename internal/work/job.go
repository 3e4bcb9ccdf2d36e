// Package work is what a study is cut into: a [Job], which is one run or one search
// for the best parameters, and the [Row] that comes of it. Both can be sent to another machine.
package work

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/thin"
)

// MaxRuns limits the runs of one study, and the seeds of a search.
const MaxRuns = 1_000_000

// Job is one unit of work: a run, or the tuning of a point. It can be sent as JSON.
type Job struct {
	Index      int              `json:"index"` // unique in its study
	Values     []string         `json:"values"`
	Experiment bench.Experiment `json:"experiment"`
	// TuneSeeds, if not zero, makes the job a search over so many seeds.
	TuneSeeds int `json:"tune_seeds,omitempty"`
	// Over has the keys that the search tunes, as for [Tune].
	Over []string `json:"over,omitempty"`
	// Spacing is the grid of the row's trace. Without one there is no trace.
	Spacing Spacing `json:"spacing,omitempty"`
	// Code identifies the plug-ins and the registered Go that the experiment names,
	// by their contents. A program that has other code refuses the job.
	Code map[string]string `json:"code,omitempty"`
	// Shared is what the study's jobs in this process have in common. It may be nil.
	Shared *bench.Shared `json:"-"`

	workers int // for a search, when cores would otherwise be idle
}

// Run does the job, reading every input through readFile, or from the disk if
// that is nil. A job that is interrupted gives the context's error and no row.
// The observers see a run, but not a search.
func (j Job) Run(ctx context.Context, readFile func(path string) ([]byte, error), observers ...bench.Observer) (Row, error) {
	if err := j.checkCode(); err != nil {
		return Row{}, err
	}
	e := WithSeed(j.Experiment, 0)
	row := Row{Index: j.Index, Values: j.Values, Seed: *e.Seed}
	if j.TuneSeeds != 0 {
		var err error
		row.Tuning, err = tune(ctx, e, j.Over, j.TuneSeeds, SearchOptions{Workers: max(j.workers, 1), ReadFile: readFile}, true, j.Shared)
		row.MadeBy = MadeBy(e)
		return row, err
	}
	setup, err := j.Shared.Prepare(e, readFile)
	if err != nil {
		return Row{}, err
	}
	trace := thin.OnGrid[bench.Point](j.Spacing.Has)
	if j.Spacing != "" {
		observers = append(slices.Clip(observers), bench.Observer{Round: func(p *bench.Progress) error {
			if j.Spacing.Has(p.Round) {
				p.TakeMeasures()
			}
			trace.Add(p.Round, p.Point)
			return nil
		}, End: func(r *bench.Result) error {
			trace.Add(r.Rounds, r.Trace[len(r.Trace)-1]) // which has its measures
			return nil
		}})
	}
	r, err := RunToEnd(ctx, setup, observers...)
	if err != nil {
		return Row{}, err
	}
	row.Status = r.Status
	row.Rounds = r.Rounds
	row.SimSeconds = r.SimSeconds
	row.Error = r.Error
	row.Disagreement = r.Disagreement
	row.Violation = r.Violation
	row.Objective = r.Objective
	row.Sent = r.Messages.Sent
	row.Delivered = r.Messages.Delivered
	row.Dropped = r.Messages.Dropped
	row.SentBytes = r.Messages.SentBytes
	row.Algorithm = setup.Experiment.Algorithm
	row.MeasuredAgainst = r.MeasuredAgainst
	row.RelaxedFromRound = r.RelaxedFromRound
	row.Measures = r.AllMeasures()
	row.Late = r.Late
	if len(r.Messages.DroppedBy) > 0 {
		row.DroppedBy = r.Messages.DroppedBy
	}
	row.Counts = new(r.Counts)
	row.MadeBy = r.MadeBy
	for i, input := range row.MadeBy.Inputs {
		row.MadeBy.Inputs[i].Path = filepath.Base(input.Path)
	}
	row.Trace = trace.Points()
	row.replaceNaNs()
	return row, nil
}

// MadeBy describes this program with the plug-ins that an experiment names.
func MadeBy(e bench.Experiment) *origin.MadeBy {
	e = e.WithDefaults()
	return origin.Making(nil, e.Algorithm, e.Problem, e.Loss, e.Delay, e.Compute, e.Fault)
}

func (j Job) checkCode() error {
	if len(j.Code) == 0 {
		return nil
	}
	own, err := origin.All()
	if err != nil {
		return err
	}
	if err := own.Covers(j.Code); err != nil {
		return &bench.InputError{Err: fmt.Errorf("the program that got the job %w", err)}
	}
	return nil
}

// WithSeed returns the experiment with its seed moved on by offset.
func WithSeed(e bench.Experiment, offset int) bench.Experiment {
	e.Seed = new(*cmp.Or(e.Seed, new(uint64(1))) + uint64(offset))
	return e
}

// RunToEnd makes a run of which only the status and the numbers are wanted, and not their cause.
// If it is interrupted, it gives the context's error.
func RunToEnd(ctx context.Context, setup *bench.Setup, observers ...bench.Observer) (*bench.Result, error) {
	setup.SkipDiagnosis = true
	result, err := setup.Run(ctx, observers...)
	if err == nil && result.Status == bench.Interrupted {
		err = cmp.Or(ctx.Err(), context.Canceled)
	}
	return result, err
}
