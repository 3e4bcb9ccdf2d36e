package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
)

func TestCtrlCKeepsThePartialResult(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs signals and /dev/stderr")
	}
	dir := t.TempDir()
	cmd := exec.Command("admmsim", "run", "--agents", "4", "--tol", "0", "--rounds", "1e9", "--json", "--out", dir, "--events", "/dev/stderr")
	var stdout bytes.Buffer
	cmd.Stdout, cmd.Env = &stdout, append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	events, err := cmd.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	_, readErr := bufio.NewReader(events).ReadString('\n') // the run is under way
	signalErr := cmd.Process.Signal(os.Interrupt)
	_, drainErr := io.Copy(io.Discard, events)
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exitInterrupted || readErr != nil || signalErr != nil || drainErr != nil {
		t.Fatal(err, readErr, signalErr, drainErr)
	}
	saved, err := os.ReadFile(filepath.Join(dir, "result.json"))
	if err != nil || !bytes.Equal(saved, stdout.Bytes()) {
		t.Fatalf("result.json is not what was printed (%v)", err)
	}
	var result bench.Result
	if err := json.Unmarshal(saved, &result); err != nil || result.Status != bench.Interrupted || result.Rounds == 0 || !(result.Error < 1) {
		t.Errorf("%s, %v", saved, err)
	}
}

func TestCtrlCSaysWhereALongCommandStopped(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for args, want := range map[string]string{
		"reproduce shi":    "note: stopped during shi,",
		"stress --runs 50": "note: stopped after 0 of 50 runs",
	} {
		var notes strings.Builder
		root := newRootCommand()
		root.SetArgs(strings.Fields(args))
		root.SetOut(io.Discard)
		root.SetErr(&notes)
		if err := root.ExecuteContext(ctx); !errors.Is(err, errInterrupted) || !strings.Contains(notes.String(), want) {
			t.Errorf("%s: got %v and %q, want %q", args, err, notes.String(), want)
		}
	}
}

func TestCtrlCActsOnASetUpThatNeverEnds(t *testing.T) {
	if _, err := exec.LookPath("mkfifo"); err != nil || runtime.GOOS == "windows" {
		t.Skip("needs named pipes and signals")
	}
	for _, args := range []string{"run --out d", "sweep --out d", "export --out d", "falsify --out d", "tune", "analyze"} {
		t.Run(args, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			path := filepath.Join(dir, "graph.csv")
			cmd := process(dir, args+" --graph graph.csv")
			if err := cmp.Or(exec.Command("mkfifo", path).Run(), cmd.Start()); err != nil {
				t.Fatal(err)
			}
			graph, err := os.OpenFile(path, os.O_WRONLY, 0) // returns once the set-up is reading
			if err != nil {
				t.Fatal(err)
			}
			defer graph.Close()
			if err := cmp.Or(cmd.Process.Signal(os.Interrupt), cmd.Wait()); cmd.ProcessState.ExitCode() != exitInterrupted {
				t.Error(err)
			}
		})
	}
}
