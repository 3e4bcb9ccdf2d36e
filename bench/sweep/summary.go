package sweep

import (
	"slices"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/work"
)

// statuses are the ways in which a run can finish, but for Floor and Stopped. Their columns in
// summary.csv follow the quartiles, so that scripts which count columns find the others.
var statuses = []bench.Status{bench.Converged, bench.Biased, bench.Diverged, bench.Unfinished, bench.Stalled}

func finished(status bench.Status) bool {
	return status == bench.Floor || status == bench.Stopped || slices.Contains(statuses, status)
}

// Results is what a study found.
type Results struct {
	Study  Study      // expanded
	Rows   []work.Row // the runs, by point and then by seed
	Points []Summary  // every point, the last axis changing fastest
}

// newResults gathers the rows of an expanded study, which are by the indices of their jobs.
func newResults(study Study, rows map[int]work.Row) *Results {
	r := &Results{Study: study, Rows: make([]work.Row, 0, len(rows))}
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
	Values []string   `json:"values"` // one for each axis
	Rows   []work.Row `json:"-"`

	Runs      int                  `json:"runs"`
	Converged int                  `json:"converged"` // or stopped within the tolerance
	Share     float64              `json:"share_converged"`
	Statuses  map[bench.Status]int `json:"statuses"` // only those that occurred
	// Relaxed counts the runs that went on as relaxed ADMM, under on-loss=relax.
	Relaxed int `json:"relaxed,omitempty"`

	// These three are what it took to converge. A run that did not converge
	// counts as longer than any other, so a quartile that reaches one is +Inf.
	Rounds     work.Quartiles `json:"rounds"`
	SimSeconds work.Quartiles `json:"sim_seconds"`
	SentBytes  work.Quartiles `json:"sent_bytes"`
	// Error is at the end of each run, however it ended.
	Error work.Quartiles `json:"error"`

	Tuning *work.Tuning `json:"tuning,omitempty"` // if the point was tuned
}

// Summarize describes some runs.
func Summarize(rows []work.Row) Summary {
	s := Summary{Rows: rows, Runs: len(rows), Statuses: map[bench.Status]int{}}
	for _, row := range rows {
		s.Statuses[row.Status]++
		if row.Reached() {
			s.Converged++
		}
	}
	s.Relaxed = work.CountRelaxed(rows)
	s.Share = float64(s.Converged) / float64(max(s.Runs, 1))
	s.Rounds, s.SimSeconds, s.SentBytes = work.UntilConverged(rows)
	s.Error = work.FinalErrors(rows)
	return s
}

// Asynchronous reports whether some point runs under async or free, so that the
// points are to be compared by simulated time: see [bench.Experiment.Asynchronous].
func (r *Results) Asynchronous() bool {
	return slices.ContainsFunc(r.experiments(), bench.Experiment.Asynchronous)
}

// experiments lists those of the points. A stored point whose values cannot be read has none.
func (r *Results) experiments() (all []bench.Experiment) {
	for _, p := range r.Points {
		if e, err := r.Study.At(p.Values); err == nil {
			all = append(all, e)
		}
	}
	return all
}
