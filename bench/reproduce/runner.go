package reproduce

import (
	"context"
	"fmt"
	"io/fs"
	"math"
	"strconv"
	"sync"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/parallel"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/sheet"
	"github.com/admmsim/admmsim/internal/work"
)

// size is how much work a study does.
type size int

const (
	quick size = iota // for tests: a small fraction of a second
	usual             // some seconds
	full              // the paper's own
)

// runner makes the runs of one study, and collects its findings.
type runner struct {
	Findings
	ctx     context.Context
	options Options
	size    size
	grid    []byte // the user's case, if the study runs on one
}

// sized picks the value for the runner's size.
func sized[T any](rn *runner, ifQuick, ifUsual, ifFull T) T {
	return [...]T{ifQuick, ifUsual, ifFull}[rn.size]
}

// sweep runs a grid, and returns its points with the last axis changing fastest.
func (rn *runner) sweep(study sweep.Study) ([]sweep.Summary, error) {
	return rn.watchSweep(study, nil)
}

// watchSweep is sweep with an observer for each run.
func (rn *runner) watchSweep(study sweep.Study, watch func(work.Job) bench.Observer) ([]sweep.Summary, error) {
	o := sweep.Options{Workers: rn.options.Workers, Watch: watch, ReadFile: rn.readFile}
	if rn.options.Progress != nil {
		o.Progress = func(int, int, work.Row) { rn.options.Progress() }
	}
	results, err := sweep.Run(rn.ctx, study, o)
	if err != nil {
		return nil, err
	}
	for _, row := range results.Rows {
		e, err := results.Study.At(row.Values)
		if err != nil {
			return nil, err
		}
		e.Algorithm, e.Seed = row.Algorithm, &row.Seed
		rn.runs = append(rn.runs, []string{
			string(row.Status), strconv.Itoa(row.Rounds), sheet.Number(row.SimSeconds), sheet.Number(row.Error),
			strconv.FormatInt(row.SentBytes, 10), e.Command(),
		})
	}
	return results.Points, nil
}

// inParallel does some tasks on all the workers, each on a runner of its own that makes one run
// at a time. It is for tasks whose runs depend on each other. The runs are recorded in the tasks' order.
func (rn *runner) inParallel(tasks int, do func(rn *runner, task int) error) error {
	options := Options{Full: rn.options.Full, Workers: 1}
	if rn.options.Progress != nil {
		var mutex sync.Mutex
		options.Progress = func() {
			mutex.Lock()
			defer mutex.Unlock()
			rn.options.Progress()
		}
	}
	runners := make([]runner, tasks)
	err := parallel.Each(rn.ctx, rn.options.Workers, tasks, func(task int) error {
		runners[task] = runner{ctx: rn.ctx, options: options, size: rn.size}
		return do(&runners[task], task)
	})
	for task := range runners {
		rn.runs = append(rn.runs, runners[task].runs...)
	}
	return err
}

// readFile serves the data that the study has made, or was given.
func (rn *runner) readFile(name string) ([]byte, error) {
	if rn.grid != nil {
		return rn.grid, nil
	}
	if raw, ok := rn.inputs[name]; ok {
		return raw, nil
	}
	return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
}

// claim records a claim of the study's authors, if it has any, and else of this project.
func (rn *runner) claim(c Claim) {
	c.Ours = c.Ours || rn.Authors == ""
	if c.Holds {
		c.Reason = ""
	}
	rn.Claims = append(rn.Claims, c)
}

func (rn *runner) figure(f report.Figure) { rn.figures = append(rn.figures, f) }
func (rn *runner) table(t report.Table)   { rn.tables = append(rn.tables, t) }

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

func median(values []float64) float64 { return work.QuartilesOf(values).Median }

func medianRounds(s sweep.Summary) float64 { return s.Rounds.Median }

func allConverged(s sweep.Summary) bool { return s.Converged == s.Runs }

// band is the median of a measure at each x, with its quartiles.
func band(name string, x []float64, points []sweep.Summary, measure func(sweep.Summary) work.Quartiles) report.Series {
	s := report.Series{Name: name, Markers: true}
	for i, point := range points {
		report.AddQuartiles(&s, x[i], measure(point))
	}
	return s
}

// errorCurve is a run's error against its rounds.
func errorCurve(name string, row work.Row) report.Series {
	return report.Series{
		Name:   name,
		Method: row.Algorithm,
		X:      each(row.Trace, func(p bench.Point) float64 { return float64(p.Round) }),
		Y:      each(row.Trace, func(p bench.Point) float64 { return p.Error }),
	}
}

// whole writes a count, which is infinite if the run did not converge.
func whole(x float64) string {
	if math.IsInf(x, 0) {
		return "never"
	}
	return strconv.FormatFloat(x, 'f', 0, 64)
}

// asPapersCount is the stopping rule of the studies whose papers give the first round within a tolerance.
const asPapersCount = "first"
