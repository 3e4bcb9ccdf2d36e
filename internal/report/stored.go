package report

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/named"
	"github.com/admmsim/admmsim/internal/output"
	"github.com/admmsim/admmsim/internal/thin"
	"github.com/admmsim/admmsim/internal/work"
)

// Load reads a folder that a sweep or a run has written. A run comes back as
// a study of one point and one seed.
func Load(dir string) (*sweep.Results, error) {
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return nil, fmt.Errorf("%s is not a folder; name one that run --out or sweep --out has written", dir)
	}
	output.Recover(dir)
	if sweep.HoldsStudy(dir) {
		return sweep.Load(dir)
	}
	path := filepath.Join(dir, "result.json")
	raw, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s has no study.jsonl or result.json; name a folder that run --out or sweep --out has written", dir)
	} else if err != nil {
		return nil, err
	}
	var result bench.Result
	if err := json.Unmarshal(raw, &result); err != nil {
		return nil, fmt.Errorf("%s cannot be read: %w", path, err)
	}
	path = filepath.Join(dir, "trace.csv")
	trace, err := loadTrace(path)
	if err == nil && (len(trace) == 0 || trace[len(trace)-1].Round != result.Rounds) {
		err = fmt.Errorf("it does not end in round %d, as result.json does", result.Rounds)
	}
	if err != nil {
		return nil, fmt.Errorf("%s cannot be read: %w; repeat the run with admmsim run %s --out %s",
			path, err, filepath.Join(dir, "result.json"), dir)
	}
	rows := []work.Row{{
		Status: result.Status, MeasuredAgainst: result.MeasuredAgainst, Trace: trace, Measures: trace[len(trace)-1].Measures,
		Rounds: result.Rounds, SimSeconds: result.SimSeconds, Error: result.Error, Disagreement: result.Disagreement,
		Violation: result.Violation, Objective: result.Objective,
		Sent: result.Messages.Sent, Delivered: result.Messages.Delivered, Dropped: result.Messages.Dropped, SentBytes: result.Messages.SentBytes,
		Algorithm: result.Experiment.Algorithm, RelaxedFromRound: result.RelaxedFromRound, Late: result.Late,
	}}
	return &sweep.Results{Study: sweep.Study{Base: result.Experiment, Seeds: 1}, Rows: rows, Points: []sweep.Summary{sweep.Summarize(rows)}}, nil
}

var traceColumns = []string{"round", "sim_seconds", "sent_bytes", "error", "disagreement", "violation"}

// loadTrace keeps the last round, and those with at most three significant digits.
func loadTrace(path string) ([]bench.Point, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, errors.Unwrap(err) // the caller names the file
	}
	defer file.Close()
	table := csv.NewReader(file)
	headings, err := table.Read()
	if err != nil {
		return nil, err
	}
	places := make([]int, len(traceColumns))
	for i, name := range traceColumns {
		if places[i] = slices.Index(headings, name); places[i] < 0 {
			return nil, fmt.Errorf("it has no column %q", name)
		}
	}
	names := slices.Clone(traceColumns)
	if last := slices.Index(headings, "agents_up"); last >= 0 { // the measures come after it
		for place := last + 1; place < len(headings); place++ {
			names, places = append(names, headings[place]), append(places, place)
		}
	}
	trace := thin.OnGrid[bench.Point](hasThreeDigits)
	x := make([]float64, len(places))
	for {
		cells, err := table.Read()
		if errors.Is(err, io.EOF) {
			return trace.Points(), nil
		} else if err != nil {
			return nil, err
		}
		for i, place := range places {
			if x[i], err = strconv.ParseFloat(cells[place], 64); err != nil {
				line, _ := table.FieldPos(place)
				return nil, fmt.Errorf("line %d has no number for %q", line, names[i])
			}
		}
		var measures []named.Number
		for i := len(traceColumns); i < len(names); i++ {
			measures = append(measures, named.Number{Name: names[i], Value: x[i]})
		}
		trace.Add(int(x[0]), bench.Point{
			Round: int(x[0]), SimSeconds: x[1], SentBytes: int64(x[2]), Error: x[3], Disagreement: x[4], Violation: x[5], Measures: named.Of(measures...),
		})
	}
}

func hasThreeDigits(round int) bool {
	for round >= 1000 && round%10 == 0 {
		round /= 10
	}
	return round < 1000
}
