package sweep

import (
	"encoding/json"
	"math"
	"slices"

	"github.com/admmsim/admmsim/bench"
)

// statuses are the ways in which a run can finish, but for Floor. Its column in
// summary.csv is the last, where scripts that count columns expect it.
var statuses = []bench.Status{bench.Converged, bench.Biased, bench.Diverged, bench.Unfinished, bench.Stalled}

func finished(status bench.Status) bool {
	return status == bench.Floor || slices.Contains(statuses, status)
}

// Results is what a study found.
type Results struct {
	Study  Study     // expanded
	Rows   []Row     // the runs, by point and then by seed
	Points []Summary // every point, the last axis changing fastest
}

// newResults gathers the rows of an expanded study, which are by the indices of their jobs.
func newResults(study Study, rows map[int]Row) *Results {
	r := &Results{Study: study, Rows: make([]Row, 0, len(rows))}
	points := study.combinations()
	for i, values := range points {
		first := len(r.Rows)
		for k := range study.Seeds {
			if row, ok := rows[i*study.Seeds+k]; ok && row.Tuning == nil {
				row.Values = values
				r.Rows = append(r.Rows, row)
			}
		}
		summary := Summarize(slices.Clip(r.Rows[first:]))
		summary.Values = values
		summary.Tuning = rows[len(points)*study.Seeds+i].Tuning
		r.Points = append(r.Points, summary)
	}
	return r
}

// Summary is the runs of one point.
type Summary struct {
	Values []string `json:"values"` // one for each axis
	Rows   []Row    `json:"-"`

	Runs      int                  `json:"runs"`
	Converged int                  `json:"converged"`
	Share     float64              `json:"share_converged"`
	Statuses  map[bench.Status]int `json:"statuses"` // only those that occurred

	// These three are what it took to converge. A run that did not converge
	// counts as longer than any other, so a quartile that reaches one is +Inf.
	Rounds     Quartiles `json:"rounds"`
	SimSeconds Quartiles `json:"sim_seconds"`
	SentBytes  Quartiles `json:"sent_bytes"`
	// Error is at the end of each run, however it ended.
	Error Quartiles `json:"error"`

	Tuning *Tuning `json:"tuning,omitempty"` // if the point was tuned
}

// Quartiles are a median and its spread. In JSON +Inf is null.
type Quartiles struct{ Low, Median, High float64 }

// Summarize describes some runs.
func Summarize(rows []Row) Summary {
	s := Summary{Rows: rows, Runs: len(rows), Statuses: map[bench.Status]int{}}
	var rounds, seconds, bytes, errs []float64
	for _, row := range rows {
		s.Statuses[row.Status]++
		never := 0.0
		if row.Status != bench.Converged {
			never = math.Inf(1)
		}
		rounds, seconds = append(rounds, float64(row.Rounds)+never), append(seconds, row.SimSeconds+never)
		bytes, errs = append(bytes, float64(row.SentBytes)+never), append(errs, row.Error)
	}
	s.Converged = s.Statuses[bench.Converged]
	s.Share = float64(s.Converged) / float64(max(s.Runs, 1))
	s.Rounds = QuartilesOf(rounds)
	s.SimSeconds = QuartilesOf(seconds)
	s.SentBytes = QuartilesOf(bytes)
	s.Error = QuartilesOf(errs)
	return s
}

// QuartilesOf interpolates linearly between ranks, as NumPy and R do by default.
// NaN counts as +Inf, and so do the quartiles of nothing.
func QuartilesOf(values []float64) Quartiles {
	sorted := make([]float64, len(values))
	for i, x := range values {
		sorted[i] = orInf(x)
	}
	slices.Sort(sorted)
	at := func(share float64) float64 {
		if len(sorted) == 0 {
			return math.Inf(1)
		}
		rank, part := math.Modf(share * float64(len(sorted)-1))
		below := sorted[int(rank)]
		if part == 0 || math.IsInf(below, 0) {
			return below
		}
		return below + part*(sorted[int(rank)+1]-below)
	}
	return Quartiles{at(0.25), at(0.5), at(0.75)}
}

type storedQuartiles struct {
	Low    unbounded `json:"q1"`
	Median unbounded `json:"median"`
	High   unbounded `json:"q3"`
}

// MarshalJSON writes null for +Inf.
func (q Quartiles) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedQuartiles{unbounded(q.Low), unbounded(q.Median), unbounded(q.High)})
}

// UnmarshalJSON reads null as +Inf.
func (q *Quartiles) UnmarshalJSON(data []byte) error {
	var s storedQuartiles
	err := json.Unmarshal(data, &s)
	*q = Quartiles{float64(s.Low), float64(s.Median), float64(s.High)}
	return err
}

// Asynchronous reports whether some point runs under async or free, so that the
// points are to be compared by simulated time: see [bench.Experiment.Asynchronous].
func (r *Results) Asynchronous() bool {
	return slices.ContainsFunc(r.Points, func(p Summary) bool {
		e, err := r.Study.At(p.Values)
		return err == nil && e.Asynchronous()
	})
}
