package cluster

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/channel"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/testenv"
)

var lossyRuns = map[string]bench.Experiment{
	"mb-adm under sync":  onSampleFiles(bench.Experiment{Algorithm: "mb-adm", Scheduler: "sync:deadline=2ms", Loss: []string{"20%"}}),
	"mb-adm under async": onSampleFiles(bench.Experiment{Algorithm: "mb-adm", Scheduler: "async:timeout=10ms", Loss: []string{"20%"}}),
	"async-admm":         onSampleFiles(bench.Experiment{Algorithm: "async-admm", Scheduler: "async:timeout=10ms", Loss: []string{"20%"}}),
}

func checkConvergedUnderLoss(t *testing.T, r *bench.Result) {
	t.Helper()
	if r.Status != bench.Converged || !floats.EqualApprox(r.Solution, r.Optimum, 1e-4) {
		t.Errorf("%s after %d rounds, at %v; the optimum is %v", r.Status, r.Rounds, r.Solution, r.Optimum)
	}
	checkCounts(t, r.Messages)
	sent := float64(r.Messages.Sent)
	if lost := float64(r.Messages.DroppedBy["loss"]); !floating.Near(lost, 0.2*sent, 5*math.Sqrt(0.2*0.8*sent)) {
		t.Errorf("%v of %v messages were lost, want a fifth", lost, sent)
	}
}

// lastExposed keeps, as text, what --per-agent would write of the last round.
func lastExposed(text *string) bench.Observer {
	return bench.Observer{Exposed: true, Round: func(p *bench.Progress) error {
		*text = fmt.Sprint(p.Exposed)
		return nil
	}}
}

func TestThreeWorkerProcesses(t *testing.T) {
	t.Parallel()
	s := startServer(t, "max_payload: 4096") // so that files, reports and batches need cutting up
	workers := s.startWorkers(3, role{})
	c := s.connect(Options{Workers: 3})

	for name, e := range lossyRuns {
		t.Run(name+" converges under loss", func(t *testing.T) {
			r, err := runSpread(t.Context(), c, e)
			must(t, err)
			checkConvergedUnderLoss(t, r)
			if relaxed := r.RelaxedFromRound >= 2; relaxed != (e.Algorithm == "mb-adm") {
				t.Errorf("it is said to be relaxed ADMM from round %d", r.RelaxedFromRound)
			}
			if dropped := r.Messages.DroppedBy["network"]; dropped != 0 {
				t.Errorf("a healthy server is said to have dropped %d messages", dropped)
			}
		})
	}
	for _, w := range workers {
		eventually(t, "each worker has served each run", func() bool { return w.count("serving") == len(lossyRuns) })
	}

	t.Run("give the iterates of the virtual clock when tau is 1", func(t *testing.T) {
		e := bench.Experiment{
			Agents: 6, Graph: "ring", Problem: "least-squares:dim=40", Scheduler: "async:tau=1,timeout=100ms", Rounds: 6, Tol: new(0.0),
			Loss: []string{"20%"}, Delay: []string{"exp:mean=1ms"}, Fault: []string{"duplicate:p=0.1"},
		}
		var wantExposed, gotExposed string
		want, err := bench.Run(t.Context(), e, lastExposed(&wantExposed))
		must(t, err)
		events := int64(0)
		got, err := runSpread(t.Context(), c, e, lastExposed(&gotExposed), bench.Observer{Events: func(batch []channel.Event) error {
			events += int64(len(batch))
			return nil
		}})
		must(t, err)
		for agent, x := range want.Estimates {
			if !slices.Equal(got.Estimates[agent], x) {
				t.Errorf("agent %s has %v, want %v", agent, got.Estimates[agent], x)
			}
		}
		if gotExposed != wantExposed || !strings.Contains(gotExposed, "_1:") {
			t.Errorf("the agents expose %s, want %s", gotExposed, wantExposed)
		}
		m := got.Messages
		checkCounts(t, m)
		if events < m.Delivered+m.Dropped || events > m.Sent+m.Duplicated {
			t.Errorf("%d events for %+v", events, m)
		}
	})

	t.Run("give the iterates of the virtual clock when no deadline is missed", func(t *testing.T) {
		testenv.Long(t)
		for algorithm, scheduler := range map[string]string{"d-admm": "color", "proximal-jacobian-admm": "color", "tracking-admm": "sync"} {
			e := bench.Experiment{Agents: 6, Graph: "ring", Algorithm: algorithm, Scheduler: scheduler + ":deadline=1s", Rounds: 4, Loss: []string{"20%"}}
			want, err := bench.Run(t.Context(), e)
			must(t, err)
			got, err := runSpread(t.Context(), c, e)
			must(t, err)
			if !reflect.DeepEqual(got.Estimates, want.Estimates) || got.Messages.DroppedBy["loss"] != want.Messages.DroppedBy["loss"] {
				t.Errorf("%s has %v after %+v, want %v after %+v", algorithm, got.Estimates, got.Messages, want.Estimates, want.Messages)
			}
		}
	})

	t.Run("leave a result when interrupted", func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		r, err := runSpread(ctx, c, onSampleFiles(bench.Experiment{Scheduler: "async", Tol: new(0.0), Delay: []string{"2ms"}}), atRound(5, cancel))
		must(t, err)
		checkCounts(t, r.Messages)
		if r.Status != bench.Interrupted {
			t.Errorf("the status is %s", r.Status)
		}
	})

	t.Run("refuse a message over the server's limit", func(t *testing.T) {
		_, err := runSpread(t.Context(), c, bench.Experiment{Agents: 3, Graph: "ring", Problem: "least-squares:dim=400,rows=160", Scheduler: "async"})
		wantError(t, err, "a message between two agents", "max_payload")
	})

	t.Run("read no file of their own", func(t *testing.T) {
		spread, err := Prepare(onSampleFiles(bench.Experiment{Scheduler: "async", Clock: "real"}), sampleFiles.read)
		must(t, err)
		spread.experiment.Graph = "spread_test.go"
		_, err = spread.Setup.RunOn(t.Context(), c.Engine(spread))
		wantError(t, err, "cannot take part", "a worker reads none of its own")
	})

	t.Run("may outnumber the agents", func(t *testing.T) {
		r, err := runSpread(t.Context(), c, bench.Experiment{Agents: 2, Graph: "path", Problem: "average", Scheduler: "color:deadline=2ms"})
		must(t, err)
		if r.Status != bench.Converged {
			t.Errorf("the status is %s", r.Status)
		}
	})

	if left := streams(t, c); left != 0 {
		t.Errorf("%d streams are left on the server", left)
	}
}

func TestKilledWorkerShowsAsItsAgentsCrashing(t *testing.T) {
	t.Parallel()
	for scheduler, want := range map[string]bench.Status{"async:timeout=20ms": bench.Stalled, "sync:deadline=2ms,give-up=100ms": bench.Converged} {
		t.Run(scheduler, func(t *testing.T) {
			t.Parallel()
			s := startServer(t, "")
			workers := s.startWorkers(3, role{})
			e := bench.Experiment{Agents: 6, Graph: "complete", Scheduler: scheduler}
			r, err := runSpread(t.Context(), s.connect(Options{Workers: 3, Patience: patience}), e, atRound(3, workers[1].kill))
			must(t, err)
			if r.Status != want || len(r.Gone) != 2 || r.Trace[len(r.Trace)-1].AgentsUp != 4 || r.Messages.DroppedBy["crash"] == 0 {
				t.Errorf("%s with %v gone and %+v; want %s with two gone", r.Status, r.Gone, r.Messages, want)
			}
			checkCounts(t, r.Messages)
		})
	}
}

func TestWorkerTidiesUpAfterASubmitterThatIsKilled(t *testing.T) {
	t.Parallel()
	s := startServer(t, "")
	worker, c := s.startWorkers(1, role{})[0], s.connect(Options{})
	e := onSampleFiles(bench.Experiment{Scheduler: "async", Compute: []string{"1s"}})
	submitter := start(t, role{URL: s.url, Experiment: &e, Patience: patience, Workers: 1}).await("spread 6 agents")
	if streams(t, c) != 1 {
		t.Fatal("the files are not on the server")
	}
	submitter.kill()
	worker.await("lost the submitter")
	if streams(t, c) != 0 {
		t.Error("the files are still on the server")
	}
}

func TestLosingTheServerForGoodIsAnError(t *testing.T) {
	t.Parallel()
	s := startServer(t, "")
	s.startWorkers(1, role{})
	e := bench.Experiment{Agents: 4, Scheduler: "async", Tol: new(0.0)}
	_, err := runSpread(t.Context(), s.connect(Options{Workers: 1, Patience: patience}), e, atRound(3, s.kill))
	wantError(t, err, "lost the NATS server")
}

func TestRunAcrossMachinesNeedsTheRealClockAndADeadline(t *testing.T) {
	for flag, e := range map[string]bench.Experiment{
		"leave out --medium":          {Medium: "csma"},
		"--clock real":                {Scheduler: "async"},
		"--scheduler sync:deadline=":  {Clock: "real"},
		"--scheduler color:deadline=": {Clock: "real", Algorithm: "d-admm"},
	} {
		_, err := Prepare(e, nil)
		wantError(t, err, flag)
		if !errors.As(err, new(*bench.InputError)) {
			t.Errorf("%v is not an error of input", err)
		}
	}
}
