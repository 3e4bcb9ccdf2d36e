package consensus

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
	"github.com/admmsim/admmsim/algorithms/problem"
)

// local is an agent's own cost with its estimate. Every exact update is
//
//	x ← argmin f(x) + vᵀx + w/2‖x‖²
//
// and w changes only when a neighbour is given up or taken back.
type local struct {
	cost   problem.Cost
	prox   problem.Prox
	weight float64
	x, v   []float64
}

func newLocal(p *problem.Consensus, agent int, weight float64) local {
	return localOf(p.Costs[agent], p.Dim, weight)
}

func localOf(cost problem.Cost, dim int, weight float64) local {
	both := make([]float64, 2*dim)
	return local{cost: cost, prox: cost.Prox(weight), weight: weight, x: both[:dim:dim], v: both[dim:]}
}

func (l *local) solve(weight float64) {
	if weight != l.weight {
		l.prox = l.cost.Prox(weight)
		l.weight = weight
	}
	l.prox.Solve(l.x, l.v)
}

// solveOver solves with a weight of rho for each of the agent's links.
func (l *local) solveOver(degree int, rho float64) {
	if degree == 0 {
		floats.ScaleTo(l.v, -rho, l.x)
	}
	l.solve(rho * neighbor.DegreeWeight(degree))
}

func (l *local) Estimate() []float64 { return l.x }
