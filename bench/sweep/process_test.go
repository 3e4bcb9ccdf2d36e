//go:build linux

package sweep_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"go.uber.org/goleak"

	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/work"
)

const (
	childDir   = "SWEEP_TEST_DIR"
	childQuota = "SWEEP_TEST_QUOTA"
	savedRuns  = 7
)

func TestMain(m *testing.M) {
	if dir := os.Getenv(childDir); dir != "" {
		fmt.Println(sweepAsChild(dir))
		return
	}
	goleak.VerifyTestMain(m)
}

// sweepAsChild either runs out of room, or hangs part-way until it is killed.
func sweepAsChild(dir string) error {
	o := sweep.Options{Dir: dir, Workers: 3}
	if os.Getenv(childQuota) == "" {
		o.Progress = func(done, _ int, _ work.Row) {
			if done == savedRuns {
				fmt.Println("part-way")
				_, _ = io.ReadAll(os.Stdin)
			}
		}
	} else if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 20_000, Max: 20_000}); err != nil {
		return err
	}
	_, err := sweep.Run(context.Background(), lossy, o)
	return err
}

func child(t *testing.T, env ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), must(os.Executable()))
	cmd.Env = append(append(os.Environ(), "GORACE=atexit_sleep_ms=0"), env...)
	return cmd
}

func TestAKilledSweepResumesToTheSameRows(t *testing.T) {
	dir := t.TempDir()
	cmd := child(t, childDir+"="+dir)
	stdin, stdout := must(cmd.StdinPipe()), must(cmd.StdoutPipe())
	defer stdin.Close()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	if line, err := bufio.NewReader(stdout).ReadString('\n'); line != "part-way\n" {
		t.Fatal(line, err)
	}
	_, err := sweep.Run(t.Context(), lossy, sweep.Options{Dir: dir})
	wantRefusal(t, err, "another admmsim is at work")

	if err := cmd.Process.Kill(); err != nil || cmd.Wait() == nil {
		t.Fatal("it was not killed:", err)
	}
	if lines := strings.Count(read(dir, "runs.csv"), "\n"); lines != 1+savedRuns {
		t.Errorf("runs.csv has %d lines after %d runs", lines, savedRuns)
	}
	wantResumed(t, lossy, dir, 24-savedRuns)
}

func TestADiskThatFillsPartWayIsAnErrorAndLosesNothing(t *testing.T) {
	dir := t.TempDir()
	said := string(must(child(t, childDir+"="+dir, childQuota+"=1").Output()))
	saved := strings.Count(read(dir, "study.jsonl"), "\n") - 1
	if !strings.Contains(said, "cannot save the study") || saved < 1 || saved >= 24 {
		t.Fatalf("%d runs were saved, and it said: %s", saved, said)
	}
	if _, err := os.Stat(filepath.Join(dir, "runs.csv")); err == nil {
		t.Error("a short runs.csv was left")
	}
	wantResumed(t, lossy, dir, 24-saved)
}

func TestAFullDiskIsAnErrorInEveryTable(t *testing.T) {
	for _, name := range []string{"runs.csv", "summary.csv"} {
		dir := t.TempDir()
		if err := os.Symlink("/dev/full", filepath.Join(dir, "."+name+".admmsim-draft")); err != nil {
			t.Fatal(err)
		}
		if _, err := sweep.Run(t.Context(), studyOf(tiny, 1), sweep.Options{Dir: dir}); !errors.Is(err, syscall.ENOSPC) {
			t.Errorf("%s: got %v", name, err)
		}
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
			t.Errorf("a short %s was left", name)
		}
	}
}
