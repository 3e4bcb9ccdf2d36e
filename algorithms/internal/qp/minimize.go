package qp

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/sparse"
	"github.com/admmsim/admmsim/internal/kernel"
)

// Optimum is a point that meets a programme's optimality conditions to rounding.
type Optimum struct {
	X           []float64
	Multipliers []float64 // λ of the equalities, where the Lagrangian has λᵀ(Row·x − Limit)
	Unique      bool      // no other x is optimal; false may also mean that the multipliers do not prove it
}

// stages are those of Minimize. Both numbers are relative to the terms of the cost's gradient. A weak spring
// goes far in one step, but magnifies rounding, so it is only used where a stiffer one is too slow.
var stages = []struct{ stiffness, residual float64 }{{1e-3, 1e-14}, {1e-6, 1e-14}, {1e-9, 1e-13}, {1e-12, 1e-11}}

// Minimize solves a programme by the proximal point method: each step ties the free
// unknowns by springs to where they are. The springs' pull is what the optimality conditions still lack.
func Minimize(p *Program) (Optimum, error) {
	space, err := NewSpace(p)
	if err != nil {
		return Optimum{}, err
	}
	springs := make([]Spring, space.free())
	for i, k := range space.equalities.Free {
		springs[i].Row = sparse.Unit(k)
	}
	s, x := space.NewSolver(springs), make([]float64, p.Dim())
	// Stiff springs leave the cost no part in deciding whether there is a feasible point.
	s.stiffen(100, space.origin)
	if err := s.Solve(x); err != nil {
		return Optimum{}, err
	}
	for _, stage := range stages {
		s.stiffen(stage.stiffness, x)
		if done, err := s.descend(x, stage.residual); err != nil {
			return Optimum{}, err
		} else if done {
			lambda := s.equalityMultipliers()
			s.clearNoise(x)
			return Optimum{x, lambda[:len(p.Equal)], s.unique(stage.stiffness)}, nil
		}
	}
	return Optimum{}, ErrRounding
}

// slope is the largest term of the cost's gradient at x, in units.
func (s *Space) slope(x []float64) (largest float64) {
	for k, row := range s.H {
		largest = max(largest, s.Unit[k]*(math.Abs(s.Linear[k])+row.AbsDot(x)))
	}
	for j, c := range s.limits {
		largest = max(largest, c.Price*s.length[j])
	}
	return largest
}

// stiffen sets the springs' weights. At a stiffness of 1, the cost would stretch them by about the size of x.
func (s *Solver) stiffen(stiffness float64, x []float64) {
	weight := cmp.Or(s.slope(x), s.CostUnit, 1) / max(s.size(x), 1)
	for i, k := range s.equalities.Free {
		s.Springs[i].Weight = stiffness * max(s.curvature.Row(i)[i], weight/s.Unit[k]/s.Unit[k])
	}
}

// descend takes proximal steps while they gain, and reports whether the springs' pull ends within the tolerance.
func (s *Solver) descend(x []float64, tolerance float64) (done bool, err error) {
	step, last, first := make([]float64, len(x)), math.Inf(1), s.slope(x)
	for slowSteps := 0; slowSteps < 4; {
		copy(step, s.x)
		for i := range s.Springs {
			s.Springs[i].Target = s.v[i]
		}
		if s.Solve(x) != nil {
			return false, ErrRounding // a feasible point has been seen
		}
		floats.SubTo(step, s.x, step)
		if s.fallsForEver(step) {
			return false, ErrUnbounded
		}
		var pull float64
		for i, k := range s.equalities.Free {
			pull = max(pull, s.Springs[i].Weight*math.Abs(step[k])*s.Unit[k])
		}
		// The gradient may vanish at the optimum with all its terms.
		slope := max(s.slope(x), dense.Epsilon*first)
		slow := !(pull < last/2)
		if pull <= tolerance*slope && slow || pull <= 1e-20*slope {
			return true, nil
		}
		if slow {
			slowSteps++
		}
		last = pull
	}
	return false, nil
}

// fallsForEver reports whether a direction meets no limit and no curvature, and leads downhill.
func (s *Solver) fallsForEver(d []float64) bool {
	none := 1e-12 * s.size(d)
	var slope, terms float64
	for k, row := range s.H {
		if math.Abs(row.Dot(d)) > none*row.AbsDot(s.Unit) {
			return false
		}
		slope += s.Linear[k] * d[k]
		terms += math.Abs(s.Linear[k]) * s.Unit[k]
	}
	for j, c := range s.limits {
		if rise := c.Row.Dot(d); rise > none*s.length[j] {
			slope += c.mostMultiplier() * rise
		}
	}
	return slope < -100*none*terms && s.size(d) > 1e-6*s.size(s.x)
}

// clearNoise makes zeros of the entries that are far below the rounding of the others.
func (s *Space) clearNoise(x []float64) {
	noise := dense.Epsilon / 4 * s.size(x)
	for k, unit := range s.Unit {
		if math.Abs(x[k]) <= noise*unit && s.Lower[k] <= 0 && 0 <= s.Upper[k] {
			x[k] = 0
		}
	}
}

func (s *Solver) equalityMultipliers() []float64 {
	s.setGradient()
	for i, j := range s.working {
		s.limits[j].Row.AddTo(s.gradient, s.multipliers[i])
	}
	return s.equalities.Multipliers(s.gradient)
}

// unique reports whether the cost curves in every direction that keeps the limits whose
// multipliers are well inside their ranges. Another optimum could only lie in such a direction.
func (s *Solver) unique(stiffness float64) bool {
	margin := 1e-11 * s.slope(s.x)
	for i, j := range slices.Backward(s.working) {
		if inside := min(s.multipliers[i], s.limits[j].mostMultiplier()-s.multipliers[i]); inside*s.length[j] <= margin {
			s.release(i, false)
		}
	}
	loose := s.free() - s.active
	if loose == 0 {
		return true
	}
	// Along J's later columns the cost and the springs together have the curvature 1.
	directions, own := s.j.Part(s.active, 0, loose, s.free()), kernel.NewMatrix(loose, loose)
	for i := range loose {
		kernel.MulVec(s.normal, s.curvature, directions.Row(i))
		kernel.MulVec(own.Row(i), directions, s.normal)
	}
	dense.AddToDiagonal(own.Data, loose, -min(1e-13/stiffness, 0.5))
	return new(mat.Cholesky).Factorize(mat.NewSymDense(loose, own.Data))
}
