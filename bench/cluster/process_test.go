package cluster

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/faults"
	"github.com/admmsim/admmsim/internal/work"
)

// This file lets the test binary stand in for the server, a worker or a submitter.

const (
	roleVariable = "ADMMSIM_TEST_ROLE"
	patience     = 2 * time.Second  // where a test waits for it to run out
	forever      = 60 * time.Second // where it should not
)

// role is what a process is to be. It is a worker unless told otherwise.
type role struct {
	ServerConfig string
	Experiment   *bench.Experiment
	Study        *sweep.Study
	Dir          string

	URL      string
	Name     string
	Patience time.Duration
	Grace    time.Duration
	Workers  int
	Slots    int           // by default one
	Unlike   build         // what differs from the test's own build
	Stall    time.Duration // of each run that has the fault "stall"
}

var (
	ownRole     role
	interrupted <-chan struct{}
)

func TestMain(m *testing.M) {
	described := os.Getenv(roleVariable)
	if described == "" {
		_ = flag.Set("test.parallel", "6") // most tests only wait for a heartbeat to be missed
		os.Exit(m.Run())
	}
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin) // ends with the parent
		os.Exit(1)
	}()
	err := json.Unmarshal([]byte(described), &ownRole)
	if err == nil {
		err = ownRole.play()
	}
	if err != nil {
		fmt.Println("failed:", err)
		os.Exit(1)
	}
}

func (r *role) play() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	interrupted = ctx.Done()
	if r.ServerConfig != "" {
		options, err := server.ProcessConfigFile(r.ServerConfig)
		if err != nil {
			return err
		}
		s, err := server.NewServer(options)
		if err != nil {
			return err
		}
		s.ConfigureLogger()
		s.Start()
		s.WaitForShutdown()
		return nil
	}
	c, err := Connect(ctx, Options{URL: r.URL, Patience: r.Patience, Grace: r.Grace, Workers: r.Workers, Note: func(line string) { fmt.Println(line) }})
	if err != nil {
		return err
	}
	defer c.Close()
	c.build.Contents = cmp.Or(r.Unlike.Contents, c.build.Contents)
	c.build.Processor = cmp.Or(r.Unlike.Processor, c.build.Processor)
	switch {
	case r.Study != nil:
		_, err = sweep.Run(ctx, *r.Study, sweep.Options{
			Dir: r.Dir, Executor: c.Execute, ReadFile: sampleFiles.read,
			Progress: func(int, int, work.Row) { fmt.Println("row") },
		})
		return err
	case r.Experiment != nil:
		result, err := runSpread(ctx, c, *r.Experiment)
		if err != nil {
			return err
		}
		stored, err := json.Marshal(result)
		fmt.Printf("result %s end\n", stored)
		return err
	}
	return c.Work(ctx, Worker{Name: r.Name, Slots: cmp.Or(r.Slots, 1)})
}

// stall is a fault that changes no result. It tells when a run begins, and
// holds it up for as long as the process's role says.
type stall struct {
	Panic bool `param:"panic" help:"panics instead"`
	Exit  bool `param:"exit" help:"then ends the process, as a lack of memory would"`
}

func init() {
	faults.Register(faults.Entry{Name: "stall", Kinds: []faults.Kind{faults.KindFault}, New: func() faults.Model { return &stall{} }})
}

func (s *stall) Bind(faults.Setting) (faults.Effect, error) {
	return faults.Effect{Step: func(step *faults.Step) {
		if step.Agent != 0 || step.Count != 1 || ownRole.URL == "" {
			return
		}
		if s.Panic {
			panic("a fault of the user's")
		}
		fmt.Println("a run began")
		select {
		case <-time.After(ownRole.Stall):
		case <-interrupted:
		}
		if s.Exit {
			fmt.Println("dying")
			os.Exit(2)
		}
	}}, nil
}

// process is a child that is killed at the end of the test.
type process struct {
	t     testing.TB
	cmd   *exec.Cmd
	mutex sync.Mutex
	said  bytes.Buffer
}

// start runs the test binary in a role, perhaps through another command.
func start(t testing.TB, r role, through ...string) *process {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	described, err := json.Marshal(r)
	must(t, err)
	return startCommand(t, string(described), append(through, self)...)
}

func startCommand(t testing.TB, role string, args ...string) *process {
	t.Helper()
	p := &process{t: t, cmd: exec.Command(args[0], args[1:]...)}
	p.cmd.Env = append(os.Environ(), roleVariable+"="+role, "GORACE=atexit_sleep_ms=0")
	p.cmd.Stdout, p.cmd.Stderr = p, p
	_, err := p.cmd.StdinPipe()
	must(t, err)
	must(t, p.cmd.Start())
	t.Cleanup(func() {
		p.kill()
		if p.count("DATA RACE") > 0 {
			t.Error("a child process has a data race")
		}
		if t.Failed() {
			t.Logf("%s %.200s said:\n%s", args[0], role, p.output())
		}
	})
	return p
}

func (p *process) Write(b []byte) (int, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.said.Write(b)
}

func (p *process) output() string {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.said.String()
}

func (p *process) count(words string) int { return strings.Count(p.output(), words) }

func (p *process) await(words string) *process {
	p.t.Helper()
	eventually(p.t, "a process says "+words, func() bool { return p.count(words) > 0 })
	return p
}

// kill may find the process dead already.
func (p *process) kill() {
	_ = p.cmd.Process.Kill()
	_ = p.cmd.Wait()
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for end := time.Now().Add(forever); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(end) {
			t.Fatalf("waited in vain until %s", what)
		}
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
