package cli

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/admmsim/admmsim/internal/testenv"
)

func TestPlugins(t *testing.T) { runPluginScript(t, "here.txtar", "") }

func TestAChangedPluginIsRunAgain(t *testing.T) {
	testenv.Long(t)
	runPluginScript(t, "changed.txtar", "")
}

func TestPluginsOnWorkers(t *testing.T) { runPluginScript(t, "workers.txtar", testenv.NATS(t)) }

func TestPluginOfASpreadRun(t *testing.T) { runPluginScript(t, "spread.txtar", testenv.NATS(t)) }

func runPluginScript(t *testing.T, file, server string) {
	python := testenv.Python(t)
	testscript.Run(t, testscript.Params{
		Files: []string{"testdata/plugin/" + file},
		Cmds:  map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			env.Setenv("ADMMSIM_PYTHON", python)
			env.Setenv("SERVER", server)
			return nil
		},
	})
}
