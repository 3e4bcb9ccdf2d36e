package reproduce

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/penalty"
)

const motaLimit = 500

var (
	// motaRhos are the paper's. The author's program has (x − θ)² for our ½(x − θ)², so ours are half of these.
	motaRhos    = []float64{1e-4, 5e-4, 1e-3, 5e-3, 1e-2, 5e-2, 0.1, 0.5, 1, 5, 10, 50, 100}
	motaMethods = []string{"D-ADMM", "Olshevsky–Tsitsiklis", "Oreshkin"}
)

// The methods, as in motaMethods.
const (
	byDADMM = iota
	byOlshevsky
	byOreshkin
)

// network is one draw of a family at one size.
type network struct {
	family       *family
	agents, draw int

	steps [3]float64 // by method; +Inf beyond the limit
}

// experiment draws until the network is connected, and raises the family's parameter each time.
func (n *network) experiment() (bench.Experiment, error) {
	f := n.family
	// No two networks of a family share a seed, or they would share their values too.
	seed := uint64(100_000*n.agents + 1000*n.draw)
	e := bench.Experiment{Graph: f.graph, Agents: n.agents, Problem: "average:mean=10,sd=100", Tol: new(1e-4), Stop: asPapersCount, Seed: &seed}
	for value := f.value; f.raise != nil; value = f.raise(value) {
		e.Graph = fmt.Sprintf(f.graph, value)
		if g, _, err := bench.ReadGraph(e, nil); err != nil || len(g.Components()) == 1 {
			return e, err
		}
		seed++
	}
	return e, nil
}

func (n *network) measure(rn *runner) error {
	e, err := n.experiment()
	if err != nil {
		return err
	}
	e.Algorithm = "olshevsky-tsitsiklis"
	rounds, err := roundsWithin(rn, e, motaLimit+1)
	if err != nil {
		return err
	}
	n.steps[byOlshevsky] = rounds - 1 // its first round only sends
	e.Algorithm = "oreshkin"
	if n.steps[byOreshkin], err = roundsWithin(rn, e, motaLimit); err != nil {
		return err
	}
	n.steps[byDADMM], err = fewestSteps(rn, e)
	return err
}

// roundsWithin is the rounds that a run takes, or +Inf if that is over the limit.
func roundsWithin(rn *runner, e bench.Experiment, limit int) (float64, error) {
	e.Rounds = limit
	points, err := rn.sweep(sweep.Study{Base: e})
	if err != nil {
		return 0, err
	}
	return points[0].Rounds.Median, nil
}

// fewestSteps is D-ADMM's best over the paper's grid. It starts nearest the default ρ and goes out both ways, and
// no run need be longer than the best so far. Only a full study goes on past a value that does worse.
func fewestSteps(rn *runner, e bench.Experiment) (float64, error) {
	e.Algorithm = "d-admm"
	setup, err := bench.Prepare(e, nil)
	if err != nil {
		return 0, err
	}
	guess := 2 * penalty.Default(setup.Graph, setup.Problem.(*problem.Consensus))
	grid := each(motaRhos, func(rho float64) float64 { return rho / 2 })
	nearest := floats.MinIdx(each(grid, func(rho float64) float64 { return math.Abs(math.Log(rho / guess)) }))
	upward, downward := grid[nearest:], slices.Clone(grid[:nearest])
	slices.Reverse(downward)
	best := math.Inf(1)
	for _, way := range [][]float64{upward, downward} {
		for _, rho := range way {
			e.Algorithm = fmt.Sprintf("d-admm:rho=%g,on-loss=hold", rho)
			rounds, err := roundsWithin(rn, e, int(min(best, motaLimit)))
			if err != nil {
				return 0, err
			}
			if rounds > best && rn.size != full {
				break
			}
			best = min(best, rounds)
		}
	}
	return best, nil
}
