package work

import (
	"encoding/json"
	"errors"
	"math"
	"slices"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/internal/jsonfloat"
	"github.com/admmsim/admmsim/internal/named"
	"github.com/admmsim/admmsim/internal/origin"
	"github.com/admmsim/admmsim/internal/verdict"
)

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
	// RelaxedFromRound is the round from which the method went on as relaxed ADMM, or 0.
	RelaxedFromRound int `json:"relaxed_from_round,omitempty"`

	// DroppedBy splits Dropped by cause. A row of an older study lacks it.
	DroppedBy map[string]int64 `json:"dropped_by,omitempty"`

	// Late is that of a run that stopped within the tolerance, as in a [bench.Result].
	Late *verdict.Late `json:"late,omitempty"`

	// Measures are those of [bench.Result.AllMeasures]. A row of an older study has none.
	Measures named.Numbers `json:"-"`

	// Counts are for whoever watches a study. They are not stored, so only a run that has just ended has them.
	Counts *channel.Counts `json:"-"`

	// MadeBy is as in a [bench.Result], with the inputs by their names alone.
	MadeBy *origin.MadeBy `json:"made_by,omitempty"`
	// OtherBuild names the build and processor that did the job, if not the study's own.
	OtherBuild string `json:"other_build,omitempty"`

	// Trace has the first and last rounds, and those between that the job asked for.
	Trace []bench.Point `json:"trace"`

	// Tuning is set, in place of the status and all after it, if the job was a search.
	Tuning *Tuning `json:"tuning,omitempty"`
}

// Reached reports whether the run converged, or its agents stopped within the tolerance.
// Studies count both as converged.
func (r Row) Reached() bool { return r.Status == bench.Converged || r.Late != nil }

// StoppedAbove is what people are shown in place of the status of a run that stopped above the tolerance.
const StoppedAbove bench.Status = "stopped above --tol"

// Outcome is the status, or [StoppedAbove].
func (r Row) Outcome() bench.Status {
	if r.Status == bench.Stopped && !r.Reached() {
		return StoppedAbove
	}
	return r.Status
}

// CountOutcomes counts the runs by [Row.Outcome].
func CountOutcomes(rows []Row) map[bench.Status]int {
	counts := map[bench.Status]int{}
	for _, row := range rows {
		counts[row.Outcome()]++
	}
	return counts
}

// CountRelaxed counts the runs that went on as relaxed ADMM.
func CountRelaxed(rows []Row) (n int) {
	for _, row := range rows {
		if row.RelaxedFromRound > 0 {
			n++
		}
	}
	return n
}

// RelaxedNote is what a table or a figure says of those runs.
const RelaxedNote = "went on as relaxed ADMM from the first lost or late message (on-loss=relax)"

// replaceNaNs makes rows comparable, also with those that come back from JSON.
func (r *Row) replaceNaNs() {
	r.Error, r.Disagreement = orInf(r.Error), orInf(r.Disagreement)
	r.Violation, r.Objective = orInf(r.Violation), orInf(r.Objective)
	r.Measures = withoutNaNs(r.Measures)
	for i := range r.Trace {
		p := &r.Trace[i]
		p.Error, p.Disagreement, p.Violation = orInf(p.Error), orInf(p.Disagreement), orInf(p.Violation)
		p.Measures = withoutNaNs(p.Measures)
	}
}

// withoutNaNs returns a copy with memory of its own, so that a row does not keep a whole run's alive.
func withoutNaNs(numbers named.Numbers) named.Numbers {
	list := slices.Collect(numbers.All())
	for i := range list {
		list[i].Value = orInf(list[i].Value)
	}
	return named.Of(list...)
}

// orInf maps NaN to +Inf, so that an error that blew up sorts last.
func orInf(x float64) float64 {
	if math.IsNaN(x) {
		return math.Inf(1)
	}
	return x
}

type (
	number   = jsonfloat.Float
	plainRow Row // without the methods for JSON
)

// storedRow overrides the fields of a Row that may not be finite. A point of the trace is
// the list of its fields and then its measures, which is less than half the size.
type storedRow struct {
	*plainRow
	Error        number     `json:"error"`
	Disagreement number     `json:"disagreement"`
	Violation    number     `json:"violation"`
	Objective    number     `json:"objective"`
	MeasureNames []string   `json:"measure_names,omitempty"`
	Measures     []number   `json:"measures,omitempty"`
	Trace        [][]number `json:"trace"`
}

// pointFields is the length of a stored point that has no measures.
const pointFields = 10

// MarshalJSON writes null for a number that is not finite.
func (r Row) MarshalJSON() ([]byte, error) {
	s := storedRow{
		plainRow: (*plainRow)(&r), Error: number(r.Error), Disagreement: number(r.Disagreement),
		Violation: number(r.Violation), Objective: number(r.Objective),
		MeasureNames: r.Measures.AddNames(nil), Measures: appendValues(nil, r.Measures),
	}
	for _, p := range r.Trace {
		s.Trace = append(s.Trace, appendValues([]number{
			number(p.Round), number(p.SimSeconds), number(p.Error), number(p.Disagreement), number(p.Violation),
			number(p.Sent), number(p.Delivered), number(p.Dropped), number(p.SentBytes), number(p.AgentsUp),
		}, p.Measures))
	}
	return json.Marshal(s)
}

func appendValues(values []number, numbers named.Numbers) []number {
	for n := range numbers.All() {
		values = append(values, number(n.Value))
	}
	return values
}

var errRowLengths = errors.New("a row's lists of numbers do not have the lengths that they should")

// UnmarshalJSON reads null as +Inf.
func (r *Row) UnmarshalJSON(data []byte) error {
	s := storedRow{plainRow: (*plainRow)(r)}
	if err := json.Unmarshal(data, &s); err != nil {
		return err
	}
	count := len(s.MeasureNames)
	if len(s.Measures) != count || slices.ContainsFunc(s.Trace, func(p []number) bool { return len(p) != pointFields+count }) {
		return errRowLengths
	}
	r.Error, r.Disagreement = float64(s.Error), float64(s.Disagreement)
	r.Violation, r.Objective = float64(s.Violation), float64(s.Objective)
	r.Measures, r.Trace = s.named(s.Measures), nil
	for _, p := range s.Trace {
		r.Trace = append(r.Trace, bench.Point{
			Round: int(p[0]), SimSeconds: float64(p[1]), Error: float64(p[2]), Disagreement: float64(p[3]), Violation: float64(p[4]),
			Sent: int64(p[5]), Delivered: int64(p[6]), Dropped: int64(p[7]), SentBytes: int64(p[8]), AgentsUp: int(p[9]),
			Measures: s.named(p[pointFields:]),
		})
	}
	r.replaceNaNs()
	return nil
}

func (s *storedRow) named(values []number) named.Numbers {
	list := make([]named.Number, len(values))
	for i, name := range s.MeasureNames {
		list[i] = named.Number{Name: name, Value: float64(values[i])}
	}
	return named.Of(list...)
}

// MeasureNames lists the measures that any of the rows has, in the order in which they first come.
func MeasureNames(rows []Row) (names []string) {
	for _, row := range rows {
		names = row.Measures.AddNames(names)
	}
	return names
}
