package sweep_test

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/report"
)

func TestANamedMeasureIsInEveryTableAndCanBePlotted(t *testing.T) {
	// Each of 4 agents broadcasts 5 numbers a round: 160 bytes.
	e := bench.Experiment{Graph: "ring", Agents: 4, Algorithm: "diffusion", Rounds: 2, Tol: new(0.0)}
	dir := t.TempDir()
	for seeds := 1; seeds <= 2; seeds++ { // the second time, one row comes from the folder
		run(t, studyOf(e, seeds), sweep.Options{Dir: dir})
	}
	for file, want := range map[string][]string{"runs.csv": {"320", "320"}, "curves.csv": {"0", "160", "320", "0", "160", "320"}} {
		if got := readColumns(t, filepath.Join(dir, file))["broadcast_bytes"]; !slices.Equal(got, want) {
			t.Errorf("%s has %q, want %q", file, got, want)
		}
	}
	if got := readColumns(t, filepath.Join(dir, "summary.csv"))["broadcast_bytes_median"]; !slices.Equal(got, []string{"+Inf"}) {
		t.Errorf("runs that did not converge took %q bytes to do so", got)
	}
	figure, _, err := report.Plot{X: "broadcast_bytes"}.Draw(must(sweep.Load(dir)))
	if err != nil || !slices.Equal(figure.Series[0].X, []float64{0, 160, 320}) {
		t.Errorf("got %+v, %v", figure.Series, err)
	}
}
