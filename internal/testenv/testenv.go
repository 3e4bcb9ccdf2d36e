// Package testenv finds what some tests need beyond Go itself. Without it a
// test skips, unless ADMMSIM_TEST_ALL is set, as it is in CI: then it fails.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// All reports whether every test must run, as in CI.
func All() bool { return os.Getenv("ADMMSIM_TEST_ALL") != "" }

// Long leaves a test to CI, for the time that it takes.
func Long(t testing.TB) {
	t.Helper()
	if !All() {
		t.Skip("takes long; set ADMMSIM_TEST_ALL=1")
	}
}

// Missing skips the test for the reason given, or fails it in CI.
func Missing(t testing.TB, why string) {
	t.Helper()
	if All() {
		t.Fatal(why)
	}
	t.Skip(why)
}

// Data returns the path of a public data file. These are not ours to ship, so
// they live in the folder that ADMMSIM_TEST_DATA names.
func Data(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("ADMMSIM_TEST_DATA")
	path := filepath.Join(dir, name)
	if _, err := os.Stat(path); dir == "" || err != nil {
		Missing(t, "needs "+name+" in the folder that ADMMSIM_TEST_DATA names")
	}
	return path
}

// Program returns the path of a program on PATH.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, "needs "+name+" on PATH")
	}
	return path
}
