package sweep_test

import (
	"runtime"
	"testing"
	"time"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/report"
	"github.com/admmsim/admmsim/internal/work"
)

// BenchmarkSecondCore does all the work of the manual's first sweep, its files
// and report included, on one core and on two by turns.
func BenchmarkSecondCore(b *testing.B) {
	const turns = 5
	study := studyOf(bench.Experiment{}, 20, "loss=0,0.05,0.1,0.2,0.4", "algorithm.on-loss=hold,skip,heal")
	seconds := func(cores int) float64 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		dir, began := b.TempDir(), time.Now()
		if err := report.SaveSweep(dir, must(sweep.Run(b.Context(), study, sweep.Options{Dir: dir}))); err != nil {
			b.Fatal(err)
		}
		return time.Since(began).Seconds()
	}
	var alone, ratios []float64
	for b.Loop() {
		for range turns {
			one := seconds(1)
			alone, ratios = append(alone, one), append(ratios, one/seconds(2))
		}
	}
	b.ReportMetric(work.QuartilesOf(alone).Median, "one-core-s")
	b.ReportMetric(work.QuartilesOf(ratios).Median, "speed-up")
	b.ReportMetric(0, "ns/op")
}
