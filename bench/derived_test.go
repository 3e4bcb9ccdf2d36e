package bench_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
)

func TestAStoredResultWithAChangedSettingRunsAsItsCommandWouldWithThatChange(t *testing.T) {
	dir := t.TempDir()
	small, large := filepath.Join(dir, "small.csv"), filepath.Join(dir, "large.csv")
	for path, table := range map[string]string{small: "1,3,2\n2,1,5\n4,2,7\n3,5,4\n", large: "1,3,200\n2,1,-500\n4,2,700\n3,5,40\n"} {
		if err := os.WriteFile(path, []byte(table), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct{ stored, change string }{
		{"agents=8", "graph=star"},
		{"agents=8", "agents=20"},
		{"agents=8", "seed=5"},
		{"agents=8", "algorithm=d-admm"},
		{"agents=8 algorithm=mb-adm:mu=3", "graph=ring"},
		{"agents=8 algorithm=mb-adm:beta=0.5", "algorithm.mu=2"},
		{"agents=8 scheduler=async:tau=3 loss=10%", "delay=50ms"},
		{"agents=2 problem=lasso data=" + small, "data=" + large},
		{"agents=2 problem=lasso:l1=0.25 data=" + small, "data=" + large},
		{"algorithm=parallel-admm", "problem=qp"},
	} {
		for _, listed := range []bool{true, false} { // older results have no list
			stored := runFlags(t, c.stored+" rounds=20")
			if !listed {
				stored.Derived = nil
			}
			path := filepath.Join(dir, "result.json")
			if err := stored.Save(path); err != nil {
				t.Fatal(err)
			}
			file, err := bench.Load(path)
			if err != nil {
				t.Fatal(err)
			}
			key, value, _ := strings.Cut(c.change, "=")
			if err := file.Experiment.Set(key, value); err != nil {
				t.Fatal(err)
			}
			got, err := bench.Run(t.Context(), file.ToRun())
			if err != nil {
				t.Fatal(c, err)
			}
			if want := runFlags(t, c.stored+" rounds=20 "+c.change); got.Experiment.Command() != want.Experiment.Command() {
				t.Errorf("%+v, listed: %v\n%s\nwant\n%s", c, listed, got.Experiment.Command(), want.Experiment.Command())
			}
		}
	}
}

func TestAResultListsWhatWasDerived(t *testing.T) {
	got := runFlags(t, "graph=ring problem=lasso algorithm=tb-adm:on-loss=hold rounds=1").Derived
	if want := []string{"agents", "problem.l1", "algorithm.c", "scheduler"}; !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		t.Errorf("got %q, want %q", got, want)
	}
}
