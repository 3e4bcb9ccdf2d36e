package sweep_test

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/vary"
	"github.com/admmsim/admmsim/internal/work"
)

// tiny is an experiment that takes a millisecond.
var tiny = bench.Experiment{Graph: "ring", Agents: 5, Problem: "average", Rounds: 200, Tol: new(1e-4)}

func studyOf(base bench.Experiment, seeds int, flags ...string) sweep.Study {
	study := sweep.Study{Base: base, Seeds: seeds}
	for _, flag := range flags {
		study.Vary = append(study.Vary, must(vary.Parse(flag)))
	}
	return study
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func run(t *testing.T, study sweep.Study, o sweep.Options) *sweep.Results {
	t.Helper()
	results, err := sweep.Run(t.Context(), study, o)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func wantRefusal(t *testing.T, err error, words string) {
	t.Helper()
	if _, input := errors.AsType[*bench.InputError](err); !input || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want an InputError with %q", err, words)
	}
}

func write(t *testing.T, path, content string) string {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
		t.Fatal(err)
	}
	return path
}

func read(path ...string) string { return string(must(os.ReadFile(filepath.Join(path...)))) }

// inTurn is an executor that works as a remote one does: all goes through
// JSON, and there is no disk. It tells seen of each job.
func inTurn(seen func(work.Job)) work.Executor {
	return func(ctx context.Context, _ string, jobs []work.Job, files map[string][]byte, done func(work.Row) error) error {
		for _, job := range slices.Backward(jobs) {
			seen(job)
			row, err := throughJSON(job).Run(ctx, func(name string) ([]byte, error) {
				if raw, ok := files[name]; ok {
					return raw, nil
				}
				return nil, os.ErrNotExist
			})
			if err != nil {
				return err
			}
			if err := errors.Join(done(throughJSON(row)), done(row)); err != nil {
				return err
			}
		}
		return nil
	}
}

func throughJSON[T any](value T) (back T) {
	return *must(&back, json.Unmarshal(must(json.Marshal(value)), &back))
}

func TestValuesAreSplitAndRangesWrittenOut(t *testing.T) {
	for flag, want := range map[string]string{
		"loss=0, 0.1,20%": "0|0.1|20%",
		"algorithm=mb-adm:mu=1,beta=0.5;relaxed-admm": "mb-adm:mu=1,beta=0.5|relaxed-admm",
		"algorithm=mb-adm:mu=1,beta=0.5":              "mb-adm:mu=1,beta=0.5",
		"exclude=a,b;":                                "a,b",
		"graph=../a.gml,1../b.gml":                    "../a.gml|1../b.gml",
		"agents=2..4,10":                              "2|3|4|10",
		"loss=0..0.35+0.1":                            "0|0.1|0.2|0.3",
		"loss=0..0.3+0.1":                             "0|0.1|0.2|0.3",
		"loss=0..40%/3":                               "0%|20%|40%",
		"delay=0ms..1ms/3":                            "0ms|0.5ms|1ms",
		"problem.mean=-0.3..0.1+0.1":                  "-0.3|-0.2|-0.1|0|0.1",
		"agents=8..64/4log":                           "8|16|32|64",
		"tol=1e-8..1e-2/3log":                         "1e-08|1e-05|0.01",
	} {
		study := must(studyOf(tiny, 1, flag).Expand())
		if got := strings.Join(study.Vary[0].Values, "|"); got != want {
			t.Errorf("%s gives %s, want %s", flag, got, want)
		}
		_, printed, _ := strings.Cut(study.Command(), "--vary ")
		if again := must(vary.Parse(strings.Trim(printed, "'"))); !reflect.DeepEqual(again, study.Vary[0]) {
			t.Errorf("%s is printed as %s, which reads as %q", flag, printed, again)
		}
	}
}

func TestABadGridIsRefusedBeforeAnythingRunsOrIsWritten(t *testing.T) {
	tuned := studyOf(tiny, 1, "algorithm.mu=1,2")
	tuned.Tune = true
	sparse := tiny
	sparse.Graph, sparse.Fault = "erdos-renyi:p=0.6", []string{"duplicate:p=0.1,links=0-1"}
	for sparse.Seed = new(uint64(1)); *sparse.Seed < 50; *sparse.Seed++ {
		if _, err := bench.Prepare(sparse, nil); err == nil {
			break // the first seed draws that link, and some later one does not
		}
	}
	for words, study := range map[string]sweep.Study{
		"at loss=20: --loss 20":         studyOf(tiny, 1, "loss=0,0.1,20"),
		"did you mean":                  studyOf(tiny, 1, "los=0"),
		"algorithm=tb-adm algorithm.mu": studyOf(tiny, 1, "algorithm=tb-adm,extra", "algorithm.mu=1"),
		"given twice":                   studyOf(tiny, 1, "loss=0", "LOSS=0.1"),
		"0.1 comes twice":               studyOf(tiny, 1, "loss=0.1,0..0.2+0.1"),
		"is empty":                      studyOf(tiny, 1, "loss=0,,1"),
		"must rise":                     studyOf(tiny, 1, "loss=1..0"),
		"add a step":                    studyOf(tiny, 1, "loss=0..0.4"),
		"above 0":                       studyOf(tiny, 1, "loss=0..1+0"),
		"starts above 0":                studyOf(tiny, 1, "loss=0..1/3log"),
		"one unit":                      studyOf(tiny, 1, "delay=1ms..2s"),
		"expected a range":              studyOf(tiny, 1, "loss=0..1..2"),
		"values is over the limit":      studyOf(tiny, 1, "agents=1..1e300"),
		"grid is over the limit":        studyOf(tiny, 1, "agents=1..1000", "rounds=1..1000"),
		"sweep is over the limit":       studyOf(tiny, math.MaxInt, "loss=0,0.1"),
		"both choose the seeds":         studyOf(tiny, 2, "seed=1,2"),
		"--tune would overrule":         tuned,
		"seed ":                         studyOf(sparse, 30),
	} {
		dir := filepath.Join(t.TempDir(), "study")
		_, err := sweep.Run(t.Context(), study, sweep.Options{Dir: dir, Executor: inTurn(func(work.Job) { t.Errorf("%s: a job ran", words) })})
		wantRefusal(t, err, words)
		if _, err := os.Stat(dir); err == nil {
			t.Errorf("%s: the folder was made", words)
		}
	}
}

func TestEachRowIsTheRunOfItsOwnSettings(t *testing.T) {
	base := tiny
	base.Seed = new(uint64(7))
	// The parameter's axis comes first, and must still apply to both algorithms.
	results := run(t, studyOf(base, 2, "algorithm.on-loss=hold,heal", "algorithm=mb-adm,tb-adm", "loss=0.2"), sweep.Options{})
	if len(results.Rows) != 8 || len(results.Points) != 4 {
		t.Fatalf("%d rows and %d points", len(results.Rows), len(results.Points))
	}
	for i, row := range results.Rows {
		e := tiny
		e.Algorithm = []string{"mb-adm", "tb-adm"}[i/2%2] + ":on-loss=" + []string{"hold", "heal"}[i/4]
		e.Loss, e.Seed = []string{"0.2"}, new(uint64(7+i%2))
		want := must(bench.Run(t.Context(), e))
		if row.Seed != *e.Seed || row.Status != want.Status || row.Rounds != want.Rounds || row.Error != want.Error ||
			row.SentBytes != want.Messages.SentBytes || row.Trace[len(row.Trace)-1] != want.Trace[len(want.Trace)-1] {
			t.Errorf("row %d (%s) is not the run of %s", i, row.Values, e.Command())
		}
	}
}

func TestRowsAreTheSameOnAnyExecutor(t *testing.T) {
	base := tiny
	base.Graph, base.Agents = write(t, filepath.Join(t.TempDir(), "net.txt"), "a b\nb c\nc d\n"), 0
	study := studyOf(base, 2, "algorithm=mb-adm;mb-adm:mu=1,beta=1e308", "loss=0,0.3")
	reads := 0
	want := run(t, study, sweep.Options{Workers: 1, ReadFile: func(path string) ([]byte, error) { reads++; return os.ReadFile(path) }})
	if last := want.Rows[7]; reads != 1 || !math.IsInf(last.Error, 1) {
		t.Fatalf("the file was read %d times, and the wild run's error is %g", reads, last.Error)
	}
	progress := 0
	for _, o := range []sweep.Options{{Workers: 4}, {Executor: inTurn(func(work.Job) {})}} {
		o.Progress = func(int, int, work.Row) { progress++ }
		if got := run(t, study, o); !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v\nwant %+v", got.Points, want.Points)
		}
	}
	if progress != 2*8 {
		t.Errorf("%d reports of progress for twice 8 runs", progress)
	}
}

func TestAnExecutorCannotLeaveOutOrMakeUpRuns(t *testing.T) {
	for words, row := range map[string]work.Row{
		"1 job not done": {Status: bench.Converged},
		"no job":         {Index: 2, Status: bench.Converged},
		"interrupted":    {Status: bench.Interrupted},
	} {
		_, err := sweep.Run(t.Context(), studyOf(tiny, 2), sweep.Options{
			Executor: func(_ context.Context, _ string, _ []work.Job, _ map[string][]byte, done func(work.Row) error) error {
				return done(row)
			},
		})
		if err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

func TestRunsThatDidNotConvergeCountAsLongerThanAny(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		rounds []int // negative: diverged after so many
		want   work.Quartiles
	}{
		{[]int{40, 10, 20, 30}, work.Quartiles{Low: 17.5, Median: 25, High: 32.5}},
		{[]int{-1, 10, 20, 30, 40}, work.Quartiles{Low: 20, Median: 30, High: 40}},
		{[]int{-1, -2, 10, 20, 30}, work.Quartiles{Low: 20, Median: 30, High: inf}},
		{[]int{-1, -2, 10, 20}, work.Quartiles{Low: 17.5, Median: inf, High: inf}},
		{[]int{-1, -2}, work.Quartiles{Low: inf, Median: inf, High: inf}},
	} {
		var rows []work.Row
		failed := 0
		for _, n := range c.rounds {
			row := work.Row{Status: bench.Converged, Rounds: n}
			if n < 0 {
				row, failed = work.Row{Status: bench.Diverged, Rounds: -n, Error: math.NaN()}, failed+1
			}
			rows = append(rows, row)
		}
		s := throughJSON(sweep.Summarize(rows))
		if s.Rounds != c.want || s.Statuses[bench.Diverged] != failed || s.Share != float64(len(rows)-failed)/float64(len(rows)) {
			t.Errorf("%v gives %+v, want rounds %v", c.rounds, s, c.want)
		}
	}
}

func TestTablesHaveNoFormulaAndNoColumnTwice(t *testing.T) {
	dir := t.TempDir()
	study := studyOf(bench.Experiment{Problem: "average"}, 1, "graph==cmd.txt", "rounds=3", "seed=4,5")
	run(t, study, sweep.Options{Dir: dir, ReadFile: func(string) ([]byte, error) { return []byte("a b\n"), nil }})
	for name, want := range map[string]string{"runs.csv": "graph max_rounds seed status|'=cmd.txt 3 4", "summary.csv": "graph max_rounds seed runs|'=cmd.txt 3 4"} {
		records := must(csv.NewReader(strings.NewReader(read(dir, name))).ReadAll())
		if got := strings.Join(records[0][:4], " ") + "|" + strings.Join(records[1][:3], " "); got != want || len(records) != 3 {
			t.Errorf("%s begins %s, want %s", name, got, want)
		}
	}
}
