package plugin_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/testenv"
)

// hanging starts a child in round 3, writes the two processes' numbers to a file, and hangs.
func hanging(t *testing.T, file string) string {
	t.Helper()
	testenv.Program(t, "sleep")
	return withStep(fmt.Sprintf(`if (me.index, inbox.round) == (4, 3):
    child = subprocess.Popen(["sleep", "600"])
    with open(%q, "w") as file: print(os.getpid(), child.pid, file=file)
    while True: me.value(self.x)`, file))
}

func requireEnded(t *testing.T, file string) {
	t.Helper()
	for _, id := range strings.Fields(read(t, file)) {
		running := func() bool {
			status, err := os.ReadFile("/proc/" + id + "/stat")
			return err == nil && !strings.Contains(string(status), ") Z ")
		}
		for tries := 0; running(); tries++ { // a signal takes a moment
			if tries == 1000 {
				t.Fatalf("process %s is still running", id)
			}
			time.Sleep(10 * time.Millisecond)
		}
	}
}

func TestAPluginThatHangsIsStoppedAndShowsWhere(t *testing.T) {
	ids := filepath.Join(t.TempDir(), "ids")
	path, name := writePython(t, hanging(t, ids), "NAME")
	p := load(t.Context(), t, path)
	p.SetTimeout(time.Second) // loading may take longer on a busy machine
	_, err := bench.Run(t.Context(), experiment(t, name, ""))
	requireError(t, err, "agent 4, round 3: it gave no answer for 1s", "--plugin-timeout", "while True")
	requireEnded(t, ids)
}

func TestInterruptingAPluginThatHangsKeepsTheResultSoFar(t *testing.T) {
	ids := filepath.Join(t.TempDir(), "ids")
	path, name := writePython(t, hanging(t, ids), "NAME")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	load(ctx, t, path)
	go func() {
		defer cancel()
		for ctx.Err() == nil {
			if contents, _ := os.ReadFile(ids); len(contents) > 0 {
				return
			}
			time.Sleep(10 * time.Millisecond)
		}
	}()
	result, err := bench.Run(ctx, experiment(t, name, ""))
	if err != nil || result.Status != bench.Interrupted || result.Rounds < 2 {
		t.Fatalf("got %+v, %v", result, err)
	}
	requireEnded(t, ids)
}

func TestAPluginThatDiesSpoilsOnlyItsOwnRun(t *testing.T) {
	name := loadPython(t, withStep("if self.case and inbox.round == 5: os._exit(9)"), "NAME")
	_, err := bench.Run(t.Context(), experiment(t, name+":case=1", ""))
	requireError(t, err, "round 5: ", "its process ended (exit status 9)")
	if _, err := bench.Run(t.Context(), experiment(t, name, "")); err != nil {
		t.Error(err)
	}
}

func TestRunsInTurnShareOneProcessAndLeaveNoAgentInIt(t *testing.T) {
	name := loadPython(t, withStep("self.cycle = self\nalive.add(self)\nself.x[:2] = os.getpid(), len(alive)")+
		"import weakref\nalive = vars(sys).setdefault('alive', weakref.WeakSet())\n", "NAME")
	ids := map[float64]bool{}
	for _, agents := range []int{20, 3} {
		result, err := bench.Run(t.Context(), experiment(t, name, fmt.Sprint("rounds=2 problem=average:dim=2 agents=", agents)))
		if err != nil {
			t.Fatal(err)
		}
		for _, x := range result.Estimates {
			ids[x[0]] = true
			if x[1] != float64(agents) {
				t.Fatalf("%v agents are alive in a run of %d", x[1], agents)
			}
		}
	}
	if len(ids) != 1 {
		t.Errorf("the agents lived in %d processes", len(ids))
	}
}

func TestAnExecutableThatBreaksTheProtocolGetsAClearError(t *testing.T) {
	testenv.Program(t, "cat")
	testenv.Program(t, "sleep")
	words := func(values ...int) (octal string) {
		for _, value := range values {
			octal += fmt.Sprintf(`\%03o`, value) + strings.Repeat(`\000`, 7)
		}
		return "printf '" + octal + "'"
	}
	for reply, want := range map[string]string{
		"echo debugging":              `it wrote "debugging" where a reply should begin`,
		words(1, 24, 2, 0, 0):         "the estimate must have the length 1, and has 2",
		words(1, 8, 5):                "shorter than its fields",
		words(1, 24, 1, 0, 0):         "longer than its fields",
		words(4, 24, 1, 0, 0):         "the weight w must be above 0",
		"trap '' TERM; exec sleep 60": "no answer for 1s",
	} {
		name := newName()
		script := fmt.Sprintf("#!/bin/sh\necho '{\"protocol\": 1, \"methods\": [{\"name\": %q}]}'\n%s\n%s\ncat >/dev/null\n", name, reply, words(1, 0))
		p := load(t.Context(), t, write(t, filepath.Join(t.TempDir(), "mine"), script))
		if strings.HasPrefix(want, "no answer") {
			p.SetTimeout(time.Second)
		}
		_, err := bench.Run(t.Context(), experiment(t, name, "problem=average"))
		requireError(t, err, want)
	}
}
