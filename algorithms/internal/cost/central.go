package cost

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/solver"
)

var (
	errSeparable = errors.New("the classes are separable, so the logistic loss has no minimum; raise l2, as in logistic:l2=1")
	// ErrNoOptimum says that rounding hides the optimum.
	ErrNoOptimum = errors.New("the central optimum could not be found to full accuracy; --exclude any column that nearly repeats others, or try without --raw")
)

// Optimum is a central solution.
type Optimum struct {
	X []float64
	// Flat is an orthonormal basis of the directions in which x can move and stay
	// optimal. It is nil if there are none.
	Flat [][]float64
}

// central solves the problem that all the rows pose together.
type central struct {
	Regression
	norms []float64 // of the columns, ridge included
	sizes []float64 // the result of gradientSize
}

func newCentral(o *Objective, rows dense.Rows, norms []float64) central {
	c := NewRegression(o, rows)
	return central{c, norms, c.gradientSize()}
}

// CentralOptimum minimises the objective on data, whose R factor is r. Where
// the minimum is not unique it takes the shortest, and says where else it lies.
func CentralOptimum(o *Objective, data, r dense.Rows) (Optimum, error) {
	ridged := dense.WithRidge(r, o.Penalty.L2)
	fit, err := dense.NewSystem(ridged)
	if err != nil {
		return Optimum{}, err
	}
	best := Optimum{fit.Solve(), fit.Null}
	whole := newCentral(o, data, dense.ColumnNorms(ridged))
	c := whole
	if c.quadratic() {
		c = newCentral(o, r, whole.norms) // the same cost in dim + 1 rows
	}
	if !c.quadratic() || !c.Penalty.Smooth() {
		if best, err = c.iterate(best.X); err != nil {
			return Optimum{}, err
		}
	}
	if !dense.AllFinite(best.X) {
		return Optimum{}, ErrNoOptimum
	}
	// An optimum that is only rounding noise is reported as zero.
	// Only the rows themselves show how much has cancelled.
	if whole.negligible(best.X) {
		clear(best.X)
	}
	return best, nil
}

// iterate finds the optimum's kinks by Newton's method, and then its last digits by QR.
func (c *central) iterate(leastSquares []float64) (Optimum, error) {
	x := make([]float64, c.Rows.Dim)
	if _, huber := c.Loss.(Huber); huber {
		copy(x, leastSquares) // at zero every row may be on a linear piece
	}
	newton := solver.NewNewton(c, c.Penalty, 0, c.sizes).KeepHessians()
	for attempt := range 20 {
		if attempt > 0 || !c.minimizeByCG(x) {
			newton.Minimize(x, make([]float64, len(x)))
		}
		if !dense.AllFinite(x) {
			break
		}
		held := c.held(x)
		if (c.Loss == Logistic{}) && c.separable(x, held) {
			return Optimum{}, errSeparable
		}
		local, err := c.localSystem(x, held)
		if err != nil {
			return Optimum{}, err
		}
		// Along nearly dependent columns a small gradient proves nothing, and
		// the damped steps barely move. Only an undamped step tells how far is left.
		y := slices.Clone(x)
		c.refine(y, local, held)
		if c.predictionBound(floats.SubTo(make([]float64, len(x)), y, x)) <= 1e-6*c.predictionBound(x)+1e-12*c.slopeNorm() {
			return c.finish(x, local, held)
		}
		x = y
	}
	return Optimum{}, ErrNoOptimum
}

// minimizeByCG spares a large smooth problem its Hessians, and reports whether the gradient vanished.
// Conjugate gradients need a ridge on every coordinate, so where there is none it adds a slight
// pull towards the last x, and solves again until that no longer matters.
func (c *central) minimizeByCG(x []float64) bool {
	const manyUnknowns, slight = 64, 1e-6
	if len(x) < manyUnknowns || !c.Penalty.Smooth() {
		return false
	}
	diagonal := make([]float64, len(x))
	for k, norm := range c.norms {
		diagonal[k] = cmp.Or(max(c.Penalty.L2[k], slight*norm*norm), 1)
	}
	newton := solver.NewNewtonCG(fit{&c.Regression}, c.Rows, c.Loss.maxCurvature(), diagonal)
	if newton == nil {
		return false
	}
	v := make([]float64, len(x))
	for range 6 {
		for k := range v {
			v[k] = (c.Penalty.L2[k] - diagonal[k]) * x[k]
		}
		newton.Solve(x, v)
		if c.suboptimality(x) <= 1e-13 {
			return true
		}
	}
	return false
}

// finish refines an x that is nearly optimal, and then moves it to the shortest optimum.
// Either move can cross a kink where the optimum is degenerate, so each is checked.
func (c *central) finish(x []float64, local dense.System, held []bool) (Optimum, error) {
	for _, flat := range [][][]float64{nil, local.Null} {
		y := slices.Clone(x)
		dense.ProjectOut(y, flat)
		for k := range y {
			if held[k] {
				y[k] = x[k]
			}
		}
		c.refine(y, local, held)
		if c.suboptimality(y) <= max(c.suboptimality(x), 1e-13) {
			x = y
		}
	}
	if c.suboptimality(x) > 1e-11 {
		return Optimum{}, ErrNoOptimum
	}
	return Optimum{x, local.Null}, nil
}

// Hessian is damped a little, so that it can be factorised where the columns are dependent.
func (c *central) Hessian(dst, x []float64) {
	c.Regression.Hessian(dst, x)
	for k, norm := range c.norms {
		if norm == 0 {
			norm = 1
		}
		dst[k*len(x)+k] += 1e-11 * norm * norm
	}
}

// held marks the coordinates whose gradient is strictly inside the subdifferential of a kink.
// They are the same in every optimum.
func (c *central) held(x []float64) []bool {
	held := make([]bool, len(x))
	gradient, size := c.gradientAndSize(x)
	for k, g := range gradient {
		left, right := c.Penalty.Slopes(k, x[k])
		held[k] = g+left < -1e-13*size[k] && g+right > 1e-13*size[k]
	}
	return held
}

// localSystem factorises the Hessian at x from the rows, with the held coordinates left out.
func (c *central) localSystem(x []float64, held []bool) (dense.System, error) {
	q := dense.NewReducer(c.Rows.Dim)
	masked := make([]float64, c.Rows.Dim)
	for a, b := range c.Rows.All() {
		for k := range a {
			if !held[k] {
				masked[k] = a[k]
			}
		}
		q.Add(math.Sqrt(c.Loss.curvature(dense.Dot(a, x), b)), masked, 0)
	}
	ridge := slices.Clone(c.Penalty.L2)
	for k := range ridge {
		if held[k] {
			ridge[k] = 1
		}
	}
	q.AddRidge(ridge)
	return dense.NewSystem(q.Result())
}

// separable reports whether some direction moves only rows that x already
// classifies almost with certainty, so that the loss falls along it for ever.
func (c *central) separable(x []float64, held []bool) bool {
	// A coordinate that is held, or has a ridge worth the name, takes no part in such a direction.
	var loose []int
	for k, norm := range c.norms {
		if !held[k] && c.Penalty.L2[k] <= 1e-12*norm*norm {
			loose = append(loose, k)
		}
	}
	if len(loose) == 0 {
		return false
	}
	const certain = 16 // odds of nine million to one
	uncertain, err := c.flatDirections(loose, func(a []float64, b float64) bool { return b*dense.Dot(a, x) <= certain })
	if err != nil || uncertain == 0 {
		return false
	}
	all, err := c.flatDirections(loose, func([]float64, float64) bool { return true })
	return err == nil && uncertain > all
}

// flatDirections counts the directions, in some of the coordinates, that neither the ridge nor a chosen row notices.
func (c *central) flatDirections(coordinates []int, chosen func(a []float64, b float64) bool) (int, error) {
	q, part := dense.NewReducer(len(coordinates)), make([]float64, len(coordinates))
	pick := func(whole []float64) []float64 {
		for i, k := range coordinates {
			part[i] = whole[k]
		}
		return part
	}
	for a, b := range c.Rows.All() {
		if chosen(a, b) {
			q.Add(1, pick(a), 0)
		}
	}
	q.AddRidge(pick(c.Penalty.L2))
	system, err := dense.NewSystem(q.Result())
	return len(system.Null), err
}

// refine takes Newton's steps in the coordinates that are not held.
func (c *central) refine(x []float64, local dense.System, held []bool) {
	residual := make([]float64, len(x))
	for range 2 {
		c.Gradient(residual, x)
		for k, g := range residual {
			residual[k] = c.Penalty.Residual(k, x[k], g)
		}
		for k, d := range local.NewtonStep(residual) {
			if !held[k] {
				x[k] = c.Penalty.Clamp(k, x[k]+d)
			}
		}
	}
}

// suboptimality is how far x is from meeting the optimality conditions, relative to the terms in them.
func (c *central) suboptimality(x []float64) float64 {
	var worst float64
	gradient, size := c.gradientAndSize(x)
	for k, g := range gradient {
		worst = max(worst, math.Abs(c.Penalty.Residual(k, x[k], g))/max(size[k], dense.SmallestNormal))
	}
	return worst
}

// gradientAndSize also bounds the terms that each entry of the gradient sums.
func (c *central) gradientAndSize(x []float64) (gradient, size []float64) {
	gradient = make([]float64, len(x))
	c.Gradient(gradient, x)
	size = slices.Clone(c.sizes)
	floats.Add(size, c.Penalty.L1)
	dense.AddScaled(size, c.predictionBound(x), c.norms)
	return gradient, size
}

// predictionBound bounds ‖Ax‖.
func (c *central) predictionBound(x []float64) float64 {
	var sum float64
	for k, norm := range c.norms {
		sum += norm * math.Abs(x[k])
	}
	return sum
}

// slopeNorm is the length of the rows' slopes at x = 0: for least squares, ‖b‖.
func (c *central) slopeNorm() float64 {
	var sum float64
	for _, b := range c.Rows.All() {
		sum += c.Loss.slope(0, b) * c.Loss.slope(0, b)
	}
	return math.Sqrt(sum)
}

// negligible reports whether zero is allowed, and x no more than rounding away from it.
func (c *central) negligible(x []float64) bool {
	for k := range x {
		if c.Penalty.Clamp(k, 0) != 0 {
			return false
		}
	}
	// Under a huge ridge a tiny x is real, so the gradient at zero must vanish too.
	return c.predictionBound(x) <= 1e-14*c.slopeNorm() && c.suboptimality(make([]float64, len(x))) <= 1e-14
}
