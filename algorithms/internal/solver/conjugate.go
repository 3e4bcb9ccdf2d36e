package solver

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// hessianSystem solves equations in H = AᵀCA + D by conjugate gradients, where the curvatures C change
// from call to call. The preconditioner is a diagonal at first, and later the inverse of an earlier H.
// That is computed anew once the iterations that a fresh one would have saved have cost a few times as much.
// Work is counted, never timed, so a run repeats exactly.
type hessianSystem struct {
	fit        Fit
	curvatures []float64 // C
	diagonal   []float64 // D
	norms      []float64 // of A's columns
	steepest   float64   // a bound on C

	scales   []float64 // the diagonal preconditioner
	inverse  *dense.Inverse
	inverted bool
	wasted   float64 // work since the last inversion

	residual, scaled, direction, image []float64
}

// patience is how many times the work of an inversion is wasted before one is made. It is over 1
// because H changes fast early in a run, and then an inverse soon saves less than it seemed to promise.
const patience = 3

func newHessianSystem(fit Fit, rows dense.Rows, norms []float64, steepest float64, diagonal []float64) *hessianSystem {
	vector := func() []float64 { return make([]float64, rows.Dim) }
	s := &hessianSystem{
		fit: fit, curvatures: make([]float64, rows.Len()), diagonal: diagonal, norms: norms, steepest: steepest,
		scales: vector(), inverse: dense.NewInverse(rows.Matrix(), diagonal, true),
		residual: vector(), scaled: vector(), direction: vector(), image: vector(),
	}
	for k, length := range norms {
		s.scales[k] = 1 / (diagonal[k] + steepest/4*length*length)
	}
	return s
}

// solve finds −H⁻¹g as length·dst, with a residual of about tolerance times g's.
// Taking the length out keeps the squares in range when a run diverges.
func (s *hessianSystem) solve(dst, g []float64, tolerance float64) (length float64) {
	for _, gk := range g {
		if math.Abs(gk) > length {
			length = math.Abs(gk)
		}
	}
	length = max(length, dense.SmallestNormal)
	floats.ScaleTo(s.residual, -1/length, g)
	clear(dst)

	// A fresh inverse needs an iteration or two.
	const overhead = 500
	apply, set := s.inverse.Work()
	plain := s.fit.Work() + overhead
	s.wasted -= 2 * (plain + apply)
	each := plain
	if s.inverted {
		each += apply
	}
	iterations, done := s.iterate(dst, tolerance, int((patience*set-s.wasted)/each))
	s.wasted = max(s.wasted+float64(iterations)*each, 0)
	if !done {
		s.inverse.Set(s.curvatures)
		s.inverted, s.wasted = true, 0
		floats.ScaleTo(s.residual, -1/length, g)
		clear(dst)
		s.iterate(dst, tolerance, 10)
	}
	return length
}

// iterate adds H⁻¹·residual to dst, and reports whether it met the tolerance within the limit.
func (s *hessianSystem) iterate(dst []float64, tolerance float64, limit int) (iterations int, done bool) {
	size := s.precondition()
	goal := tolerance * tolerance * size
	copy(s.direction, s.scaled)
	for iterations < limit {
		iterations++
		floats.MulTo(s.image, s.diagonal, s.direction)
		s.fit.AddNormal(s.image, s.curvatures, s.direction)
		step := size / dense.Dot(s.direction, s.image)
		dense.AddScaled(dst, step, s.direction)
		dense.AddScaled(s.residual, -step, s.image)
		previous := size
		size = s.precondition()
		if size <= goal {
			return iterations, true
		}
		dense.AddScaled(s.scaled, size/previous, s.direction)
		s.direction, s.scaled = s.scaled, s.direction
	}
	return iterations, false
}

// precondition sets scaled from the residual, and returns their product.
func (s *hessianSystem) precondition() float64 {
	if s.inverted {
		s.inverse.Apply(s.scaled, s.residual)
	} else {
		floats.MulTo(s.scaled, s.scales, s.residual)
	}
	return dense.Dot(s.residual, s.scaled)
}
