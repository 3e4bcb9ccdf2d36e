package sweep_test

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/admmsim/admmsim/bench/sweep"
)

func TestAMethodThatLacksAVariedParameterHasOnePoint(t *testing.T) {
	dir := t.TempDir()
	run(t, studyOf(tiny, 1, "algorithm.alpha=0.5,0.7", "algorithm=extra,relaxed-admm"), sweep.Options{Dir: dir})
	run(t, studyOf(tiny, 1, "algorithm.alpha=0.3,0.5,0.7", "algorithm=extra,relaxed-admm"), sweep.Options{Dir: dir})
	want := []string{"", "0.3", "0.5", "0.7"}
	for _, file := range []string{"runs.csv", "summary.csv"} {
		if got := readColumns(t, filepath.Join(dir, file))["algorithm.alpha"]; !slices.Equal(got, want) {
			t.Errorf("%s has %q, want %q", file, got, want)
		}
	}
	if points := must(sweep.Load(dir)).Points; len(points) != 4 || numberIn(points[3].Rows[0].Algorithm, "alpha") != 0.7 {
		t.Errorf("the folder holds %+v", points)
	}
	_, err := sweep.Run(t.Context(), studyOf(tiny, 1, "algorithm=extra,nids", "algorithm.alpha=0.5"), sweep.Options{})
	wantRefusal(t, err, "alpha")
}

func TestRunsHaveTheirDropsByCause(t *testing.T) {
	dir := t.TempDir()
	run(t, studyOf(tiny, 1, "loss=0,0.3"), sweep.Options{Dir: dir})
	got := readColumns(t, filepath.Join(dir, "runs.csv"))
	if !slices.Equal(got["dropped_loss"], got["dropped"]) || got["dropped"][1] == "0" || !slices.Equal(got["dropped_link_down"], []string{"0", "0"}) {
		t.Errorf("got %q", got)
	}
}
