//go:build unix

package cluster

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/testenv"
	"github.com/admmsim/admmsim/internal/work"
)

func (p *process) signal(s os.Signal) { must(p.t, p.cmd.Process.Signal(s)) }

// freezeFor returns at once. Its result waits until the process runs again.
func (p *process) freezeFor(d time.Duration) (wait func()) {
	p.signal(syscall.SIGSTOP)
	var frozen sync.WaitGroup
	frozen.Go(func() {
		time.Sleep(d)
		_ = p.cmd.Process.Signal(syscall.SIGCONT) // the test may have ended it
	})
	return frozen.Wait
}

// afterRows does something once, when so many rows have come.
func afterRows(c *Cluster, rows int, do func()) sweep.Options {
	return sweep.Options{Executor: watching(c, func(work.Row) {
		rows--
		if rows == 0 {
			do()
		}
	})}
}

func TestSweepGivesTheLocalRowsThoughTheServerStalls(t *testing.T) {
	t.Parallel()
	// In the shorter stall the client stays connected. In the longer its pings give the server up.
	for _, stall := range []time.Duration{patience * 5 / 2, 5 * patience} {
		t.Run(stall.String(), func(t *testing.T) {
			t.Parallel()
			if stall > 3*patience {
				testenv.Long(t)
			}
			s := startServer(t, "")
			s.startWorkers(2, role{Patience: patience, Stall: 100 * time.Millisecond})
			c, notes := s.connectAndListen(Options{Workers: 2, Patience: patience})
			checkAgainstLocal(t, sampleStudy(3), afterRows(c, 2, func() { t.Cleanup(s.freezeFor(stall)) }))
			if notes.count("the NATS server") == 0 || notes.count("has been silent") > 0 {
				t.Error("the user should hear of the server, and no worker be blamed")
			}
		})
	}
}

func TestServerThatStallsBeyondTheGraceEndsTheSweep(t *testing.T) {
	t.Parallel()
	s := startServer(t, "")
	s.startWorkers(1, role{Stall: 100 * time.Millisecond})
	o := afterRows(s.connect(Options{Workers: 1, Patience: patience, Grace: patience}), 1, func() { s.signal(syscall.SIGSTOP) })
	o.ReadFile = sampleFiles.read
	_, err := sweep.Run(t.Context(), sampleStudy(3), o)
	wantError(t, err, "lost the NATS server")
}

func TestStalledServerIsNotTakenForTheCrashOfEveryAgent(t *testing.T) {
	t.Parallel()
	s := startServer(t, "")
	s.startWorkers(2, role{})
	e := bench.Experiment{Agents: 4, Scheduler: "async:timeout=20ms", Tol: new(0.0)}
	_, err := runSpread(t.Context(), s.connect(Options{Workers: 2, Patience: patience}), e, atRound(3, func() { t.Cleanup(s.freezeFor(2 * patience)) }))
	wantError(t, err, "the NATS server at "+s.address)
}

func TestSweepGivesTheLocalRowsThroughTenCleanRestartsOfItsWorkers(t *testing.T) {
	t.Parallel()
	s := startServer(t, "")
	// With a slot for each of the four jobs, every restart hands back every job.
	slow := role{Slots: 4, Stall: time.Hour}
	worker := s.startWorkers(1, slow)[0]
	c, notes := s.connectAndListen(Options{Workers: 1, Patience: patience})
	var submitter sync.WaitGroup
	t.Cleanup(submitter.Wait) // after a failure, once the context has ended
	submitter.Go(func() { checkAgainstLocal(t, sampleStudy(1), sweep.Options{Executor: c.Execute}) })
	for restart := 1; restart <= 10; restart++ {
		eventually(t, "the worker has every job", func() bool { return worker.count("a run began") == 4 })
		worker.signal(os.Interrupt)
		must(t, worker.cmd.Wait())
		if restart == 10 {
			slow.Stall = 0
		}
		worker = s.startWorkers(1, slow)[0]
	}
	submitter.Wait()
	if began := worker.await("ended").count("a run began"); began != 4 || notes.count("has been silent") > 0 {
		t.Errorf("the last worker began %d of the 4 runs; and none should count as lost", began)
	}
}

// startNodes starts a NATS cluster, and returns when it has a leader that knows of every node.
func startNodes(t *testing.T, count int, program string) (nodes []*testServer) {
	var listeners []net.Listener
	var routes []string
	for range count {
		listeners = append(listeners, check(net.Listen("tcp", "127.0.0.1:0")))
		routes = append(routes, fmt.Sprintf(`"nats://%s"`, listeners[len(listeners)-1].Addr()))
	}
	for i, reserved := range listeners {
		settings := fmt.Sprintf("server_name: n%d\ncluster {name: lab, listen: %q, routes: [%s]}", i, reserved.Addr(), strings.Join(routes, ", "))
		must(t, reserved.Close())
		nodes = append(nodes, (&testServer{t: t, settings: settings, program: program}).start())
	}
	for _, node := range nodes {
		eventually(t, "the nodes have formed a cluster", func() bool {
			c, err := Connect(t.Context(), Options{URL: node.url, Patience: patience})
			if err != nil {
				return false
			}
			defer c.Close()
			ctx, cancel := context.WithTimeout(t.Context(), patience)
			defer cancel()
			_, err = c.js.CreateStream(ctx, jetstream.StreamConfig{Name: "probe", Replicas: count})
			return err == nil
		})
	}
	return nodes
}

func TestSweepGivesTheLocalRowsThoughOneNodeOfThreeIsLost(t *testing.T) {
	t.Parallel()
	for _, kind := range []string{"linked server", "installed server"} {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			program := ""
			if kind == "installed server" {
				testenv.Long(t)
				program = testenv.Program(t, "nats-server")
			}
			nodes := startNodes(t, 3, program)
			for _, node := range nodes {
				node.startWorkers(1, role{Stall: 400 * time.Millisecond})
			}
			c, notes := nodes[0].connectAndListen(Options{Workers: 3, Patience: patience, Grace: forever})
			checkAgainstLocal(t, sampleStudy(4), afterRows(c, 2, func() {
				leader := -1
				for info := range c.js.ListStreams(t.Context()).Info() {
					if info.Config.Replicas != 3 {
						t.Errorf("%s has %d replicas", info.Config.Name, info.Config.Replicas)
					}
					if strings.HasPrefix(info.Config.Name, queuePrefix) {
						check(fmt.Sscanf(info.Cluster.Leader, "n%d", &leader))
					}
				}
				nodes[leader].kill()
			}))
			if notes.count("again, which the server no longer has") > 0 {
				t.Error("the queue was lost with the node")
			}
			// A new study starts on the two that are left.
			checkAgainstLocal(t, sampleStudy(1), sweep.Options{Executor: c.Execute})
		})
	}
}

func TestPointThatKillsItsWorkersIsNamedAndSparesTwoOfFive(t *testing.T) {
	t.Parallel()
	s := startServer(t, "")
	workers := s.startWorkers(5, role{Slots: 2, Stall: 50 * time.Millisecond})
	c := s.connect(Options{Workers: 5, Patience: patience})
	jobs := make([]work.Job, 20)
	for i := range jobs {
		jobs[i] = work.Job{Index: i, Experiment: bench.Experiment{Agents: 4, Rounds: 2, Seed: new(uint64(i)), Fault: []string{"stall"}}}
	}
	for i := range 8 { // all five would begin with these
		jobs[i].Experiment.Fault = []string{"stall:exit=true"}
	}
	err := c.Execute(t.Context(), "fatal", jobs, nil, func(work.Row) error { return nil })
	wantError(t, err, "--fault stall:exit=true", "3 workers died")
	if errors.As(err, new(*bench.InputError)) {
		t.Error("it is taken for an error of input")
	}
	if alive := slices.DeleteFunc(workers, func(w *process) bool { return w.count("dying") > 0 }); len(alive) != 2 {
		t.Errorf("%d of 5 workers are alive", len(alive))
	}
	checkAgainstLocal(t, sampleStudy(1), sweep.Options{Executor: s.connect(Options{Workers: 2, Patience: patience}).Execute})
}

func TestSweepThatHasKilledEveryWorkerEndsAfterTheGrace(t *testing.T) {
	t.Parallel()
	s := startServer(t, "")
	s.startWorkers(1, role{})
	c := s.connect(Options{Workers: 1, Patience: patience, Grace: patience})
	job := work.Job{Experiment: bench.Experiment{Agents: 4, Fault: []string{"stall:exit=true"}}}
	wantError(t, c.Execute(t.Context(), "fatal", []work.Job{job}, nil, nil), "--fault stall:exit=true", "1 worker died")
}

func TestFrozenWorkerIsNamedWithItsRun(t *testing.T) {
	t.Parallel()
	s := startServer(t, "")
	frozen := s.startWorkers(1, role{Name: "icy", Stall: time.Hour})[0]
	c, notes := s.connectAndListen(Options{Workers: 1, Patience: patience})
	var submitter sync.WaitGroup
	t.Cleanup(submitter.Wait) // after a failure, once the context has ended
	submitter.Go(func() { checkAgainstLocal(t, sampleStudy(1), sweep.Options{Executor: c.Execute}) })
	frozen.await("a run began").signal(syscall.SIGSTOP)
	notes.await(`worker "icy" has been silent for 2s (frozen, killed or cut off); it had the run of --`).await("no worker is left")
	s.startWorkers(1, role{})
	submitter.Wait()
}
