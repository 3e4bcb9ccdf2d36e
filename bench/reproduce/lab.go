package reproduce

import (
	"context"
	"fmt"
	"io/fs"
	"math"
	"strconv"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/report"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/sheet"
)

// size is how much work a study does.
type size int

const (
	quick size = iota // for tests: a small fraction of a second
	usual             // some seconds
	full              // the paper's own
)

// lab is a study under way.
type lab struct {
	Findings
	ctx     context.Context
	options Options
	size    size
}

// sized picks the value for the lab's size.
func sized[T any](l *lab, ifQuick, ifUsual, ifFull T) T {
	return [...]T{ifQuick, ifUsual, ifFull}[l.size]
}

// sweep runs a grid, and returns its points with the last axis changing fastest.
func (l *lab) sweep(study sweep.Study) ([]sweep.Summary, error) {
	return l.watchSweep(study, nil)
}

// watchSweep is sweep with an observer for each run.
func (l *lab) watchSweep(study sweep.Study, watch func(sweep.Job) bench.Observer) ([]sweep.Summary, error) {
	o := sweep.Options{Workers: l.options.Workers, Watch: watch, ReadFile: l.readFile}
	if l.options.Progress != nil {
		o.Progress = func(int, int, sweep.Row) { l.options.Progress() }
	}
	results, err := sweep.Run(l.ctx, study, o)
	if err != nil {
		return nil, err
	}
	for _, row := range results.Rows {
		e, err := results.Study.At(row.Values)
		if err != nil {
			return nil, err
		}
		e.Algorithm, e.Seed = row.Algorithm, &row.Seed
		l.runs = append(l.runs, []string{
			string(row.Status), strconv.Itoa(row.Rounds), sheet.Number(row.SimSeconds), sheet.Number(row.Error),
			strconv.FormatInt(row.SentBytes, 10), e.Command(),
		})
	}
	return results.Points, nil
}

// readFile serves the data that the study has made.
func (l *lab) readFile(name string) ([]byte, error) {
	if raw, ok := l.inputs[name]; ok {
		return raw, nil
	}
	return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
}

func (l *lab) claim(c Claim)          { l.Claims = append(l.Claims, c) }
func (l *lab) figure(f report.Figure) { l.Figures = append(l.Figures, f) }
func (l *lab) table(t report.Table)   { l.Tables = append(l.Tables, t) }

// vary is an axis of a sweep.
func vary[T string | int | float64](key string, values ...T) bench.Axis {
	return bench.Axis{Key: key, Values: each(values, func(v T) string { return fmt.Sprint(v) })}
}

func each[From, To any](items []From, f func(From) To) []To {
	mapped := make([]To, len(items))
	for i, item := range items {
		mapped[i] = f(item)
	}
	return mapped
}

func count[T any](items []T, test func(T) bool) (n int) {
	for _, item := range items {
		if test(item) {
			n++
		}
	}
	return n
}

func median(values []float64) float64 { return sweep.QuartilesOf(values).Median }

func medianRounds(s sweep.Summary) float64 { return s.Rounds.Median }

func allConverged(s sweep.Summary) bool { return s.Converged == s.Runs }

// band is the median of a measure at each x, with its quartiles.
func band(name string, x []float64, points []sweep.Summary, measure func(sweep.Summary) sweep.Quartiles) report.Series {
	s := report.Series{Name: name, X: x, Markers: true}
	for _, q := range each(points, measure) {
		s.Y, s.Low, s.High = append(s.Y, q.Median), append(s.Low, q.Low), append(s.High, q.High)
	}
	return s
}

// errorCurve is a run's error against its rounds.
func errorCurve(name string, row sweep.Row) report.Series {
	return report.Series{
		Name: name,
		X:    each(row.Trace, func(p bench.Point) float64 { return float64(p.Round) }),
		Y:    each(row.Trace, func(p bench.Point) float64 { return p.Error }),
	}
}

// whole writes a count, which is infinite if the run did not converge.
func whole(x float64) string {
	if math.IsInf(x, 0) {
		return "never"
	}
	return strconv.FormatFloat(x, 'f', 0, 64)
}
