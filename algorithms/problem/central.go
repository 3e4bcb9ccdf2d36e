package problem

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

var (
	errSeparable = errors.New("the classes are separable, so the logistic loss has no minimum; raise l2, as in logistic:l2=1")
	errNoOptimum = errors.New("the central optimum could not be found to full accuracy; --exclude any column that nearly repeats others, or try without --raw")
)

// central solves the problem that all the rows pose together.
type central struct {
	rowCost
	norms []float64 // of the columns, ridge included
}

// centralOptimum minimises the objective on data, whose R factor is r. Where
// the minimum is not unique it takes the shortest, and says where else it lies.
func centralOptimum(o *objective, data, r rows) (optimum, error) {
	ridged := reduce(r, o.penalty.l2)
	fit, err := newSystem(ridged)
	if err != nil {
		return optimum{}, err
	}
	best := optimum{fit.solve(), fit.null}
	c := central{rowCost{o, data}, columnNorms(ridged)}
	if c.quadratic() {
		c.rows = r // the same cost in dim + 1 rows
	}
	if !c.quadratic() || !c.penalty.smooth() {
		if best, err = c.iterate(best.x); err != nil {
			return optimum{}, err
		}
	}
	if !allFinite(best.x) {
		return optimum{}, errNoOptimum
	}
	// A relative error means nothing against an optimum that is only rounding noise.
	if c.negligible(best.x) {
		clear(best.x)
	}
	return best, nil
}

// iterate finds the optimum's kinks by Newton's method, and then its last digits by QR.
func (c *central) iterate(leastSquares []float64) (optimum, error) {
	x := make([]float64, c.rows.dim)
	if _, huber := c.loss.(huberLoss); huber {
		copy(x, leastSquares) // at zero every row may be on a linear piece
	}
	solver := newNewton(c, c.penalty, 0, c.gradientSize())
	for range 20 {
		if solver.minimize(x, make([]float64, len(x))); !allFinite(x) {
			break
		}
		held := c.held(x)
		if (c.loss == logisticLoss{}) && c.separable(x, held) {
			return optimum{}, errSeparable
		}
		local, err := c.localSystem(held, func(a []float64, b float64) float64 { return c.loss.curvature(dot(a, x), b) })
		if err != nil {
			return optimum{}, err
		}
		// Along nearly dependent columns a small gradient proves nothing, and
		// the damped steps barely move. Only an undamped step tells how far is left.
		y := slices.Clone(x)
		c.refine(y, local, held)
		if c.reach(floats.SubTo(make([]float64, len(x)), y, x)) <= 1e-6*c.reach(x)+1e-12*c.pull() {
			return c.finish(x, local, held)
		}
		x = y
	}
	return optimum{}, errNoOptimum
}

// finish refines an x that is nearly optimal, and then moves it to the shortest optimum.
// Either move can cross a kink where the optimum is degenerate, so each is checked.
func (c *central) finish(x []float64, local system, held []bool) (optimum, error) {
	for _, flat := range [][][]float64{nil, local.null} {
		y := slices.Clone(x)
		projectOut(y, flat)
		for k := range y {
			if held[k] {
				y[k] = x[k]
			}
		}
		if c.refine(y, local, held); c.suboptimality(y) <= max(c.suboptimality(x), 1e-13) {
			x = y
		}
	}
	if c.suboptimality(x) > 1e-11 {
		return optimum{}, errNoOptimum
	}
	return optimum{x, local.null}, nil
}

// hessian is damped a little, so that it can be factorised where the columns are dependent.
func (c *central) hessian(dst, x []float64) {
	c.rowCost.hessian(dst, x)
	for k, norm := range c.norms {
		if norm == 0 {
			norm = 1
		}
		dst[k*len(x)+k] += 1e-11 * norm * norm
	}
}

// held marks the coordinates that a kink holds firmly, and that so are the same in every optimum.
func (c *central) held(x []float64) []bool {
	held := make([]bool, len(x))
	gradient, size := c.gradientAndSize(x)
	for k, g := range gradient {
		left, right := c.penalty.slopes(k, x[k])
		held[k] = g+left < -1e-13*size[k] && g+right > 1e-13*size[k]
	}
	return held
}

// localSystem factorises the weighted rows, with the held coordinates taken out of play.
func (c *central) localSystem(held []bool, weight func(a []float64, b float64) float64) (system, error) {
	q := newReducer(c.rows.dim)
	masked := make([]float64, c.rows.dim)
	for a, b := range c.rows.all() {
		for k := range a {
			if !held[k] {
				masked[k] = a[k]
			}
		}
		q.add(math.Sqrt(weight(a, b)), masked, 0)
	}
	ridge := slices.Clone(c.penalty.l2)
	for k := range ridge {
		if held[k] {
			ridge[k] = 1
		}
	}
	q.addRidge(ridge)
	return newSystem(q.result())
}

// separable reports whether some direction moves only rows that x already
// classifies beyond doubt, so that the loss falls along it for ever.
func (c *central) separable(x []float64, held []bool) bool {
	all, errAll := c.localSystem(held, func([]float64, float64) float64 { return 1 })
	doubtful, errDoubtful := c.localSystem(held, func(a []float64, b float64) float64 {
		const certain = 16 // odds of nine million to one
		if b*dot(a, x) > certain {
			return 0
		}
		return 1
	})
	return errAll == nil && errDoubtful == nil && len(doubtful.null) > len(all.null)
}

// refine takes Newton's steps in the coordinates that are not held.
func (c *central) refine(x []float64, local system, held []bool) {
	residual := make([]float64, len(x))
	for range 2 {
		c.Gradient(residual, x)
		for k, g := range residual {
			residual[k] = c.penalty.residual(k, x[k], g)
		}
		for k, d := range local.newtonStep(residual) {
			if !held[k] {
				x[k] = c.penalty.clamp(k, x[k]+d)
			}
		}
	}
}

// suboptimality is how far x is from meeting the optimality conditions, relative to the terms in them.
func (c *central) suboptimality(x []float64) float64 {
	var worst float64
	gradient, size := c.gradientAndSize(x)
	for k, g := range gradient {
		worst = max(worst, math.Abs(c.penalty.residual(k, x[k], g))/max(size[k], smallestNormal))
	}
	return worst
}

// gradientAndSize also bounds the terms that each entry of the gradient sums.
func (c *central) gradientAndSize(x []float64) (gradient, size []float64) {
	gradient = make([]float64, len(x))
	c.Gradient(gradient, x)
	size = c.gradientSize()
	floats.Add(size, c.penalty.l1)
	addScaled(size, c.reach(x), c.norms)
	return gradient, size
}

// reach bounds ‖Ax‖.
func (c *central) reach(x []float64) float64 {
	var sum float64
	for k, norm := range c.norms {
		sum += norm * math.Abs(x[k])
	}
	return sum
}

// pull is the length of the rows' slopes at x = 0: for least squares, ‖b‖.
func (c *central) pull() float64 {
	var sum float64
	for _, b := range c.rows.all() {
		sum += c.loss.slope(0, b) * c.loss.slope(0, b)
	}
	return math.Sqrt(sum)
}

// negligible reports whether zero is allowed, and x no more than rounding away from it.
func (c *central) negligible(x []float64) bool {
	for k := range x {
		if c.penalty.clamp(k, 0) != 0 {
			return false
		}
	}
	// Under a huge ridge a tiny x is real, so the gradient at zero must vanish too.
	return c.reach(x) <= 1e-14*c.pull() && c.suboptimality(make([]float64, len(x))) <= 1e-14
}
