package bench_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/admmsim/admmsim/actor"
	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/theory"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/choice"
)

// reached is called by the user's code below, with the name of the place.
var reached = func(string) {}

type usersMethod struct{}

func (*usersMethod) Plan(s algorithms.Setting) (algorithms.Plan, error) {
	reached("Plan")
	return algorithms.Catalogue()[0].New().Plan(s)
}

type usersModel struct{}

func (*usersModel) Build(s problem.Source) (problem.Problem, error) {
	reached("Build")
	return problem.Catalogue()[0].New().Build(s)
}

type usersProblem struct{ problem.Problem }

func (p usersProblem) Gauge(gone []bool, own bool) (problem.Gauge, error) {
	reached("Gauge")
	gauge, err := p.Problem.Gauge(gone, own)
	return usersGauge{gauge}, err
}

type usersGauge struct{ problem.Gauge }

func (g usersGauge) Objective(estimates [][]float64) float64 {
	reached("Objective")
	return g.Gauge.Objective(estimates)
}

type usersFault struct{ bound bool }

func (f *usersFault) Bind(faults.Setting) (faults.Effect, error) {
	if f.bound {
		reached("Bind for the run")
	}
	reached("Bind")
	f.bound = true
	return faults.Effect{}, nil
}

func init() {
	algorithms.Register(algorithms.Entry{
		Name: "users", Schedulers: []algorithms.Scheduler{algorithms.Sync},
		New: func() algorithms.Method { reached("algorithms"); return &usersMethod{} },
	})
	problem.Register(problem.Entry{
		Name: "users", Class: problem.ClassConsensus,
		New: func() problem.Model { reached("problems"); return &usersModel{} },
	})
	faults.Register(faults.Entry{
		Name: "users", Kinds: []faults.Kind{faults.KindFault},
		New: func() faults.Model { reached("faults"); return &usersFault{} },
	})
}

func usersPanic() { panic("out of cheese") }

func usersGoexit() { runtime.Goexit() }

func runUsersCode(t *testing.T, clock string) (*bench.Result, error) {
	setup, err := bench.Prepare(fromFlags(t, "agents=4 rounds=2 algorithm=users problem=users fault=users clock="+clock), nil)
	if err != nil {
		return nil, err
	}
	setup.Problem = usersProblem{setup.Problem}
	engine := func(ctx context.Context, cfg actor.Config) (*actor.Outcome, error) {
		reached("Engine")
		return actor.Run(ctx, cfg)
	}
	return setup.RunOn(t.Context(), engine, bench.Observer{
		Start: func(*bench.Setup) error { reached("Start"); return nil },
		End:   func(*bench.Result) error { reached("End"); return nil },
	})
}

func TestAPanicOrGoexitInAUsersCodeIsAnErrorWithItsStack(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	defer func() { reached = func(string) {} }()
	for _, clock := range []string{"virtual", "real"} {
		for name, fail := range map[string]func(){"usersPanic": usersPanic, "usersGoexit": usersGoexit} {
			for _, place := range []string{"Build", "Plan", "Bind", "Bind for the run", "Gauge", "Start", "Engine", "Objective", "End"} {
				reached = func(here string) {
					if here == place {
						fail()
					}
				}
				result, err := runUsersCode(t, clock)
				if err == nil || !strings.Contains(err.Error(), "bench_test."+name) {
					t.Errorf("%s in %s, %s clock: %v", name, place, clock, err)
				}
				if _, input := errors.AsType[*bench.InputError](err); input {
					t.Errorf("%s in %s is blamed on the input", name, place)
				}
				if (result != nil) != (place == "End") {
					t.Errorf("%s in %s: a result should come back only if the run was over", name, place)
				}
			}
		}
	}
}

func TestAPanicInAnEntrysNewIsAnErrorWithItsStack(t *testing.T) {
	defer func() { reached = func(string) {} }()
	e := fromFlags(t, "agents=4 algorithm=users problem=users fault=users")
	path := filepath.Join(t.TempDir(), "users.yaml")
	if err := os.WriteFile(path, []byte("algorithm: users\nproblem: users\nfault: users\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, kind := range []string{"algorithms", "problems", "faults"} {
		reached = func(here string) {
			if here == kind {
				usersPanic()
			}
		}
		_, listing := choice.List(kind)
		_, loading := bench.Load(path)
		_, preparing := bench.Prepare(e, nil)
		_, analysing := theory.Analyze(e, nil)
		for _, err := range []error{listing, loading, preparing, analysing} {
			_, input := errors.AsType[*bench.InputError](err)
			if err == nil || input || !strings.Contains(err.Error(), "bench_test.usersPanic") {
				t.Errorf("a panic in the New of one of the %s: %v", kind, err)
			}
		}
		if e.Asynchronous() {
			t.Error("a method that has only sync is asynchronous")
		}
	}
}

func TestAnEstimateThatIsTooShortIsNamed(t *testing.T) {
	for _, clock := range []string{"virtual", "real"} {
		setup, err := bench.Prepare(fromFlags(t, "agents=4 rounds=2 clock="+clock), nil)
		if err != nil {
			t.Fatal(err)
		}
		_, err = setup.RunOn(t.Context(), func(ctx context.Context, cfg actor.Config) (*actor.Outcome, error) {
			cfg.NewAgent = func(int) actor.Agent { return idleAgent{1, 2, 3} }
			return actor.Run(ctx, cfg)
		})
		if err == nil || err.Error() != "agent 0 has an estimate of length 3, and the problem has 5 unknowns" {
			t.Errorf("%s: got %v", clock, err)
		}
	}
}

// idleAgent keeps one estimate.
type idleAgent []float64

func (idleAgent) Step(*actor.Inbox, *actor.Outbox) {}
func (a idleAgent) Estimate() []float64            { return a }
