//go:build unix

package bench_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/internal/input/data"
	"github.com/admmsim/admmsim/internal/text"
)

// wholeJobs times commands as a user meets them, from start to exit, each against a yardstick.
func wholeJobs(b *testing.B) {
	const (
		table   = " --data ../table.csv --agents 20"
		small   = " --agents 200 --graph geometric:radius=0.15 --loss 20%"
		rounds  = small + " --tol 0 --rounds 1000"
		hub     = "run --algorithm async-admm --agents 2000 --delay exp:mean=5ms --tol 0 --rounds 50 --scheduler async:S=1000"
		hundred = "run --agents 20 --problem least-squares:rows=100,dim=100 --loss 20% --algorithm "
		sweep   = "sweep --seeds 40 --out sweep" + small
	)
	site := newJobSite(b)
	for _, c := range []struct{ name, job, yardstick string }{
		{"sweep-of-12", "sweep --seeds 4 --vary loss=0,0.1,0.2 --out sweep" + table, "run" + table},
		{"tune", "tune" + table, "run" + table},
		{"hub-with-give-up", hub + ",give-up=10s", hub},
		{"hub-after-restart", hub + " --fault crash:agents=hub,at=10ms,for=10ms", hub},
		{"sync-with-delays", "run --delay exp:mean=5ms" + rounds, "run" + rounds},
		{"events", "run --events events.csv" + rounds, "run" + rounds},
		{"auto-admm", hundred + "auto-admm", hundred + "relaxed-admm"},
		{"sweep-that-settles", sweep, sweep + " --stop first"},
	} {
		b.Run(c.name, func(b *testing.B) { compareJobs(b, site.command(b, c.job), site.command(b, c.yardstick)) })
	}
	b.Run("reading-over-pandas", func(b *testing.B) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
		compareJobs(b, site.read(b), site.pandas(b))
	})
}

func compareJobs(b *testing.B, job, yardstick func() float64) {
	seconds := timeInTurn(b, 5, job, yardstick)
	b.ReportMetric(seconds[0].median(), "s")
	b.ReportMetric(seconds[1].median(), "yardstick-s")
	b.ReportMetric(seconds[0].over(seconds[1]), "×yardstick")
}

// jobSite is a folder with the program, and a table of 100,000 × 21.
type jobSite struct{ program, table, scratch string }

func newJobSite(b *testing.B) jobSite {
	dir := b.TempDir()
	site := jobSite{filepath.Join(dir, "admmsim"), filepath.Join(dir, "table.csv"), filepath.Join(dir, "scratch")}
	if out, err := exec.Command("go", "build", "-o", site.program, "../cmd/admmsim").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	const rows, features = 100_000, 20
	r := rand.New(rand.NewPCG(1, 2))
	var file []byte
	for k := range features {
		file = fmt.Appendf(file, "x%d,", k+1)
	}
	file = append(file, "y\n"...)
	for range rows {
		y := r.NormFloat64()
		for k := range features {
			x := r.NormFloat64()
			y += x * float64(k%5-2)
			file = fmt.Appendf(file, "%.6f,", x)
		}
		file = fmt.Appendf(file, "%.6f\n", y)
	}
	if err := os.WriteFile(site.table, file, 0o600); err != nil {
		b.Fatal(err)
	}
	return site
}

// command is a contender that gives the processor time of admmsim on one core, in an empty folder.
func (s jobSite) command(b *testing.B, arguments string) func() float64 {
	return func() float64 {
		if err := os.Mkdir(s.scratch, 0o700); err != nil {
			b.Fatal(err)
		}
		defer os.RemoveAll(s.scratch)
		cmd := exec.Command(s.program, strings.Fields(arguments)...)
		cmd.Dir, cmd.Env = s.scratch, append(os.Environ(), "GOMAXPROCS=1")
		if out, err := cmd.CombinedOutput(); err != nil {
			b.Fatalf("admmsim %s: %v: %s", arguments, err, out)
		}
		return (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	}
}

// read is a contender that gives the processor time from the table's file to its numbers.
func (s jobSite) read(b *testing.B) func() float64 {
	return func() float64 {
		debug.FreeOSMemory() // as in a new process
		began := processorSeconds()
		f, err := text.Open(s.table, os.ReadFile)
		if err == nil {
			_, err = data.Read(f, data.Request{Agents: 1})
		}
		if err != nil {
			b.Fatal(err)
		}
		return processorSeconds() - began
	}
}

// pandas is a contender that gives the processor time of read_csv on the table.
func (s jobSite) pandas(b *testing.B) func() float64 {
	const script = "import pandas, sys, time; began = time.process_time(); pandas.read_csv(sys.argv[1]); print(time.process_time() - began, end='')"
	python := pythonWithNumPy(b)
	return func() float64 {
		out, err := exec.Command(python, "-c", script, s.table).Output()
		if err != nil {
			b.Skipf("needs pandas: %v", err)
		}
		seconds, err := strconv.ParseFloat(string(out), 64)
		if err != nil {
			b.Fatal(err)
		}
		return seconds
	}
}
