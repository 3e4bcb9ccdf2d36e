package plugin_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/plugin"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/testenv"
)

const examples = "../../docs/examples/plugin/"

var names atomic.Int64

// newName is needed because a method stays in the catalogue for good.
func newName() string { return fmt.Sprint("method-", names.Add(1)) }

func read(t testing.TB, path string) string {
	t.Helper()
	contents, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(contents)
}

func write(t testing.TB, path, contents string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(contents), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// writePython writes mine.py, with a new name in place of the method's old one.
func writePython(t testing.TB, source, oldName string) (path, name string) {
	t.Helper()
	t.Setenv("ADMMSIM_PYTHON", testenv.Python(t))
	name = newName()
	return write(t, filepath.Join(t.TempDir(), "mine.py"), strings.ReplaceAll(source, oldName, name)), name
}

func load(ctx context.Context, t testing.TB, path string) *plugin.Plugin {
	t.Helper()
	p, err := plugin.Load(ctx, path, 30*time.Second)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	return p
}

// loadPython returns the name of the method.
func loadPython(t testing.TB, source, oldName string) string {
	t.Helper()
	path, name := writePython(t, source, oldName)
	load(t.Context(), t, path)
	return name
}

func loadExampleInC(t testing.TB) string {
	t.Helper()
	name, program := newName(), filepath.Join(t.TempDir(), "diffusion")
	source := write(t, program+".c", strings.ReplaceAll(read(t, examples+"diffusion.c"), "c-diffusion", name))
	if output, err := exec.Command(testenv.Program(t, "cc"), "-Wall", "-Wextra", "-Werror", "-o", program, source).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	load(t.Context(), t, program)
	return name
}

// withStep is a plug-in whose method is named NAME, and whose step has this body.
func withStep(body string) string {
	return `import os, random, subprocess, sys, time
import numpy as np
import admmsim

@admmsim.method("NAME", case=0)
class Mine:
    def __init__(self, me, case):
        self.me, self.case, self.x = me, case, np.zeros(me.dim)

    def step(self, inbox):
        me = self.me
        ` + strings.ReplaceAll(body, "\n", "\n        ") + "\n"
}

// experiment reads settings such as "graph=ring loss=20%". It runs every round.
func experiment(t testing.TB, algorithm, settings string) bench.Experiment {
	t.Helper()
	e := bench.Experiment{Algorithm: algorithm, Agents: 6, Rounds: 40, Tol: new(0.0), Graph: "ring"}
	for _, setting := range strings.Fields(settings) {
		key, value, _ := strings.Cut(setting, "=")
		if err := e.Set(key, value); err != nil {
			t.Fatal(err)
		}
	}
	return e
}

// iterates runs an experiment, and returns all the estimates of all its rounds.
func iterates(t testing.TB, e bench.Experiment) (all []float64) {
	t.Helper()
	_, err := bench.Run(t.Context(), e, bench.Observer{Round: func(p *bench.Progress) error {
		all = append(all, slices.Concat(p.Estimates...)...)
		return nil
	}})
	if err != nil {
		t.Error(err)
	}
	return all
}

// requireNear returns the largest difference.
func requireNear(t testing.TB, what string, got, want []float64, tolerance float64) (largest float64) {
	t.Helper()
	if len(got) != len(want) || len(want) == 0 || slices.Max(want) == slices.Min(want) {
		t.Fatalf("%s: got %d numbers, and want %d that are not all alike", what, len(got), len(want))
	}
	for k := range want {
		if !floating.Near(got[k], want[k], tolerance) {
			t.Fatalf("%s: number %d is %v, want %v", what, k, got[k], want[k])
		}
		largest = max(largest, got[k]-want[k], want[k]-got[k])
	}
	return largest
}

func requireError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}
