package sweep_test

import (
	"testing"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
)

// Run it with -cpu 1,2 to see what a second core gives.
func BenchmarkSweep(b *testing.B) {
	study := studyOf(bench.Experiment{}, 4, "loss=0,0.05,0.1,0.2,0.4", "algorithm.on-loss=hold,skip,heal")
	for b.Loop() {
		must(sweep.Run(b.Context(), study, sweep.Options{Dir: b.TempDir()}))
	}
}
