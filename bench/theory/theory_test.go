package theory

import (
	"encoding/json"
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/admmsim/admmsim/bench"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

// fittedRate fits a line to the error's logarithm. Two points would not do, as
// complex eigenvalues make the error swing about that line.
func fittedRate(trace []bench.Point) float64 {
	var rounds, logs []float64
	for _, p := range trace {
		rounds, logs = append(rounds, float64(p.Round)), append(logs, math.Log(p.Error))
	}
	_, slope := stat.LinearRegression(rounds, logs, nil, false)
	return math.Exp(slope)
}

func TestThePredictedRateIsWithinOnePerCentOfTheMeasured(t *testing.T) {
	for _, graph := range []string{"ring", "star", "grid", "geometric:radius=0.45", "barabasi-albert"} {
		for _, algorithm := range []string{"mb-adm", "tb-adm:c=2", "mb-adm:mu=1,beta=0.1", "mb-adm:mu=1,beta=0.9"} {
			e := bench.Experiment{Graph: graph, Agents: 12, Algorithm: algorithm, Problem: "average:dim=4", Tol: new(1e-13)}
			a := must(Analyze(e, nil))
			r := must(bench.Run(t.Context(), e))
			measured := fittedRate(r.Trace[len(r.Trace)/4:]) // by then the slowest mode is all that is left
			if !near(*a.Rate, measured, 0.01) || (*a.Rate > 1) != (r.Status == bench.Diverged) {
				t.Errorf("%s on %s: predicted %.5f, measured %.5f (%s)", algorithm, graph, *a.Rate, measured, r.Status)
			}
			if r.Status == bench.Converged && !near(*a.PredictedRounds, 13*math.Ln10/-math.Log(measured), 0.1) {
				t.Errorf("%s on %s: predicted %g rounds to 1e-13, at a measured rate of %g", algorithm, graph, *a.PredictedRounds, measured)
			}
		}
	}
}

// Near its best c, TB-ADM has several swinging modes of almost one modulus, and
// the error reaches rounding before a line fits it to 1%. So this test finds the
// slowest mode in the iterates themselves, by dynamic mode decomposition.
func TestThePredictedRateIsTheSlowestModeOfARun(t *testing.T) {
	const agents, dim, rounds = 12, 12, 12
	for _, graph := range []string{"ring", "star", "grid", "geometric:radius=0.45", "barabasi-albert"} {
		for _, algorithm := range []string{"mb-adm", "tb-adm", "tb-adm:c=0.7"} {
			e := bench.Experiment{Graph: graph, Agents: agents, Algorithm: algorithm, Problem: "average:dim=12", Rounds: rounds, Tol: new(0.0)}
			setup := must(bench.Prepare(e, nil))
			optimum := must(setup.Problem.Gauge(nil, false)).Optimum()
			// A row is one coordinate's error at every agent, in a round and in the next.
			states := mat.NewDense((rounds+2)*dim, 2*agents, nil)
			must(setup.Run(t.Context(), bench.Observer{Round: func(p *bench.Progress) error {
				for i, x := range p.Estimates {
					for k := range x {
						states.Set(p.Round*dim+k, agents+i, x[k]-optimum[k])
						states.Set((p.Round+1)*dim+k, i, x[k]-optimum[k])
					}
				}
				return nil
			}}))
			measured := slowestMode(states.Slice(dim, rounds*dim, 0, 2*agents), states.Slice(2*dim, (rounds+1)*dim, 0, 2*agents))
			if predicted := *must(Analyze(e, nil)).Rate; !near(predicted, measured, 1e-6) {
				t.Errorf("%s on %s: predicted %.8f, measured %.8f", algorithm, graph, predicted, measured)
			}
		}
	}
}

// slowestMode is the spectral radius of the linear map that takes each row of
// before to that of after.
func slowestMode(before, after mat.Matrix) (radius float64) {
	var svd mat.SVD
	var step mat.Dense
	var eigen mat.Eigen
	svd.Factorize(before, mat.SVDThin)
	svd.SolveTo(&step, after, svd.Rank(1e-10))
	eigen.Factorize(&step, mat.EigenNone)
	for _, z := range eigen.Values(nil) {
		radius = max(radius, cmplx.Abs(z))
	}
	return radius
}

func TestRunsDivergeJustAboveTheLimitOfBetaAndNotJustBelow(t *testing.T) {
	for _, graph := range []string{"ring", "star", "geometric:radius=0.5"} {
		e := bench.Experiment{Graph: graph, Agents: 10, Problem: "average", Algorithm: "mb-adm:mu=0.7"}
		a := must(Analyze(e, nil))
		if !(*a.StableBeta < a.averaging.BetaLimit) {
			t.Errorf("%s: %g is called stable, and the limit is %g", graph, *a.StableBeta, a.averaging.BetaLimit)
		}
		for share, want := range map[float64]bench.Status{0.99: bench.Converged, 1.01: bench.Diverged} {
			e.Algorithm = fmt.Sprintf("mb-adm:mu=0.7,beta=%g", share*a.averaging.BetaLimit)
			if got := must(bench.Run(t.Context(), e)).Status; got != want {
				t.Errorf("%s at %g of the limit: %s", graph, share, got)
			}
		}
	}
}

func TestTheFactsOfARingHaveTheirClosedForms(t *testing.T) {
	a := must(Analyze(bench.Experiment{Graph: "ring", Agents: 9}, nil))
	nu := 1 + math.Cos(math.Pi/9)
	if a.graph.Agents != 9 || a.graph.Edges != 9 || a.graph.MinDegree != 2 || a.graph.MaxDegree != 2 || a.graph.Colors != 3 || a.graph.SignlessMax != 4 ||
		!near(a.graph.Connectivity, 2-2*math.Cos(2*math.Pi/9), 1e-8) || !near(*a.StableRatio, 4/(3*nu), 1e-8) {
		t.Errorf("%+v", a)
	}
}

func TestTheRateOfAnotherProblemIsThatOfItsSettingsOnAveraging(t *testing.T) {
	e := bench.Experiment{Agents: 14, Graph: "geometric:radius=0.5", Seed: new(uint64(3))}
	other := must(Analyze(e, nil))
	e.Problem = "average"
	if own := must(Analyze(e, nil)); *other.Rate != *own.Rate || other.averaging.Algorithm != own.algorithm {
		t.Errorf("got %g for %s, want %g for %s", *other.Rate, other.averaging.Algorithm, *own.Rate, own.algorithm)
	}
}

func TestWhatIsLeftOutHasAReason(t *testing.T) {
	pieces := func(string) ([]byte, error) { return []byte("a b\nb c\nx y\n"), nil }
	for _, c := range []struct {
		e           bench.Experiment
		part, words string
	}{
		{bench.Experiment{Graph: "pieces.txt"}, "rate", "not connected"},
		{bench.Experiment{Graph: "pieces.txt", Algorithm: "async-admm"}, "shi", "not connected"},
		{bench.Experiment{Agents: 1}, "rate", "alone"},
		{bench.Experiment{Agents: 501, Graph: "star", Problem: "average"}, "rate", "limit of 500"},
		{bench.Experiment{Agents: 100_001, Graph: "star"}, "parameters", "limit of 100,000"},
		{bench.Experiment{Agents: 5, Algorithm: "d-admm"}, "rate", "not for d-admm"},
		{bench.Experiment{Agents: 5, Algorithm: "mb-adm:mu=1,beta=5"}, "predicted_rounds", "diverges"},
		{bench.Experiment{Agents: 5, Ergodic: true}, "predicted_rounds", "running mean"},
		{bench.Experiment{Agents: 5, Algorithm: "tb-adm:c=1e308"}, "rate", "extreme"},
		{bench.Experiment{Agents: 5, Problem: "lasso"}, "shi", "smooth"},
		{bench.Experiment{Agents: 5, Problem: "least-squares:rows=2"}, "shi", "strongly convex"},
	} {
		a := must(Analyze(c.e, pieces))
		if !strings.Contains(a.Omitted[c.part], c.words) || !strings.Contains(string(must(json.Marshal(a))), `"`+c.part+`":null`) {
			t.Errorf("%s: want no %s, for %q; got %v", c.e.Command(), c.part, c.words, a.Omitted)
		}
		if c.e.Graph == "pieces.txt" && (a.graph.Agents != 5 || a.graph.Edges != 3 || a.graph.Components != 2 || a.graph.LargestComponent != 3) {
			t.Errorf("%+v", a.graph)
		}
	}
	if _, err := Analyze(bench.Experiment{Graph: "pieces.txt", Loss: []string{"20"}}, pieces); err == nil {
		t.Error("a bad flag passed, as the graph is disconnected")
	}
}
