package sweep

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/origin"
)

const defaultTracePoints = 128

// Job is one unit of work: a run, or the tuning of a point. It can be sent as JSON.
type Job struct {
	Index      int              `json:"index"` // unique in its study
	Values     []string         `json:"values"`
	Experiment bench.Experiment `json:"experiment"`
	// TuneSeeds, if not zero, makes the job a search for the penalty over so many seeds.
	TuneSeeds int `json:"tune_seeds,omitempty"`
	// Spacing is the grid of the row's trace, and is set in every run of a study.
	Spacing Spacing `json:"spacing,omitempty"`
	// TracePoints, if there is no Spacing, is the most evenly spaced rounds in the trace; zero means 128.
	TracePoints int `json:"trace_points,omitempty"`
	// Code identifies the plug-ins and the registered Go that the experiment names,
	// by their contents. A program that has other code refuses the job.
	Code map[string]string `json:"code,omitempty"`

	workers int // for a search, when cores would otherwise be idle
}

// Row is what came of a [Job]. A number that is not finite is +Inf, and null in JSON.
type Row struct {
	Index  int      `json:"index"`
	Values []string `json:"values"` // one for each axis
	Seed   uint64   `json:"seed"`

	Status       bench.Status `json:"status"`
	Rounds       int          `json:"rounds"`
	SimSeconds   float64      `json:"sim_seconds"`
	Error        float64      `json:"error"`
	Disagreement float64      `json:"disagreement"`
	Violation    float64      `json:"violation"`
	Objective    float64      `json:"objective"`
	Sent         int64        `json:"sent"`
	Delivered    int64        `json:"delivered"`
	Dropped      int64        `json:"dropped"`
	SentBytes    int64        `json:"sent_bytes"`
	Algorithm    string       `json:"algorithm"` // with every parameter that was used
	// MeasuredAgainst says what Error is, as in a [bench.Result].
	MeasuredAgainst string `json:"measured_against"`

	// OtherBuild names the build and processor that did the job, if not the study's own.
	OtherBuild string `json:"other_build,omitempty"`

	// Trace has the first and last rounds, and those between that the job asked for.
	Trace []bench.Point `json:"trace"`

	// Tuning is set, in place of the status and all after it, if the job was a search.
	Tuning *Tuning `json:"tuning,omitempty"`
}

// Run does the job, reading every input through readFile, or from the disk if
// that is nil. A job that is interrupted gives the context's error and no row.
// The observers see a run, but not a search.
func (j Job) Run(ctx context.Context, readFile func(path string) ([]byte, error), observers ...bench.Observer) (Row, error) {
	if err := j.checkCode(); err != nil {
		return Row{}, err
	}
	e := withSeed(j.Experiment, 0)
	row := Row{Index: j.Index, Values: j.Values, Seed: *e.Seed}
	if j.TuneSeeds != 0 {
		var err error
		row.Tuning, err = tune(ctx, e, j.TuneSeeds, TuneOptions{Workers: max(j.workers, 1), ReadFile: readFile}, true)
		return row, err
	}
	setup, err := bench.Prepare(e, readFile)
	if err != nil {
		return Row{}, err
	}
	setup.SkipDiagnosis = true // a row has no cause
	if j.Spacing != "" {
		observers = append(slices.Clip(observers), j.Spacing.record(&row.Trace))
	}
	r, err := setup.Run(ctx, observers...)
	if err != nil {
		return Row{}, err
	}
	if r.Status == bench.Interrupted {
		return Row{}, cmp.Or(ctx.Err(), context.Canceled)
	}
	row.Status = r.Status
	row.Rounds = r.Rounds
	row.SimSeconds = r.SimSeconds
	row.Error = orInf(r.Error)
	row.Disagreement = orInf(r.Disagreement)
	row.Algorithm = setup.Experiment.Algorithm
	row.Sent = r.Messages.Sent
	row.Delivered = r.Messages.Delivered
	row.Dropped = r.Messages.Dropped
	row.SentBytes = r.Messages.SentBytes
	row.Violation = orInf(r.Violation)
	row.Objective = orInf(r.Objective)
	row.MeasuredAgainst = r.MeasuredAgainst
	if j.Spacing == "" {
		row.Trace = thin(r.Trace, max(cmp.Or(j.TracePoints, defaultTracePoints), 2))
	}
	for i := range row.Trace {
		p := &row.Trace[i]
		p.Error = orInf(p.Error)
		p.Disagreement = orInf(p.Disagreement)
		p.Violation = orInf(p.Violation)
	}
	return row, nil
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

func thin(trace []bench.Point, most int) []bench.Point {
	kept := make([]bench.Point, min(len(trace), most))
	for i := range kept {
		kept[i] = trace[i*(len(trace)-1)/max(len(kept)-1, 1)]
	}
	return kept
}

// unbounded is a number that JSON has as null when it is +Inf.
type unbounded float64

func (x unbounded) MarshalJSON() ([]byte, error) {
	if math.IsInf(orInf(float64(x)), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(x))
}

func (x *unbounded) UnmarshalJSON(data []byte) error {
	*x = unbounded(math.Inf(1)) // null leaves it so
	return json.Unmarshal(data, (*float64)(x))
}

type plainRow Row

// storedRow overrides the fields of a Row that may not be finite. A point of
// the trace is the list of its fields, which is less than half the size.
type storedRow struct {
	*plainRow
	Error        unbounded       `json:"error"`
	Disagreement unbounded       `json:"disagreement"`
	Violation    unbounded       `json:"violation"`
	Objective    unbounded       `json:"objective"`
	Trace        [][10]unbounded `json:"trace"`
}

// MarshalJSON writes null for a number that is not finite.
func (r Row) MarshalJSON() ([]byte, error) {
	s := storedRow{(*plainRow)(&r), unbounded(r.Error), unbounded(r.Disagreement), unbounded(r.Violation), unbounded(r.Objective), nil}
	for _, p := range r.Trace {
		s.Trace = append(s.Trace, [10]unbounded{
			unbounded(p.Round), unbounded(p.SimSeconds), unbounded(p.Error), unbounded(p.Disagreement), unbounded(p.Violation),
			unbounded(p.Sent), unbounded(p.Delivered), unbounded(p.Dropped), unbounded(p.SentBytes), unbounded(p.AgentsUp),
		})
	}
	return json.Marshal(s)
}

// UnmarshalJSON reads null as +Inf.
func (r *Row) UnmarshalJSON(data []byte) error {
	s := storedRow{plainRow: (*plainRow)(r)}
	if err := json.Unmarshal(data, &s); err != nil {
		return err
	}
	r.Error = float64(s.Error)
	r.Disagreement = float64(s.Disagreement)
	r.Trace = nil
	r.Violation, r.Objective = float64(s.Violation), float64(s.Objective)
	for _, p := range s.Trace {
		r.Trace = append(r.Trace, bench.Point{
			Round: int(p[0]), SimSeconds: float64(p[1]), Error: float64(p[2]), Disagreement: float64(p[3]), Violation: float64(p[4]),
			Sent: int64(p[5]), Delivered: int64(p[6]), Dropped: int64(p[7]), SentBytes: int64(p[8]), AgentsUp: int(p[9]),
		})
	}
	return nil
}
