package constrained_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/admmsim/admmsim/algorithms/internal/methodtest"
	"github.com/admmsim/admmsim/algorithms/internal/sensor"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
)

func TestTwoLevelADMMFollowsItsBox(t *testing.T) {
	wantTwoLevelBox(t, "localization", 0)
	wantTwoLevelBox(t, "localization:least=0.4,most=0.5", 0)
}

// wantTwoLevelBox runs three sensors that all hold each other, so that x̄ is the mean
// of three copies. Sensor 0's report is lost in the given round, if that is not 0.
func wantTwoLevelBox(t *testing.T, task string, lostIn int) {
	const beta, inner = 0.3, 0.5
	var sensors []sensor.Sensor
	var got [][]float64
	e := bench.Experiment{Algorithm: "two-level-admm:beta=0.3,rho=0.7", Problem: task, Graph: "complete", Agents: 3, Rounds: boxRounds, Tol: new(0.0)}
	if lostIn > 0 {
		e = losing(t, e, "0", "hub")
	}
	methodtest.MustRun(t, e, bench.Observer{
		Start: func(s *bench.Setup) error { sensors = s.Problem.(sensor.Network).Sensors(); return nil },
		Round: func(p *bench.Progress) error { got = append(got[:p.Round], slices.Concat(p.Estimates...)); return nil },
	})
	b := mat.NewDense(18, 6, nil) // Bx̄ is what the copies should be
	var mean []float64
	for i, s := range sensors {
		mean = append(mean, s.Guess[:]...)
		for k := range 6 {
			b.Set(6*i+k, 2*s.Holds[k/2]+k%2, 1)
		}
	}
	x := times(b, mean)
	z := make([]float64, 18)
	lambda := make([]float64, 18)
	gamma := make([]float64, 18)
	outerSteps := 0
	wantIterates(t, got[1:], func(round int) []float64 {
		known, target := slices.Clone(x), plus(plus(times(b, mean), -1, z), -1/boxRho, lambda)
		for i := range sensors {
			sensors[i].Solve(x[6*i:][:6], target[6*i:][:6], boxRho)
		}
		from := 0 // the first entry that the hub hears
		if round+1 == lostIn {
			from = 6
		}
		copy(known[from:], x[from:])
		before := times(b, mean)
		mean = divide(b, plus(plus(known, 1, z), 1/boxRho, lambda))
		gap := plus(known, -1, times(b, mean))
		for k := from; k < len(z); k++ {
			z[k] = -(gamma[k] + lambda[k] + boxRho*gap[k]) / (beta + boxRho)
			lambda[k] += boxRho * (gap[k] + z[k])
		}
		primal, dual := plus(gap, 1, z)[from:], plus(times(b, mean), -1, before)[from:]
		if math.Hypot(floats.Norm(primal, 2), floats.Norm(dual, 2)) < inner*floats.Norm(z[from:], 2) {
			gamma = plus(gamma, beta, z)
			clear(z)
			outerSteps++
		}
		return x
	})
	if outerSteps == 0 {
		t.Error("the inner loop never ended")
	}
}

// At a stationary point the objective's gradient is a combination of the normals of the
// edges that are at a limit, each pushing the right way.
func TestTwoLevelADMMMeetsTheOptimalityConditionsOfItsInequalities(t *testing.T) {
	const least, most, agents = 0.2, 0.6, 6
	for _, loss := range [][]string{nil, {"10%"}} {
		var setup *bench.Setup
		e := bench.Experiment{Algorithm: "two-level-admm", Problem: "localization:least=0.2,most=0.6", Agents: agents, Loss: loss, Tol: new(1e-9)}
		r := methodtest.MustRun(t, e, bench.Observer{Start: func(s *bench.Setup) error { setup = s; return nil }})
		if r.Status != bench.Converged {
			t.Fatalf("%s with an error of %g", r.Status, r.Error)
		}
		sensors := setup.Problem.(sensor.Network).Sensors()
		var xs, ys []float64
		for _, s := range sensors {
			xs, ys = append(xs, s.Truth[0]), append(ys, s.Truth[1])
		}
		side := 1.2 * max(floats.Max(xs)-floats.Min(xs), floats.Max(ys)-floats.Min(ys))
		var outward [][]float64
		atLimit := map[float64]int{}
		for i, s := range sensors {
			for _, j := range s.Holds[1:] {
				offset := plus(r.Solution[2*i:][:2], -1, r.Solution[2*j:][:2])
				distance := floats.Norm(offset, 2) / side
				if !(least-1e-7 <= distance && distance <= most+1e-7) {
					t.Errorf("sensors %d and %d are %g apart", i, j, distance)
				}
				for limit, sign := range map[float64]float64{least: -1, most: 1} {
					if i < j && floating.Near(distance, limit, 1e-7) {
						normal := make([]float64, 2*agents)
						floats.AddScaled(normal[2*i:][:2], sign, offset)
						floats.AddScaled(normal[2*j:][:2], -sign, offset)
						outward = append(outward, normal)
						atLimit[limit]++
					}
				}
			}
		}
		if len(atLimit) < 2 {
			t.Fatalf("both kinds of inequality must bind for this test, and these do: %v", atLimit)
		}
		gauge, _ := setup.Problem.Gauge(nil, false)
		downhill := fd.Gradient(nil, func(positions []float64) float64 {
			blocks := make([][]float64, agents)
			for i, s := range sensors {
				for _, j := range s.Holds {
					blocks[i] = append(blocks[i], positions[2*j:][:2]...)
				}
			}
			return -gauge.Objective(blocks)
		}, r.Solution, &fd.Settings{Formula: fd.Central})
		multipliers := divide(dense(outward).T(), downhill)
		if rest := floats.Distance(times(dense(outward).T(), multipliers), downhill, 2); !(rest < 1e-7 && floats.Min(multipliers) > 0) {
			t.Errorf("the multipliers %v leave %g of a gradient of %g", multipliers, rest, floats.Norm(downhill, 2))
		}
	}
}
