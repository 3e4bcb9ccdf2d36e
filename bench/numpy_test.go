//go:build unix

package bench_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/admmsim/admmsim/bench"
)

// These benchmarks give each side one core, and compare processor time, which other programs disturb less than the wall clock's.

func processorSeconds() float64 {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		panic(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

// BenchmarkTargets prints the ratios of docs/performance.md: a round's time over the script's, and each whole job's over its yardstick's.
func BenchmarkTargets(b *testing.B) {
	b.Run("rounds", roundsAgainstNumPy)
	b.Run("jobs", wholeJobs)
}

func roundsAgainstNumPy(b *testing.B) {
	python := pythonWithNumPy(b)
	var logSum, count float64
	for _, w := range []workload{
		{"least-squares", 200, 0.15, 10, 5, 1000},
		{"least-squares", 200, 0.15, 100, 50, 200},
		{"least-squares", 20, 0.45, 100, 500, 100},
		{"logistic", 200, 0.15, 50, 10, 100},
		{"logistic", 20, 0.45, 80, 120, 100},
		{"logistic", 10, 0.6, 200, 400, 10},
	} {
		b.Run(w.String(), func(b *testing.B) {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
			rival := startScript(b, python, w)
			wantAgreement(b, w, rival.run(), 1e-8)
			setup := prepare(b, w.flags())
			seconds := timeInTurn(b, 9,
				func() float64 { return timeRounds(b, setup, processorSeconds) },
				func() float64 { return rival.run().seconds })
			ratio := seconds[0].over(seconds[1])
			b.ReportMetric(1e3*seconds[0].median()/float64(w.rounds), "ms/round")
			b.ReportMetric(1e3*seconds[1].median()/float64(w.rounds), "numpy-ms/round")
			b.ReportMetric(ratio, "×numpy")
			logSum += math.Log(ratio)
			count++
		})
	}
	fmt.Printf("geometric mean of %g ratios to NumPy: %.2f\n", count, math.Exp(logSum/count))
}

// BenchmarkOtherCosts times the default method on the costs that the script does not solve, and on two that it does.
func BenchmarkOtherCosts(b *testing.B) {
	const rounds = 50
	for _, cost := range []string{"least-squares:", "lasso:", "box:", "huber:", "logistic:", "logistic:lower=-0.3,"} {
		b.Run(strings.TrimRight(cost, ":,"), func(b *testing.B) {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
			setup := prepare(b, fmt.Sprintf("agents=20 graph=geometric:radius=0.45 loss=20%% tol=0 rounds=%d problem=%srows=80,dim=120", rounds, cost))
			seconds := timeInTurn(b, 5, func() float64 { return timeRounds(b, setup, processorSeconds) })
			b.ReportMetric(1e3*seconds[0].median()/rounds, "ms/round")
		})
	}
}

// wide has as many features as MNIST.
var wide = workload{"logistic", 20, 0.45, 500, 784, 10}

// BenchmarkWideRun times a whole run. Only admmsim's time includes drawing the data.
func BenchmarkWideRun(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	python := pythonWithNumPy(b)
	var setUps [2]figures
	var theirs measured
	seconds := timeInTurn(b, 1, func() float64 {
		began := processorSeconds()
		runFlags(b, wide.flags(), bench.Observer{Round: func(p *bench.Progress) error {
			if p.Round == 0 {
				setUps[0] = append(setUps[0], processorSeconds()-began)
			}
			return nil
		}})
		return processorSeconds() - began
	}, func() float64 {
		rival := startScript(b, python, wide)
		defer rival.in.Close()
		theirs = rival.run()
		setUps[1] = append(setUps[1], rival.setUpSeconds)
		return rival.setUpSeconds + theirs.seconds
	})
	wantAgreement(b, wide, theirs, 1e-8)
	b.ReportMetric(seconds[0].median(), "s")
	b.ReportMetric(seconds[1].median(), "numpy-s")
	b.ReportMetric(setUps[0].median(), "set-up-s")
	b.ReportMetric(setUps[1].median(), "numpy-set-up-s")
	b.ReportMetric(seconds[0].over(seconds[1]), "×numpy")
}

// sparseFile is a LIBSVM file of the workload's shape, with one entry in a hundred.
func sparseFile(w workload) []byte {
	r := rand.New(rand.NewPCG(1, 2))
	var file strings.Builder
	for range w.agents * w.rows {
		var pairs strings.Builder
		z := r.NormFloat64()
		for k := range w.dim {
			if r.IntN(100) == 0 {
				entry := r.Float64()
				z += entry * float64(k%7-3)
				fmt.Fprintf(&pairs, " %d:%.4f", k+1, entry)
			}
		}
		fmt.Fprintf(&file, "%g%s\n", math.Copysign(1, z), &pairs)
	}
	return []byte(file.String())
}

// BenchmarkWideSparse reads the sparse rows from a file, so they are standardised as a user's are.
func BenchmarkWideSparse(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	file, began := sparseFile(wide), processorSeconds()
	sparse, err := bench.Prepare(fromFlags(b, wide.network()+" problem=logistic data=sparse.svm"), func(string) ([]byte, error) { return file, nil })
	if err != nil {
		b.Fatal(err)
	}
	setUp, full := processorSeconds()-began, prepare(b, wide.flags())
	seconds := timeInTurn(b, 3,
		func() float64 { return timeRounds(b, sparse, processorSeconds) },
		func() float64 { return timeRounds(b, full, processorSeconds) })
	b.ReportMetric(setUp, "set-up-s")
	b.ReportMetric(1e3*seconds[0].median()/float64(wide.rounds), "ms/round")
	b.ReportMetric(1e3*seconds[1].median()/float64(wide.rounds), "dense-ms/round")
	b.ReportMetric(seconds[0].over(seconds[1]), "×dense")
}
