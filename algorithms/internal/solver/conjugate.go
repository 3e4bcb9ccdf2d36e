package solver

import "github.com/admmsim/admmsim/algorithms/internal/dense"

// drifting is a positive definite matrix that changes a little from one use to the next.
type drifting interface {
	// times sets dst to the matrix times x.
	times(dst, x []float64)
	// invert makes the inverse of the matrix, as it now is, the preconditioner.
	invert()
	// precondition sets dst from a residual r. It returns rᵀdst, and the square of r's length in the norm of the tolerance.
	precondition(dst, r []float64) (product, size float64)
	// work is the time of times, of precondition once inverted, and of invert, as [dense.Inverse.Work] counts it.
	work() (times, precondition, invert float64)
}

// conjugateGradients solves equations in a drifting matrix. The preconditioner is cheap at first, and later
// the inverse of the matrix as it once was. That is computed anew once the iterations that a fresh one would
// have saved have cost a few times as much. Work is counted, never timed, so a run repeats exactly.
type conjugateGradients struct {
	matrix   drifting
	inverted bool
	wasted   float64 // work since the last inversion

	residual, scaled, direction, image []float64
}

// patience is how many times the work of an inversion is wasted before one is made. It is over 1
// because a Hessian changes fast early in a run, and then an inverse soon saves less than it seemed to promise.
const patience = 3

func newConjugateGradients(matrix drifting, size int) conjugateGradients {
	vector := func() []float64 { return make([]float64, size) }
	return conjugateGradients{matrix: matrix, residual: vector(), scaled: vector(), direction: vector(), image: vector()}
}

// solve sets dst to the inverse times right, with a residual of about tolerance times right's length.
func (s *conjugateGradients) solve(dst, right []float64, tolerance float64) {
	const overhead = 500
	times, apply, invert := s.matrix.work()
	each := times + overhead
	s.wasted -= 2 * (each + apply) // a fresh inverse needs an iteration or two
	if s.inverted {
		each += apply
	}
	iterations, done := s.iterate(dst, right, tolerance, int((patience*invert-s.wasted)/each))
	s.wasted = max(s.wasted+float64(iterations)*each, 0)
	if !done {
		s.matrix.invert()
		s.inverted, s.wasted = true, 0
		s.iterate(dst, right, tolerance, 10)
	}
}

// iterate starts from zero, and reports whether it met the tolerance within the limit.
func (s *conjugateGradients) iterate(dst, right []float64, tolerance float64, limit int) (iterations int, done bool) {
	clear(dst)
	copy(s.residual, right)
	product, size := s.matrix.precondition(s.direction, s.residual)
	goal := tolerance * tolerance * size
	for !(size <= goal) {
		if iterations >= limit {
			return iterations, false
		}
		iterations++
		s.matrix.times(s.image, s.direction)
		step := product / dense.Dot(s.direction, s.image)
		dense.AddScaled(dst, step, s.direction)
		dense.AddScaled(s.residual, -step, s.image)
		previous := product
		product, size = s.matrix.precondition(s.scaled, s.residual)
		dense.AddScaled(s.scaled, product/previous, s.direction)
		s.direction, s.scaled = s.scaled, s.direction
	}
	return iterations, true
}
