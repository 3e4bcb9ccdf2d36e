package consensus_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms"
	"github.com/admmsim/admmsim/algorithms/internal/methodtest"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/testenv"
)

var masterMethods = []string{"async-admm", "flexible-admm", "flexible-linearized-admm"}

// outlierTable writes 60 rows with three features, of which the second is of no use. Every sixth target is far off.
func outlierTable(t *testing.T) (path string, rows [][4]float64) {
	random, text := rand.New(rand.NewPCG(1, 2)), "a,b,c,y\n"
	for j := range 60 {
		a, b, c := random.NormFloat64(), random.NormFloat64(), random.NormFloat64()
		y := 2*a - c + 0.3*random.NormFloat64()
		if j%6 == 0 {
			y += 8
		}
		rows = append(rows, [4]float64{a, b, c, y})
		text += fmt.Sprintf("%v,%v,%v,%v\n", a, b, c, y)
	}
	path = filepath.Join(t.TempDir(), "outliers.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path, rows
}

func TestMasterMethodsReachAStationaryPointOfCauchysLossOnATable(t *testing.T) {
	path, rows := outlierTable(t)
	for _, name := range masterMethods {
		for _, c := range []struct{ suffix, task string }{{"", "cauchy"}, {"", "cauchy:l1=5"}, {":regularizer=master", "cauchy:l1=5"}} {
			for _, loss := range [][]string{nil, {"10%"}} {
				e := bench.Experiment{Algorithm: name + c.suffix, Problem: c.task, Data: path, Raw: true, Agents: 6, Loss: loss}
				r := methodtest.MustRun(t, e)
				if r.Status != bench.Converged || r.MeasuredAgainst != bench.AgainstStationarity || r.Optimum != nil {
					t.Fatalf("%s: %s against %s", e.Command(), r.Status, r.MeasuredAgainst)
				}
				scale, l1 := testenv.NumberIn(r.Experiment.Problem, "scale"), testenv.NumberIn(c.task, "l1")
				gradient, objective := make([]float64, 3), l1*floats.Norm(r.Solution, 1)
				for _, row := range rows {
					residual := floats.Dot(row[:3], r.Solution) - row[3]
					floats.AddScaled(gradient, scale*scale*residual/(scale*scale+residual*residual), row[:3])
					objective += scale * scale / 2 * math.Log(1+residual*residual/(scale*scale))
				}
				for k, x := range r.Solution {
					residual := math.Abs(gradient[k] + math.Copysign(l1, x))
					if math.Abs(x) < 1e-5 {
						residual = max(math.Abs(gradient[k])-l1, 0)
					}
					if !(residual < 2e-4) {
						t.Errorf("%s: coefficient %d, %g, is %g from stationary", e.Command(), k, x, residual)
					}
				}
				if !floating.Near(r.Objective, objective, 1e-10) || !floats.EqualApprox(r.Solution, []float64{2, 0, -1}, 0.25) {
					t.Errorf("%s: ends at %v with the objective %g, want %g", e.Command(), r.Solution, r.Objective, objective)
				}
			}
		}
	}
}

// The gradient here is from differences of the costs' values.
func TestMasterMethodsReachAStationaryPointOfTheDefaultCauchyProblem(t *testing.T) {
	for _, name := range masterMethods {
		for _, loss := range [][]string{nil, {"10%"}} {
			var costs []problem.Cost
			r := methodtest.MustRun(t, bench.Experiment{Algorithm: name, Problem: "cauchy", Loss: loss}, bench.Observer{Start: func(s *bench.Setup) error {
				costs = s.Problem.(*problem.Consensus).Costs
				return nil
			}})
			steepness := func(x []float64) float64 {
				return floats.Norm(fd.Gradient(nil, func(x []float64) (sum float64) {
					for _, cost := range costs {
						sum += cost.Value(x)
					}
					return sum
				}, x, &fd.Settings{Formula: fd.Central}), 2)
			}
			if end, start := steepness(r.Solution), steepness(make([]float64, 5)); r.Status != bench.Converged || !(end < 1e-5*start) {
				t.Errorf("%s, loss %v: %s, and the gradient went from %g to %g", name, loss, r.Status, start, end)
			}
		}
	}
}

func TestAPointFarFromAllTheDataDoesNotPassForStationary(t *testing.T) {
	setup, err := bench.Prepare(bench.Experiment{Algorithm: "async-admm", Problem: "cauchy:dim=2", Agents: 2}, nil)
	if err != nil {
		t.Fatal(err)
	}
	gauge, _ := setup.Problem.Gauge(nil, false)
	for _, far := range []float64{1e3, 1e9, 1e150, 1e200, math.NaN()} {
		if m := gauge.Measure([][]float64{{far, far}, {far, far}}); m.Error < 1 {
			t.Errorf("at %g the error is %g", far, m.Error)
		}
	}
}

func TestEveryOtherMethodTakesCauchyWithAWarning(t *testing.T) {
	forEachConsensusMethod(t, func(t *testing.T, entry algorithms.Entry) {
		e := smallNetwork(entry.Name)
		e.Problem, e.Rounds = "least-squares", 100
		if _, err := bench.Prepare(e, nil); err != nil {
			return // it only averages
		}
		e.Problem = "cauchy"
		var notes []string
		r := methodtest.MustRun(t, e, bench.Observer{Start: func(s *bench.Setup) error { notes = s.Notes; return nil }})
		warned := slices.ContainsFunc(notes, func(note string) bool { return strings.Contains(note, "not convex") })
		if warned == slices.Contains(masterMethods, entry.Name) || !(r.Error < r.Trace[0].Error) {
			t.Errorf("the error went from %g to %g, with the notes %q", r.Trace[0].Error, r.Error, notes)
		}
	})
}

// A worker's subproblem is convex at this ρ, so bisection on its slope solves it.
func TestMasterMethodsFollowTheirBoxesUnderCauchysLoss(t *testing.T) {
	const rho, scale, n = 9, 1.5, 6
	path, rows := outlierTable(t)
	slope := func(i int, x float64) (sum float64) {
		for _, row := range rows[10*i:][:10] {
			residual := row[0]*x - row[3]
			sum += row[0] * residual / (1 + residual*residual/(scale*scale))
		}
		return sum
	}
	for _, algorithm := range []string{"async-admm:rho=9", "flexible-admm:rho=9,p=1", "flexible-linearized-admm:rho=9,p=1"} {
		e := bench.Experiment{Algorithm: algorithm, Scheduler: "color", Data: path, Columns: []string{"a"}, Raw: true, Agents: n}
		p := simulateExperiment(t, e, "cauchy:scale=1.5")
		x0, lambda := 0.0, p.zeros()
		p.compare(t, 1, func(int) []float64 {
			x := p.each(func(i int) float64 {
				if strings.Contains(algorithm, "linearized") {
					return x0 - (slope(i, x0)+lambda[i])/rho
				}
				lo, hi := -100.0, 100.0
				for range 70 {
					if mid := (lo + hi) / 2; slope(i, mid)+lambda[i]+rho*(mid-x0) > 0 {
						hi = mid
					} else {
						lo = mid
					}
				}
				return lo
			})
			lambda = p.each(func(i int) float64 { return lambda[i] + rho*(x[i]-x0) })
			x0 = (floats.Sum(x) + floats.Sum(lambda)/rho) / n
			return x
		})
	}
}
