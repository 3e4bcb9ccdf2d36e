package export_test

import (
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
)

func TestMatricesRunsAnExportedProblemWithTheSameIterates(t *testing.T) {
	for task, algorithm := range map[string]string{
		"qp:inequalities=2": "tracking-admm", "dispatch": "dual-consensus-admm", "sharing": "majorized-admm", "routing:routes=5": "majorized-admm",
		"two-block-lasso": "classic-admm", "sharing:penalty=scad": "coupled-admm", "min-cost-flow": "linked-admm", "dc-opf:buses=12": "linked-admm",
	} {
		e := bench.Experiment{Algorithm: algorithm, Problem: task, Rounds: 30, Tol: new(0.0), Loss: []string{"20%"}}
		if task == "min-cost-flow" {
			e.Agents = 12
		}
		dir, summary := save(t, e)
		want := run(t, e)
		e.Problem, e.Agents, e.Data, e.Graph = "matrices", 0, filepath.Join(dir, "data.csv"), filepath.Join(dir, "graph.csv")
		got := run(t, e)
		if !strings.Contains(summary.Command, "--problem matrices") {
			t.Errorf("%s: the command is %q", task, summary.Command)
		}
		// A grid has units and an error of its own, and a split lasso's answer is its first block alone.
		sameCost := floating.Near(got.Objective/want.Objective, 1, 1e-12)
		sameAnswer := floats.EqualApprox(got.Solution[:len(want.Solution)], want.Solution, 1e-12) && floating.Near(got.Error/want.Error, 1, 1e-6)
		if !sameCost && task != "two-block-lasso" || !sameAnswer && task != "dc-opf:buses=12" {
			t.Errorf("%s: got the objective %v and the error %v, want %v and %v", task, got.Objective, got.Error, want.Objective, want.Error)
		}
	}
}

func TestMatricesNeedsNoOtherFlag(t *testing.T) {
	for _, e := range []bench.Experiment{{Algorithm: "adal", Problem: "qp"}, {Problem: "dc-opf:buses=12"}} {
		dir, _ := save(t, e)
		if r := run(t, bench.Experiment{Problem: "matrices", Data: filepath.Join(dir, "data.csv")}); r.Status != bench.Converged {
			t.Errorf("%s read back is %s", e.Problem, r.Status)
		}
	}
}

const kinkedCase = `mpc.baseMVA = 100;
mpc.bus = [1 3 80; 2 1 0];
mpc.gen = [1 0 0 0 0 1 100 1 100 0; 2 0 0 0 0 1 100 1 100 0];
mpc.branch = [1 2 0 0.1];
mpc.gencost = [1 0 0 3 0 0 50 500 100 2000; 2 0 0 2 20 0 0 0 0 0];
`

// The first generator costs 10 a MW up to 50 MW and then 30, and the second 20. So they share the 80 MW as 50 and 30.
func TestAPiecewiseLinearDispatchReadsBackWithItsKinks(t *testing.T) {
	grid := write(t, "kinked.m", kinkedCase)
	dir, _ := save(t, bench.Experiment{Algorithm: "parallel-admm", Problem: "dispatch", Data: grid})
	r := run(t, bench.Experiment{Problem: "matrices", Data: filepath.Join(dir, "data.csv")})
	if !floats.EqualApprox(r.Optimum, []float64{50, 30}, 1e-13) || !floating.Near(r.Objective, 1100, 0.01) {
		t.Errorf("the optimum is %v, and the agents' cost %v", r.Optimum, r.Objective)
	}
}
