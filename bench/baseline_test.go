package bench_test

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/fnv"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/testenv"
)

// workload is an experiment that testdata/baseline.py can run too.
type workload struct {
	problem           string // least-squares or logistic
	agents            int
	radius            float64
	rows, dim, rounds int
}

func (w workload) String() string {
	return fmt.Sprintf("%s-%dx%dx%d", w.problem, w.agents, w.rows, w.dim)
}

// network is all of the experiment but its costs.
func (w workload) network() string {
	return fmt.Sprintf("agents=%d graph=geometric:radius=%g algorithm=relaxed-admm:rho=4 loss=20%% tol=0 rounds=%d", w.agents, w.radius, w.rounds)
}

func (w workload) flags() string {
	return fmt.Sprintf("%s problem=%s:rows=%d,dim=%d", w.network(), w.problem, w.rows, w.dim)
}

// data restates how package problem draws its rows.
func (w workload) data() (cells []float64) {
	r := rand.New(rand.NewPCG(1, 2))
	normals := func(dst []float64) []float64 {
		for range w.dim {
			dst = append(dst, r.NormFloat64())
		}
		return dst
	}
	truth := normals(nil)
	for range w.agents * w.rows {
		cells = normals(cells)
		z := floats.Dot(truth, cells[len(cells)-w.dim:])
		switch {
		case w.problem != "logistic":
			cells = append(cells, z+math.Sqrt(0.1)*r.NormFloat64())
		case r.Float64() < 1/(1+math.Exp(-z)):
			cells = append(cells, 1)
		default:
			cells = append(cells, -1)
		}
	}
	return cells
}

// scriptInput has the fields of the script's Workload.
type scriptInput struct {
	Logistic bool    `json:"logistic"`
	Rows     int     `json:"rows"`
	Dim      int     `json:"dim"`
	Rounds   int     `json:"rounds"`
	L2       float64 `json:"l2"`
	Rho      float64 `json:"rho"`
	Alpha    float64 `json:"alpha"`
	First    []int   `json:"first"`
	Peer     []int   `json:"peer"`
	Opposite []int   `json:"opposite"`
	// Message k is lost if mix(Stream + k·Stride) < Threshold.
	Stream    []uint64 `json:"stream"`
	Stride    uint64   `json:"stride"`
	Threshold uint64   `json:"threshold"`
}

// mix, and the streams below, restate how package faults draws a loss.
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

func (w workload) scriptInput(t testing.TB) scriptInput {
	in := scriptInput{
		Logistic: w.problem == "logistic", Rows: w.rows, Dim: w.dim, Rounds: w.rounds, Rho: 4, Alpha: 0.9,
		First: []int{0}, Stride: 0x9e3779b97f4a7c15, Threshold: math.MaxUint64 / 5,
	}
	if in.Logistic {
		in.L2 = 1
	}
	g, name := prepare(t, w.network()).Graph, fnv.New64a()
	fmt.Fprint(name, "1 loss independent 0")
	for i := range g.Len() {
		in.First = append(in.First, in.First[i]+g.Degree(i))
	}
	for i := range g.Len() {
		for _, j := range g.Neighbors(i) {
			in.Peer = append(in.Peer, j)
			in.Opposite = append(in.Opposite, in.First[j]+slices.Index(g.Neighbors(j), i))
			in.Stream = append(in.Stream, mix(name.Sum64())^mix(uint64(j)<<32|uint64(i))+0xd1b54a32d192ed03)
		}
	}
	return in
}

// script is testdata/baseline.py on one thread, prepared for a workload.
type script struct {
	t            testing.TB
	in           io.WriteCloser
	out          *bufio.Reader
	numbers      int // in all the estimates
	setUpSeconds float64
}

// measured is what a run of a workload gives.
type measured struct {
	seconds, err, disagreement float64
	estimates                  []float64
}

func pythonWithNumPy(t testing.TB) string {
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(python, "-c", "import numpy").Run() == nil {
			return python
		}
	}
	testenv.Missing(t, "needs python3 with NumPy")
	return ""
}

func startScript(t testing.TB, python string, w workload) *script {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.Command(python, "testdata/baseline.py")
	cmd.Env = append(os.Environ(), "OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1", "VECLIB_MAXIMUM_THREADS=1")
	cmd.Stderr = os.Stderr
	in, err := cmd.StdinPipe()
	must(err)
	out, err := cmd.StdoutPipe()
	must(err)
	must(cmd.Start())
	t.Cleanup(func() {
		in.Close()
		out.Close()
		if err := cmd.Wait(); err != nil {
			t.Error(err)
		}
	})
	s := &script{t: t, in: in, out: bufio.NewReader(out), numbers: w.agents * w.dim}
	must(json.NewEncoder(in).Encode(w.scriptInput(t)))
	must(binary.Write(in, binary.LittleEndian, w.data()))
	s.setUpSeconds = s.read(1)[0]
	return s
}

func (s *script) read(count int) []float64 {
	numbers := make([]float64, count)
	for k := range numbers {
		if _, err := fmt.Fscan(s.out, &numbers[k]); err != nil {
			s.t.Fatalf("reading from the script: %v", err)
		}
	}
	return numbers
}

func (s *script) run() measured {
	fmt.Fprintln(s.in)
	numbers := s.read(3 + s.numbers)
	return measured{numbers[0], numbers[1], numbers[2], numbers[3:]}
}

// wantAgreement checks the script's last iterates, and its measures of them, against the simulator's.
func wantAgreement(t testing.TB, w workload, theirs measured, tol float64) {
	t.Helper()
	var estimates []float64
	ours := runFlags(t, w.flags(), bench.Observer{Round: func(p *bench.Progress) error {
		estimates = slices.Concat(p.Estimates...)
		return nil
	}})
	gap := floats.Distance(theirs.estimates, estimates, math.Inf(1))
	if !floating.Near(gap, 0, tol) || !floating.Near(theirs.err, ours.Error, tol) || !floating.Near(theirs.disagreement, ours.Disagreement, tol) {
		t.Fatalf("%v: the iterates differ by %.1e; the script's error and disagreement are %g and %g, and ours %g and %g",
			w, gap, theirs.err, theirs.disagreement, ours.Error, ours.Disagreement)
	}
}

func prepare(t testing.TB, flags string) *bench.Setup {
	t.Helper()
	setup, err := bench.Prepare(fromFlags(t, flags), nil)
	if err != nil {
		t.Fatal(err)
	}
	return setup
}

func TestScriptDoesTheSameArithmeticUnderTheSameLosses(t *testing.T) {
	python := pythonWithNumPy(t)
	for _, w := range []workload{
		{"least-squares", 200, 0.15, 10, 5, 30},
		{"least-squares", 10, 0.6, 8, 30, 30},
		{"logistic", 10, 0.6, 20, 6, 30},
		{"logistic", 10, 0.6, 12, 30, 30},
	} {
		wantAgreement(t, w, startScript(t, python, w).run(), 1e-10)
	}
}
