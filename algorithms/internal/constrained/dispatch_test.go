package constrained_test

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/testenv"
)

// The outputs are worked by hand, from equal marginal costs.
func TestAWideLimitOrADearReserveDoesNotThrowTheDefaultPenalty(t *testing.T) {
	for _, c := range []struct {
		bench.Experiment
		want []float64
	}{
		{bench.Experiment{Data: "testdata/wide-limit.csv", Problem: "dispatch:demand=120", Rounds: 200}, []float64{50, 50, 20}},
		{bench.Experiment{Data: "testdata/shedding.csv", Problem: "dispatch:demand=220", Rounds: 200}, []float64{100, 62, 58, 0}},
		{bench.Experiment{Data: "testdata/feeder.m", Graph: "testdata/feeder.m"}, append([]float64{11}, make([]float64, 11)...)},
	} {
		for _, c.Algorithm = range []string{"parallel-admm", "tracking-admm"} {
			if r := wantConvergence(t, c.Experiment); !floats.EqualApprox(r.Solution, c.want, 1e-3) {
				t.Errorf("%s gives %v, want %v", c.Command(), r.Solution, c.want)
			}
		}
	}
}

func TestDispatchConvergesAtTheDefaultsOnRealGrids(t *testing.T) {
	for _, name := range []string{"case5_pjm", "case14_ieee", "case24_ieee_rts", "case30_ieee", "case30_ieee__api"} {
		grid := testenv.Data(t, "pglib_opf_"+name+".m")
		wantConvergence(t, bench.Experiment{Algorithm: "parallel-admm", Data: grid})
		wantConvergence(t, bench.Experiment{Algorithm: "tracking-admm", Data: grid, Graph: grid})
	}
}
