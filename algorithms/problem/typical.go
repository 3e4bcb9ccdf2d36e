package problem

import (
	"math"

	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// TypicalCurvature is the curvature of an agent's cost that a default penalty
// should match. That is √(MinCurvature·MaxCurvature), except that an l1 penalty
// raises it, and labels that are easy to separate lower it. It does not use the
// optimum. Each call computes it anew.
func (c *Consensus) TypicalCurvature() float64 {
	plain := math.Sqrt(c.MinCurvature) * math.Sqrt(c.MaxCurvature)
	costs := make([]*cost.Regression, len(c.Costs))
	for i, own := range c.Costs {
		if batched, ok := own.(cost.Batched); ok {
			own = batched.OfRows
		}
		fit, ok := own.(*cost.Regression)
		if !ok {
			return plain
		}
		costs[i] = fit
	}
	if len(costs) == 0 || c.leastSquares == nil {
		return plain
	}
	switch costs[0].Loss {
	case cost.Squared{}:
		added := min(l1Curvature(costs), 2*c.MaxCurvature)
		return math.Sqrt(c.MinCurvature+added) * math.Sqrt(c.MaxCurvature+added)
	case cost.Logistic{}:
		// On separable rows only the l2 term holds x back, and the curvature is some 20 times l2.
		l2 := costs[0].Penalty.L2[0]
		return min(plain, 20*l2+plain*overlap(costs, c.leastSquares))
	}
	return plain
}

// l1Curvature stands for an agent's l1 penalty, which sets the flattest directions
// to zero. It is the curvature 2·l1/s of the parabola that equals l1·|x| at x = s,
// for the largest coefficient s that a penalised column gets when fitted alone.
func l1Curvature(costs []*cost.Regression) float64 {
	l1 := costs[0].Penalty.L1
	if costs[0].Penalty.Smooth() {
		return 0
	}
	products, squares := make([]float64, len(l1)), make([]float64, len(l1))
	for _, own := range costs {
		for a, b := range own.Rows.All() {
			for k, ak := range a {
				products[k] += ak * b
				squares[k] += ak * ak
			}
		}
	}
	var largest, weight float64
	for k := range l1 {
		if l1[k] > 0 && squares[k] > 0 {
			largest = max(largest, math.Abs(products[k])/squares[k])
			weight = l1[k]
		}
	}
	if largest == 0 {
		return 0
	}
	return 2 * weight / largest
}

// overlap is 1 for two classes that are well mixed, and near 0 for two that a plane
// separates. Only rows near that plane give the logistic loss curvature. It goes by
// the rows that a least-squares fit of the labels gets wrong: a fifth of all counts
// as well mixed, and fewer than there are unknowns suggests that a better plane
// would get them all right. The constants are fitted to synthetic data.
func overlap(costs []*cost.Regression, leastSquares []float64) float64 {
	wrong, rows := 1.0, 0 // 1, so that the result is never 0
	for _, own := range costs {
		rows += own.Rows.Len()
		for a, label := range own.Rows.All() {
			if label*dense.Dot(a, leastSquares) <= 0 {
				wrong++
			}
		}
	}
	mixed := min(1, 5*wrong/float64(rows))
	inseparable := min(1, wrong/float64(len(leastSquares)))
	return mixed * (inseparable * inseparable * inseparable)
}
