package constrained_test

import (
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/bench"
)

// Each block has two plants with linear costs and only their sum in the constraint, so its update's matrix is singular.
// The demand of 5 goes to the plants in the order of their prices: 2 at 1, 2 at 2, and 1 at 3.
func TestBlocksOfALinearProgrammeReachItsVertex(t *testing.T) {
	data := filepath.Join(t.TempDir(), "plants.csv")
	table := "agent,term,row,column,value\n,b,0,0,5\n0,linear,0,0,1\n0,linear,1,0,3\n1,linear,0,0,4\n1,linear,1,0,2\n"
	for _, agent := range []string{"0", "1"} {
		for _, entry := range []string{"A,0,0,1", "A,0,1,1", "lower,0,0,0", "lower,1,0,0", "upper,0,0,2", "upper,1,0,2"} {
			table += agent + "," + entry + "\n"
		}
	}
	if err := os.WriteFile(data, []byte(table), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, algorithm := range []string{"", "classic-admm", "parallel-admm", "adal", "tracking-admm", "dual-consensus-admm"} {
		r := wantConvergence(t, bench.Experiment{Algorithm: algorithm, Problem: "matrices", Data: data})
		if want := []float64{2, 1, 0, 2}; !floats.EqualApprox(r.Solution, want, 1e-5) || !floats.EqualApprox(r.Optimum, want, 1e-13) {
			t.Errorf("%s: got %v on the way to %v, want %v", algorithm, r.Solution, r.Optimum, want)
		}
	}
}
