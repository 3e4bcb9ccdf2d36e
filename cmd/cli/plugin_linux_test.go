package cli

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/admmsim/admmsim/internal/testenv"
)

func TestHangUpEndsAPluginsChildren(t *testing.T) {
	testenv.Program(t, "sleep")
	// While it is caught here, the command cannot inherit that it is ignored, as under nohup.
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, syscall.SIGHUP)
	defer signal.Stop(caught)

	path := filepath.Join(t.TempDir(), "mine")
	if err := os.WriteFile(path, []byte("#!/bin/sh\nsleep 60 &\necho $! >&2\nwait\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command("admmsim", "list", "--plugin", path)
	stderr, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	var child int
	if _, err := fmt.Fscanln(bufio.NewReader(stderr), &child); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Process.Signal(syscall.SIGHUP); err != nil {
		t.Fatal(err)
	}
	// The child holds standard error open for as long as it lives.
	impatience := time.AfterFunc(20*time.Second, func() { _ = syscall.Kill(child, syscall.SIGKILL) })
	_, _ = io.Copy(io.Discard, stderr)
	if !impatience.Stop() {
		t.Error("the plug-in's child outlived the command")
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exitInterrupted {
		t.Errorf("the command ended with %v", err)
	}
}
