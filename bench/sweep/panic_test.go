package sweep_test

import (
	"context"
	"os"
	"runtime"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/work"
)

// failsWhenTuned is a method whose Plan fails at any penalty but its default.
type failsWhenTuned struct {
	C      float64 `param:"c" is:"positive" help:"penalty"`
	Goexit bool    `param:"goexit" help:"instead of a panic"`
}

func (m *failsWhenTuned) Plan(s algorithms.Setting) (algorithms.Plan, error) {
	switch {
	case m.C != 1 && m.Goexit:
		usersGoexit()
	case m.C != 1:
		usersPanic()
	}
	return (&misjudged{m.C}).Plan(s)
}

func init() {
	algorithms.Register(algorithms.Entry{
		Name: "fails-when-tuned", Schedulers: []algorithms.Scheduler{algorithms.Sync}, Penalty: "c",
		New: func() algorithms.Method { return &failsWhenTuned{C: 1} },
	})
}

func usersPanic() { panic("out of cheese") }

func usersGoexit() { runtime.Goexit() }

// forEachFailure calls test with each clock and each way to fail.
func forEachFailure(t *testing.T, test func(e bench.Experiment, name string, fail func())) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	for _, clock := range []string{"virtual", "real"} {
		e := tiny
		e.Clock = clock
		e.Rounds = 3
		e.Graph = write(t, t.TempDir()+"/graph.txt", "a b\nb c\n") // of three nodes, not five, which gives a note
		test(e, "usersPanic", usersPanic)
		test(e, "usersGoexit", usersGoexit)
	}
}

func wantStack(t *testing.T, place string, err error, function string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), "sweep_test."+function) {
		t.Errorf("%s: got %v, want the stack of %s", place, err, function)
	}
}

func TestAPanicInASweepIsAnErrorAndTheFolderCanBeResumed(t *testing.T) {
	forEachFailure(t, func(e bench.Experiment, name string, fail func()) {
		for place, o := range map[string]sweep.Options{
			"ReadFile": {ReadFile: func(path string) ([]byte, error) { fail(); return os.ReadFile(path) }},
			"Note":     {Note: func(string) { fail() }},
			"Progress": {Progress: func(int, int, work.Row) { fail() }},
			"Watch":    {Watch: func(work.Job) bench.Observer { fail(); return bench.Observer{} }},
			"End": {Watch: func(work.Job) bench.Observer {
				return bench.Observer{End: func(*bench.Result) error { fail(); return nil }}
			}},
			"Executor": {Executor: func(context.Context, string, []work.Job, map[string][]byte, func(work.Row) error) error {
				fail()
				return nil
			}},
		} {
			study := studyOf(e, 3)
			o.Dir = t.TempDir()
			o.Workers = 2
			for range 2 { // the second time it takes up what the first left
				_, err := sweep.Run(t.Context(), study, o)
				wantStack(t, place, err, name)
			}
			if rows := run(t, study, sweep.Options{Dir: o.Dir}).Rows; len(rows) != 3 {
				t.Errorf("%s: the resumed study has %d rows, want 3", place, len(rows))
			}
		}
	})
}

func TestAPanicInASearchIsAnErrorAndNotARefusedValue(t *testing.T) {
	forEachFailure(t, func(e bench.Experiment, name string, fail func()) {
		for place, o := range map[string]work.SearchOptions{
			"ReadFile": {ReadFile: func(path string) ([]byte, error) { fail(); return os.ReadFile(path) }},
			"Note":     {Note: func(string) { fail() }},
			"Progress": {Progress: func() { fail() }},
		} {
			_, err := work.Tune(t.Context(), e, 2, o)
			wantStack(t, place, err, name)
		}
		e.Algorithm = "fails-when-tuned"
		if name == "usersGoexit" {
			e.Algorithm += ":goexit=true"
		}
		_, err := work.Tune(t.Context(), e, 2, work.SearchOptions{})
		wantStack(t, "Plan in Tune", err, name)
		_, err = sweep.Run(t.Context(), sweep.Study{Base: e, Seeds: 2, Tune: true}, sweep.Options{})
		wantStack(t, "Plan in a tuned sweep", err, name)
	})
}
