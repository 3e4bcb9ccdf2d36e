package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/admmsim/admmsim/bench/plugin"
)

// This file is the program's side of the Python package, which gives its version as the first argument.
// Each line that the program itself writes to standard error then begins with a mark and its kind.

const (
	pythonFlag = "--from-python="
	pythonMark = "\x1e"
)

var fromPython bool

// greetPython answers the package, if that has started the program, and takes its argument away. The
// context then ends with standard input, so the program stops on an interrupt and never outlives Python.
func greetPython(ctx context.Context, args []string) (_ context.Context, rest []string, sameVersion bool) {
	if len(args) == 0 || !strings.HasPrefix(args[0], pythonFlag) {
		return ctx, args, true
	}
	fromPython = true
	version := plugin.PythonVersion()
	fmt.Fprintln(os.Stderr, pythonMark+"version:", version)
	ctx, cancel := context.WithCancel(ctx)
	go func() {
		defer cancel()
		_, _ = io.Copy(io.Discard, os.Stdin) // an error is an end too
	}()
	return ctx, args[1:], args[0] == pythonFlag+version
}

// pythonBar passes on each state of a bar as a line.
type pythonBar struct{}

func (pythonBar) Write(drawn []byte) (int, error) {
	if text := strings.TrimSpace(strings.NewReplacer("\033[2K", "", "\033[0K", "").Replace(string(drawn))); text != "" {
		fmt.Fprintln(os.Stderr, pythonMark+"progress:", text)
	}
	return len(drawn), nil
}
