package problem

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/internal/capacity"
)

// Func is a smooth convex cost of your own, defined for every x. Its functions
// must not keep or change x, and may be called from several goroutines at once.
//
//	Value    func(x []float64) float64
//	Gradient func(dst, x []float64)
//	Hessian  func(dst, x []float64) // optional; row by row
//	Prox     func(x, v []float64, w float64) // optional; sets x to argmin f(x) + vᵀx + w/2‖x‖²
//	MinCurvature, MaxCurvature float64
//
// Without a Hessian, differences of the gradient stand in, which is slower but no less accurate. Both
// get a dst that is zero. The curvatures bound the Hessian's eigenvalues, for methods that take
// gradient steps. If both are zero, those at x = 0 stand in.
type Func = cost.Func

// NewConsensus returns the problem in which agent i has costs[i], a function of dim unknowns. Their sum must
// have exactly one minimum. The proxes and the central optimum are found by Newton's method, to rounding.
func NewConsensus(dim int, costs []Func) (*Consensus, error) { return newCustom(dim, costs, false) }

func newCustom(dim int, costs []Func, nonconvex bool) (*Consensus, error) {
	if dim < 1 {
		return nil, fmt.Errorf("a problem needs at least one unknown, found %d", dim)
	}
	if err := capacity.CheckSize(len(costs), 0, dim); err != nil {
		return nil, err
	}
	c := &Consensus{Dim: dim, Smooth: true, units: numberedUnits(dim), nonconvex: nonconvex}
	for i, f := range costs {
		if f.Value == nil || f.Gradient == nil {
			return nil, fmt.Errorf("cost %d needs a Value and a Gradient", i)
		}
	}
	own := cost.NewCustoms(dim, costs)
	for _, f := range own {
		c.Costs = append(c.Costs, f)
	}
	if nonconvex {
		c.optimum.X = make([]float64, dim) // the start stands in for it, to give the scale
	} else {
		c.optimumOf = func(gone []bool) (cost.Optimum, error) { return cost.NewSum(remaining(own, gone)).Minimum() }
		var err error
		if c.optimum, err = c.optimumOf(nil); err != nil {
			return nil, err
		}
	}

	h := make([]float64, dim*dim)
	cost.NewSum(own).ExactHessian(h, make([]float64, dim))
	floats.Scale(1/float64(len(own)), h)
	spectrum := dense.Eigenvalues(h, dim)
	if nonconvex {
		for k, value := range spectrum {
			spectrum[k] = math.Abs(value)
		}
		slices.Sort(spectrum)
	}
	curved := slices.DeleteFunc(spectrum, func(value float64) bool { return !(value > minCurvatureRatio*spectrum[dim-1]) })
	c.MinCurvature, c.MaxCurvature = 1, 1
	if len(curved) > 0 {
		c.MinCurvature, c.MaxCurvature = curved[0], curved[len(curved)-1]
	}
	// The scale is the longest gradient step that an agent would take from the optimum.
	gradient := make([]float64, dim)
	for _, f := range c.Costs {
		f.Gradient(gradient, c.optimum.X)
		c.scale = max(c.scale, floats.Norm(gradient, 2)/c.MaxCurvature)
	}
	return c, nil
}
