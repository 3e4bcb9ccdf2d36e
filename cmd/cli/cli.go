// Package cli is the admmsim command line. A program that registers methods,
// problems or faults of its own and then calls [Main] has every command for them:
//
//	func main() { cli.Main() }
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/memory"
	"github.com/admmsim/admmsim/internal/secret"
)

const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
	exitBrokenPipe  = 141
)

// errInterrupted ends a command that has saved what it had after Ctrl-C.
var errInterrupted = errors.New("interrupted")

// Main runs the command that the process's arguments name, and exits with its code.
func Main() {
	memory.Guard(func(err error) {
		fmt.Fprintln(os.Stderr, overBar()+"admmsim:", err)
		os.Exit(exitFailure)
	})
	os.Exit(execute(os.Args[1:]))
}

func execute(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	// A closed terminal may hang up twice, and plug-ins must still be ended. Under nohup it means nothing.
	if !signal.Ignored(syscall.SIGHUP) {
		var stopHangUp context.CancelFunc
		ctx, stopHangUp = signal.NotifyContext(ctx, syscall.SIGHUP)
		defer stopHangUp()
	}
	// A reader that leaves, as head does, then gives an error, and does not kill a command before it has saved.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	ctx, args, sameVersion := greetPython(ctx, args)
	if !sameVersion {
		return exitUsage // the package says what to do
	}
	root := newRootCommand()
	root.SetArgs(args)
	watchRepeatedFlags(root, args)
	err := refuseMisplacedSecrets(args)
	if err == nil {
		err = root.ExecuteContext(ctx)
	}
	switch {
	case err == nil:
		return 0
	case errors.Is(err, errInterrupted):
		return exitInterrupted
	case readerHasLeft(err):
		return exitBrokenPipe
	case errors.Is(err, context.Canceled):
		printNotes(root, "stopped before there was a result")
		return exitInterrupted
	}
	printNotes(root, notesOf(err)...)
	fmt.Fprintln(os.Stderr, overBar()+"admmsim:", describeError(err))
	if _, badInput := errors.AsType[*bench.InputError](err); badInput {
		return exitUsage
	}
	return exitFailure
}

func readerHasLeft(err error) bool {
	write, ok := errors.AsType[*os.PathError](err)
	return ok && write.Path == os.Stdout.Name() && errors.Is(write, syscall.EPIPE)
}

// notesOf returns what a set-up had done to the input before it failed, which is often why it did.
func notesOf(err error) []string {
	input, ok := errors.AsType[*bench.InputError](err)
	if !ok {
		return nil
	}
	return slices.Concat(input.Notes, notesOf(input.Err))
}

// describeError puts an error on one line, but for the indented lines of a stack.
func describeError(err error) string {
	var b strings.Builder
	for i, line := range strings.Split(err.Error(), "\n") {
		if strings.HasPrefix(line, "\t") {
			b.WriteString("\n")
			line = strings.ReplaceAll(line, "\t", "  ")
		} else if i > 0 {
			b.WriteString("; ")
		}
		b.WriteString(printable(secret.Hide(line)))
	}
	return b.String()
}

// usageErrorf returns an error in what the user gave.
func usageErrorf(format string, args ...any) error {
	return &bench.InputError{Err: fmt.Errorf(format, args...)}
}

// printResult prints a command's result, as JSON or in words.
func printResult[T any](cmd *cobra.Command, asJSON bool, result T, words string) error {
	if asJSON {
		return printJSON(cmd.OutOrStdout(), result)
	}
	_, err := fmt.Fprint(cmd.OutOrStdout(), words)
	return err
}
