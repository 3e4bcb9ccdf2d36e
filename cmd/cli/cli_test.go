package cli

import (
	"errors"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/admmsim/admmsim/internal/kernel"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"admmsim": Main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:       "testdata/script",
		Cmds:      map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
		Condition: func(name string) (bool, error) { return name == kernel.Name(), nil },
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0") // or each command takes a second to end
			return nil
		},
	})
}

// exits runs a command and checks its exit code: "exits 2 admmsim run --loss 20".
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

func TestAnErrorIsOneLineButForAStack(t *testing.T) {
	err := errors.Join(errors.New("no \x1b[2J file"), errors.New("Plan panicked: oh\n\tmain.plan\n\t\tmain.go:7"))
	if got, want := describeError(err), "no \ufffd[2J file; Plan panicked: oh\n  main.plan\n    main.go:7"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
