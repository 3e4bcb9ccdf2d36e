package cluster

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/metrics"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/testenv"
	"github.com/admmsim/admmsim/internal/work"
)

func sampleStudy(seeds int) sweep.Study {
	return sweep.Study{
		Base:  onSampleFiles(bench.Experiment{Rounds: 60, Fault: []string{"stall"}}),
		Vary:  []bench.Axis{{Key: "loss", Values: []string{"0.1", "0.3"}}, {Key: "algorithm.on-loss", Values: []string{"hold", "heal"}}},
		Seeds: seeds,
	}
}

// checkAgainstLocal runs the study twice, with the options and on this machine.
func checkAgainstLocal(t *testing.T, study sweep.Study, o sweep.Options) {
	t.Helper()
	o.ReadFile = sampleFiles.read
	got, err := sweep.Run(t.Context(), study, o)
	want, localErr := sweep.Run(t.Context(), study, sweep.Options{ReadFile: sampleFiles.read})
	err = errors.Join(err, localErr)
	if err != nil {
		t.Error(err)
	} else if len(want.Rows) != 4*study.Seeds || !reflect.DeepEqual(got.Rows, want.Rows) || runsCSV(t, got) != runsCSV(t, want) {
		t.Errorf("the workers' %d rows are not this machine's %d", len(got.Rows), len(want.Rows))
	}
}

func runsCSV(t *testing.T, r *sweep.Results) string {
	var table strings.Builder
	must(t, r.WriteRuns(&table))
	return table.String()
}

// watching has each row seen before the sweep, which would hide a repeat.
func watching(c *Cluster, see func(work.Row)) work.Executor {
	return func(ctx context.Context, id string, jobs []work.Job, files map[string][]byte, done func(work.Row) error) error {
		return c.Execute(ctx, id, jobs, files, func(row work.Row) error {
			see(row)
			return done(row)
		})
	}
}

func TestSweepGivesTheLocalRowsThoughAWorkerIsKilledAndTheServerRestarted(t *testing.T) {
	t.Parallel()
	for _, kind := range []string{"linked server", "installed server", "server that loses its store"} {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			if kind != "linked server" {
				testenv.Long(t)
			}
			s := &testServer{t: t}
			if kind == "installed server" {
				s.program = testenv.Program(t, "nats-server")
			}
			victim := s.start().startWorkers(1, role{Stall: time.Hour})[0]
			s.startWorkers(1, role{Stall: 50 * time.Millisecond})
			c, times := s.connect(Options{Workers: 2, Patience: patience}), map[int]int{}
			checkAgainstLocal(t, sampleStudy(3), sweep.Options{Executor: watching(c, func(row work.Row) {
				times[row.Index]++
				switch len(times) {
				case 2:
					victim.await("a run began").kill()
				case 4:
					s.kill()
					if kind == "server that loses its store" {
						must(t, os.RemoveAll(filepath.Join(s.dir, "store")))
					}
					s.start().startWorkers(1, role{})
				}
			})})
			for index := range 12 {
				if times[index] != 1 {
					t.Errorf("row %d was recorded %d times", index, times[index])
				}
			}
			if left := streams(t, c); left != 0 {
				t.Errorf("%d streams are left on the server", left)
			}
		})
	}
}

func TestSweepAndRunWorkWithinTheServersLimits(t *testing.T) {
	t.Parallel()
	for limit, settings := range map[string]string{
		"max_request_batch": "jetstream {store_dir: %q, limits {max_request_batch: 2}}",
		"max_bytes_required": `jetstream {store_dir: %q}
			accounts {lab {users: [{user: all}], jetstream {max_bytes_required: true, max_file: 8MB}}}
			no_auth_user: all`,
	} {
		for _, kind := range []string{"linked", "installed"} {
			t.Run(limit+", "+kind, func(t *testing.T) {
				t.Parallel()
				s := &testServer{t: t, settings: fmt.Sprintf(settings, t.TempDir())}
				if kind == "installed" {
					testenv.Long(t)
					s.program = testenv.Program(t, "nats-server")
				}
				s.start().startWorkers(1, role{})
				c := s.connect(Options{Workers: 1})
				ctx, cancel := context.WithTimeout(t.Context(), forever)
				defer cancel()
				checkAgainstLocal(t, sampleStudy(2), sweep.Options{Executor: func(_ context.Context, id string, jobs []work.Job, files map[string][]byte, done func(work.Row) error) error {
					return c.Execute(ctx, id, jobs, files, done)
				}})
				_, err := runSpread(ctx, c, onSampleFiles(bench.Experiment{Scheduler: "async", Rounds: 3}))
				must(t, err)
			})
		}
	}
}

func TestMetricsOfASweepOnWorkersAreThoseOfALocalOne(t *testing.T) {
	t.Parallel()
	s := startServer(t, "")
	s.startWorkers(1, role{})
	var scrapes []string
	for _, executor := range []work.Executor{s.connect(Options{Workers: 1}).Execute, nil} {
		o := sweep.Options{Executor: executor, Workers: 1, ReadFile: sampleFiles.read}
		gatherer := metrics.NewSweep(&o)
		results := check(sweep.Run(t.Context(), sampleStudy(1), o))
		var sent int64
		for _, row := range results.Rows {
			sent += row.Sent
		}
		var scrape string
		for _, family := range check(gatherer.Gather()) {
			first := family.GetMetric()[0]
			if got := first.GetCounter().GetValue(); family.GetName() == "admmsim_messages_sent_total" && got != float64(sent) {
				t.Errorf("%v messages are shown, and the rows have %d", got, sent)
			}
			scrape += fmt.Sprintf("%s %.9g %v\n", family.GetName(), first.GetCounter().GetValue(), first.GetHistogram().GetBucket())
		}
		scrapes = append(scrapes, scrape)
	}
	if scrapes[0] != scrapes[1] {
		t.Errorf("with workers:\n%s\nwithout:\n%s", scrapes[0], scrapes[1])
	}
}

func TestRunOfAKilledWorkerIsDoneAgain(t *testing.T) {
	t.Parallel()
	s := startServer(t, "")
	victim, c := s.startWorkers(1, role{Stall: time.Hour})[0], s.connect(Options{Workers: 1, Patience: patience})
	var submitter sync.WaitGroup
	defer submitter.Wait()
	submitter.Go(func() { checkAgainstLocal(t, sampleStudy(1), sweep.Options{Executor: c.Execute}) })
	victim.await("a run began").kill()
	heir := s.startWorkers(1, role{})[0]
	submitter.Wait()
	if began := heir.await("ended").count("a run began"); began != 4 {
		t.Errorf("the second worker began %d of the 4 runs", began)
	}
}

func TestLongRunIsHandedOutOnce(t *testing.T) {
	t.Parallel()
	s := startServer(t, "")
	workers := s.startWorkers(2, role{Stall: patience * 7 / 4})
	job := work.Job{Experiment: bench.Experiment{Agents: 4, Rounds: 2, Fault: []string{"stall"}}}
	c, notes := s.connectAndListen(Options{Workers: 2, Patience: patience})
	must(t, c.Execute(t.Context(), "long", []work.Job{job}, nil, func(work.Row) error { return nil }))
	if began := workers[0].count("a run began") + workers[1].count("a run began"); began != 1 {
		t.Errorf("the run began %d times", began)
	}
	if notes.count("has been silent") > 0 {
		t.Error("a busy or an idle worker is taken for lost")
	}
}

func TestKilledSubmitterResumesWithWhatWasDoneMeanwhile(t *testing.T) {
	t.Parallel()
	s := startServer(t, "")
	study := sampleStudy(2)
	dir := t.TempDir()
	worker := s.startWorkers(1, role{Stall: 100 * time.Millisecond})[0]
	start(t, role{URL: s.url, Study: &study, Dir: dir, Patience: patience, Workers: 1}).await("row\nrow\n").kill()
	eventually(t, "the worker has gone on alone", func() bool { return worker.count("a run began") >= 8 })

	c := s.connect(Options{Workers: 1, Patience: patience})
	checkAgainstLocal(t, study, sweep.Options{Dir: dir, Executor: c.Execute})
	if began, left := worker.count("a run began"), streams(t, c); began != 8 || left != 0 {
		t.Errorf("%d runs began for 8 rows, and %d streams are left", began, left)
	}
}

func TestWorkerClearsAStudyThatIsNeverResumed(t *testing.T) {
	t.Parallel()
	s, study := startServer(t, ""), sampleStudy(1)
	first, c := s.startWorkers(1, role{Stall: time.Hour})[0], s.connect(Options{})
	submitter := start(t, role{URL: s.url, Study: &study, Workers: 1})
	first.await("a run began").kill()
	submitter.kill()
	if streams(t, c) != 2 {
		t.Fatal("the queue and the files are not on the server")
	}
	s.startWorkers(1, role{Patience: patience, Grace: patience})
	eventually(t, "the server is empty", func() bool { return streams(t, c) == 0 })
}

func TestStudiesShareAServer(t *testing.T) {
	t.Parallel()
	s := startServer(t, "")
	s.startWorkers(1, role{Stall: 10 * time.Millisecond})
	c := s.connect(Options{Workers: 1, Patience: patience})
	var others sync.WaitGroup
	var once sync.Once
	checkAgainstLocal(t, sampleStudy(1), sweep.Options{Executor: watching(c, func(work.Row) {
		once.Do(func() {
			// One of them is the very same study.
			for _, seeds := range []int{1, 2} {
				others.Go(func() { checkAgainstLocal(t, sampleStudy(seeds), sweep.Options{Executor: c.Execute}) })
			}
			others.Wait()
		})
	})})
	if left := streams(t, c); left != 0 {
		t.Errorf("%d streams are left on the server", left)
	}
}

func TestWorkerOutlivesBadJobs(t *testing.T) {
	t.Parallel()
	s := startServer(t, "max_payload: 4096")
	survivor, c := s.startWorkers(1, role{})[0], s.connect(Options{Workers: 1})
	execute := func(e bench.Experiment) error {
		return c.Execute(t.Context(), "bad", []work.Job{{Experiment: e, Spacing: work.Fine}}, sampleFiles, func(work.Row) error { return nil })
	}
	own := filepath.Join(t.TempDir(), "graph.txt")
	must(t, os.WriteFile(own, []byte("a b\n"), 0o600))

	wantError(t, execute(bench.Experiment{Graph: own}), "a worker reads none of its own")
	wantError(t, execute(bench.Experiment{Agents: 4, Fault: []string{"stall:panic=true"}}), "panicked: a fault of the user's")
	wantError(t, execute(bench.Experiment{Agents: 4, Rounds: 200, Tol: new(0.0)}), "its row takes", "max_payload")
	wantError(t, execute(bench.Experiment{Exclude: make([]string, 2000)}), "job 0 takes", "max_payload")
	if err := execute(bench.Experiment{Algorithm: "none"}); !errors.As(err, new(*bench.InputError)) {
		t.Errorf("an unknown algorithm gives %v, which is not an error of input", err)
	}

	// A job and a row that are not even JSON.
	for kind, want := range map[string]string{jobKind: "the job is malformed", rowKind: "a malformed row"} {
		q, err := c.newQueue([]work.Job{{}}, nil)
		must(t, err)
		q.id, q.keys = newID(), q.keys[:0]
		must(t, q.create(t.Context()))
		for key := range q.left {
			_, err = c.js.Publish(t.Context(), studySubject(q.id, kind, key), []byte("\x00{"))
		}
		for err == nil {
			q.announce(false)
			err = q.collect(t.Context(), nil)
		}
		wantError(t, err, want)
	}

	must(t, c.conn.Publish(studiesSubject, []byte(`{"study": "../>"}`)))
	survivor.await("malformed announcement")
	members, err := c.findWorkers(t.Context(), nil)
	must(t, err)
	for _, invitation := range []string{"\x00", `{"build": {"format": 3}, "run": "a", "site": 3, "sites": 1}`} {
		answer, err := c.conn.Request(invitePrefix+members[0].ID, []byte(invitation), forever)
		must(t, err)
		wantError(t, errors.New(string(answer.Data)), "malformed")
	}

	must(t, execute(onSampleFiles(bench.Experiment{Rounds: 3})))
}
