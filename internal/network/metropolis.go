package network

// MetropolisWeight is the entry of the Metropolis matrix W for the neighbours i
// and j. W's diagonal makes each row sum to 1.
func (g *Graph) MetropolisWeight(i, j int) float64 {
	return 1 / float64(1+max(g.Degree(i), g.Degree(j)))
}

// MetropolisRange returns the lowest eigenvalue of W and the second highest,
// which are both 0 for a single node. Each call computes them, in bounded time:
// beyond some thousands of nodes they are estimates.
func (g *Graph) MetropolisRange() (lowest, second float64) {
	if g.Len() < 2 {
		return 0, 0
	}
	w := operator{norm: 1, centered: true}
	extreme := func(sign float64) ritz {
		w.apply = func(y, x []float64) {
			for i := range y {
				sum := x[i]
				for _, j := range g.Neighbors(i) {
					sum += g.MetropolisWeight(i, j) * (x[j] - x[i])
				}
				y[i] = sign * sum
			}
		}
		return w.largest(g.randomVector(), g.lanczosSteps())
	}
	// Stability rests on the lowest, so err downwards, as far as Gershgorin's bound.
	bottom := extreme(-1)
	_, most := g.degreeRange()
	return max(-bottom.value-bottom.residual, 2/float64(1+most)-1), min(extreme(+1).value, 1)
}
