package problem

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// dirichletOwners shares each class's rows among the agents, in proportions that it draws
// from the symmetric Dirichlet distribution (Hsu, Qi and Brown, 2019).
func (d *dataset) dirichletOwners(agents int, alpha float64, r *rand.Rand) []int {
	byClass := make([][]int, len(d.classes))
	for _, j := range r.Perm(d.rows.Len()) {
		class := classOf(d.rows.Row(j)[d.rows.Dim])
		byClass[class] = append(byClass[class], j)
	}
	owners, upTo := make([]int, d.rows.Len()), make([]float64, agents)
	for _, rows := range byClass {
		floats.CumSum(upTo, gammaRatios(agents, alpha, r))
		// A random offset rounds each agent's count up or down without favouring any.
		agent, offset := 0, r.Float64()
		for k, j := range rows {
			for agent < agents-1 && upTo[agent]/upTo[agents-1] <= (float64(k)+offset)/float64(len(rows)) {
				agent++
			}
			owners[j] = agent
		}
	}
	return owners
}

// gammaRatios draws from Γ(α), and divides by the largest draw. For a small α the draws
// underflow, so it takes their logarithms, by Γ(α) = Γ(α + 1)·U^(1/α).
func gammaRatios(count int, alpha float64, r *rand.Rand) []float64 {
	gamma, draws := distuv.Gamma{Alpha: alpha + 1, Beta: 1, Src: r}, make([]float64, count)
	for i := range draws {
		draws[i] = math.Log(gamma.Rand()) - r.ExpFloat64()/max(alpha, 1e-300)
	}
	largest := floats.Max(draws)
	for i := range draws {
		draws[i] = math.Exp(draws[i] - largest)
	}
	return draws
}
