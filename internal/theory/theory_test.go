package theory_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/theory"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

func TestTheRateOfTwoAgentsHasItsClosedForm(t *testing.T) {
	// With μ = 1 and β = ½ their difference obeys 3x⁺ = x, and their mean has the roots 1 and ⅔.
	g, _, _ := bench.ReadGraph(bench.Experiment{Graph: "path", Agents: 2}, nil)
	if rate := must(theory.AveragingRate(g, 1, 0.5)); !near(rate, 2.0/3, 1e-12) {
		t.Errorf("got %g, want 2/3", rate)
	}
}

func TestShisBoundIsNeverViolated(t *testing.T) {
	tightest := 0.0
	for _, graph := range []string{"complete", "ring", "star", "geometric:radius=0.6"} {
		for _, task := range []string{"average", "least-squares:rows=30,dim=2", "logistic:l2=20"} {
			e := bench.Experiment{Graph: graph, Agents: 8, Problem: task, Rounds: 80, Tol: new(1e-7)}
			setup := must(bench.Prepare(e, nil))
			p := setup.Problem.(*problem.Consensus)
			shi := must(theory.NewShi(setup.Graph, p))
			for _, c := range []float64{shi.BestC() / 10, shi.BestC(), shi.BestC() * 10} {
				e.Algorithm = fmt.Sprintf("tb-adm:c=%g", c)
				norm := must(theory.NewShiNorm(setup.Graph, p, c, must(p.Gauge(nil, false)).Optimum()))
				before, round := math.Inf(1), 0
				must(bench.Run(t.Context(), e, bench.Observer{Round: func(p *bench.Progress) error {
					if p.Round < round {
						return nil // the last round again
					}
					now := norm.Next(p.Estimates)
					if !(now <= before*shi.Factor(c)) {
						t.Errorf("%s, %s, c=%g, round %d: shrank by %g, and the bound is %g", graph, task, c, round, now/before, shi.Factor(c))
					}
					if round > 0 {
						tightest = max(tightest, shi.Delta(c)/(before/now-1))
					}
					before, round = now, round+1
					return nil
				}}))
			}
		}
	}
	if !(tightest >= 0.25) {
		t.Errorf("δ is at most %g of what runs achieve, so the bound says nothing", tightest)
	}
}

func TestDeltaAndTheBestCAreTheMaximaOfThePapersFormula(t *testing.T) {
	s := theory.Shi{MinCurvature: 0.7, MaxCurvature: 5, SigmaPlus: 6, SigmaMinus: 1.3}
	plus, minus := s.SigmaPlus*s.SigmaPlus, s.SigmaMinus*s.SigmaMinus
	for _, c := range []float64{0.05, 1, 40, s.BestC()} {
		best := 0.0
		for excess := 1e-4; excess < 1e3; excess *= 1.0005 {
			k := 1 + excess
			best = max(best, min((k-1)*minus/(k*plus), s.MinCurvature/(c*plus/4+k*s.MaxCurvature*s.MaxCurvature/(c*minus))))
		}
		if !near(s.Delta(c), best, 1e-3) {
			t.Errorf("c=%g: δ is %g, and a search over k finds %g", c, s.Delta(c), best)
		}
	}
	if c := s.BestC(); !(s.Delta(c) > max(s.Delta(c*1.001), s.Delta(c/1.001))) {
		t.Errorf("c=%g is not the best", c)
	}
}
