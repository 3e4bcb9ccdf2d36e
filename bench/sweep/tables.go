package sweep

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/named"
	"github.com/admmsim/admmsim/internal/sheet"
	"github.com/admmsim/admmsim/internal/work"
)

// WriteRuns writes runs.csv: a row a run. The column other_build is there only if some run has one.
func (r *Results) WriteRuns(w io.Writer) error {
	records := r.runRecords()
	if slices.ContainsFunc(r.Rows, func(row work.Row) bool { return row.OtherBuild != "" }) {
		place := slices.Index(records[0], relaxedColumn) // where scripts that count columns expect it
		records[0] = slices.Insert(records[0], place, "other_build")
		for i, row := range r.Rows {
			records[i+1] = slices.Insert(records[i+1], place, sheet.Text(row.OtherBuild))
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

func (r *Results) runRecords() [][]string {
	measures := work.MeasureNames(r.Rows)
	head := append(r.Study.keyColumns(false),
		"seed", "status", "rounds", "sim_seconds", "error", "disagreement", "sent", "delivered", "dropped", "sent_bytes", "method",
		"measured_against", "violation", "objective", relaxedColumn)
	head = append(head, headings(measures)...)
	for cause := faults.CauseLoss; cause < faults.CauseCount; cause++ {
		head = append(head, "dropped_"+strings.ReplaceAll(cause.String(), "-", "_"))
	}
	stopped := r.someStopped()
	if stopped {
		head = append(head, "late_rounds", "late_seconds", "late_sent_bytes")
	}
	records := [][]string{head}
	for _, row := range r.Rows {
		record := r.Study.runRecord(row, measures)
		if stopped {
			record = append(record, lateCells(row)...)
		}
		records = append(records, record)
	}
	return records
}

// someStopped reports whether the tables need their columns for runs whose agents halted.
func (r *Results) someStopped() bool {
	return slices.ContainsFunc(r.Rows, func(row work.Row) bool { return row.Status == bench.Stopped })
}

// lateCells are empty unless the run stopped within the tolerance.
func lateCells(row work.Row) []string {
	if row.Late == nil {
		return []string{"", "", ""}
	}
	return []string{strconv.Itoa(row.Late.Rounds), sheet.Number(row.Late.Seconds), strconv.FormatInt(row.Late.SentBytes, 10)}
}

func (s Study) runRecord(row work.Row, measures []string) []string {
	whole := func(n int64) string { return strconv.FormatInt(n, 10) }
	record := append(s.valueCells(row.Values, false),
		strconv.FormatUint(row.Seed, 10), string(row.Status), strconv.Itoa(row.Rounds),
		sheet.Number(row.SimSeconds), sheet.Number(row.Error), sheet.Number(row.Disagreement),
		whole(row.Sent), whole(row.Delivered), whole(row.Dropped), whole(row.SentBytes), sheet.Text(row.Algorithm),
		sheet.Text(row.MeasuredAgainst), sheet.Number(row.Violation), sheet.Number(row.Objective), relaxedCell(row))
	return slices.Concat(record, measureCells(row.Measures, measures), dropCells(row))
}

// dropCells has the drops of each cause. They are empty for a stored row that has only their sum.
func dropCells(row work.Row) (cells []string) {
	for cause := faults.CauseLoss; cause < faults.CauseCount; cause++ {
		if row.Dropped > 0 && row.DroppedBy == nil {
			cells = append(cells, "")
		} else {
			cells = append(cells, strconv.FormatInt(row.DroppedBy[cause.String()], 10))
		}
	}
	return cells
}

func headings(measures []string) []string {
	cells := make([]string, len(measures))
	for i, name := range measures {
		cells[i] = sheet.Text(name)
	}
	return cells
}

// measureCells leaves empty the cell of a measure that a run lacks.
func measureCells(numbers named.Numbers, measures []string) []string {
	cells := make([]string, len(measures))
	for i, name := range measures {
		if value, ok := numbers.Get(name); ok {
			cells[i] = sheet.Measure(value)
		}
	}
	return cells
}

// relaxedColumn is the round from which a run went on as relaxed ADMM. It is empty if the run did not.
const relaxedColumn = "relaxed_admm_from_round"

func relaxedCell(row work.Row) string {
	if row.RelaxedFromRound == 0 {
		return ""
	}
	return strconv.Itoa(row.RelaxedFromRound)
}

// writeSummary writes summary.csv: a row a point.
func (r *Results) writeSummary(w io.Writer) error {
	head := append(r.Study.keyColumns(true), "runs", "share_converged")
	for _, status := range statuses {
		head = append(head, string(status))
	}
	for _, name := range []string{"rounds", "sim_seconds", "sent_bytes", "error"} {
		head = append(head, name+"_q1", name+"_median", name+"_q3")
	}
	if r.Study.Tune {
		head = append(head, "tuned")
	}
	head = append(head, string(bench.Floor), "relaxed_admm_runs")
	measures := work.MeasureNames(r.Rows)
	for _, name := range headings(measures) {
		head = append(head, name+"_q1", name+"_median", name+"_q3")
	}
	stopped := r.someStopped()
	if stopped {
		head = append(head, string(bench.Stopped), "stopped_above_tol")
	}
	records := [][]string{head}
	for _, p := range r.Points {
		record := append(r.Study.valueCells(p.Values, true), strconv.Itoa(p.Runs), sheet.Number(p.Share))
		for _, status := range statuses {
			record = append(record, strconv.Itoa(p.Statuses[status]))
		}
		for _, q := range []work.Quartiles{p.Rounds, p.SimSeconds, p.SentBytes, p.Error} {
			record = append(record, sheet.Number(q.Low), sheet.Number(q.Median), sheet.Number(q.High))
		}
		if p.Tuning != nil {
			record = append(record, sheet.Text(p.Tuning.Best.Choices()))
		} else if r.Study.Tune {
			record = append(record, "")
		}
		record = append(record, strconv.Itoa(p.Statuses[bench.Floor]), strconv.Itoa(p.Relaxed))
		for _, name := range measures {
			if q := work.OfMeasure(p.Rows, name); math.IsNaN(q.Median) {
				record = append(record, "", "", "")
			} else {
				record = append(record, sheet.Number(q.Low), sheet.Number(q.Median), sheet.Number(q.High))
			}
		}
		if stopped {
			record = append(record, strconv.Itoa(p.Statuses[bench.Stopped]), strconv.Itoa(work.CountOutcomes(p.Rows)[work.StoppedAbove]))
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}

var curveColumns = []string{"seed", "round", "sim_seconds", "sent_bytes", "error", "disagreement"}

// writeCurves writes curves.csv: a row for each run at each round of one grid, and at its last round.
func (r *Results) writeCurves(w io.Writer) error {
	out, measures := csv.NewWriter(w), work.MeasureNames(r.Rows)
	if err := out.Write(slices.Concat(r.Study.keyColumns(false), curveColumns, []string{relaxedColumn}, headings(measures))); err != nil {
		return err
	}
	for _, row := range r.Rows {
		run := append(r.Study.valueCells(row.Values, false), strconv.FormatUint(row.Seed, 10))
		for _, p := range row.Trace {
			cells := []string{
				strconv.Itoa(p.Round), sheet.Number(p.SimSeconds), strconv.FormatInt(p.SentBytes, 10),
				sheet.Number(p.Error), sheet.Number(p.Disagreement), relaxedCell(row),
			}
			if err := out.Write(slices.Concat(run, cells, measureCells(p.Measures, measures))); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
}

// keyColumns heads the axes' columns. No two columns may share a name, so a
// varied seed can be left to the table's own column, and a varied limit on the
// rounds is told from the rounds taken.
func (s Study) keyColumns(withSeed bool) []string {
	keys := make([]string, len(s.Vary))
	for i, axis := range s.Vary {
		keys[i] = axis.Key
		if axis.Key == "rounds" {
			keys[i] = "max_rounds"
		}
	}
	return s.valueCells(keys, withSeed)
}

func (s Study) valueCells(values []string, withSeed bool) []string {
	var cells []string
	for i, value := range values {
		if withSeed || s.Vary[i].Key != "seed" {
			cells = append(cells, sheet.Text(value))
		}
	}
	return cells
}
