package solver

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/internal/kernel"
)

// ActiveSet minimises ½xᵀHx + gᵀx + Σ l1ₖ|xₖ| on a box, for a positive definite H,
// exactly to rounding. Coordinates at a kink (a bound, or zero under l1) are pinned. It
// takes Newton's step in the others, pins the first that meets a kink on the way, and
// after a whole step frees the one whose optimality condition is most violated.
//
// The Cholesky factor of the free coordinates is kept from call to call, so a
// warm start on the right kinks costs three products with a matrix.
type ActiveSet struct {
	dim     int
	h       []float64
	penalty *Penalty // its l2 is not used: that belongs in H

	free   []int     // the free coordinates, in the order of the factor's rows
	isFree []bool    // by coordinate
	slope  []float64 // by coordinate: the l1 term's derivative on the piece that a free one is in
	factor []float64 // L, where LLᵀ is H on the free coordinates

	step []float64
}

// NewActiveSet returns a solver for the matrix h, which it does not copy. A change to h needs a reset.
func NewActiveSet(h []float64, p *Penalty) *ActiveSet {
	dim := len(p.L1)
	return &ActiveSet{
		dim: dim, h: h, penalty: p,
		free: make([]int, 0, dim), isFree: make([]bool, dim), slope: make([]float64, dim),
		factor: make([]float64, dim*dim), step: make([]float64, dim),
	}
}

func (s *ActiveSet) reset() {
	s.free = s.free[:0]
	clear(s.isFree)
}

// Quadratic is the prox of ½xᵀHx + gᵀx with an l1 penalty or a box.
type Quadratic struct {
	*ActiveSet
	g, linear, gradient []float64
}

// NewQuadratic returns a solver for h and g, which it does not copy.
func NewQuadratic(h, g []float64, p *Penalty) *Quadratic {
	return &Quadratic{NewActiveSet(h, p), g, make([]float64, len(g)), make([]float64, len(g))}
}

// Solve moves x, a warm start, to the minimum with vᵀx added.
func (q *Quadratic) Solve(x, v []float64) {
	floats.AddTo(q.linear, q.g, v)
	q.makeFeasible(x)
	// A descent rounds at the size of its start, so after one from far out it takes another.
	for range 3 {
		start := floats.Norm(x, 1)
		kernel.MulVec(q.gradient, kernel.View(q.h, q.dim, q.dim), x)
		floats.Add(q.gradient, q.linear)
		q.Descend(x, q.gradient)
		if start <= 8*floats.Norm(x, 1) {
			return
		}
	}
}

// makeFeasible makes any x a valid start.
func (s *ActiveSet) makeFeasible(x []float64) {
	if !dense.AllFinite(x) {
		clear(x)
	}
	for k := range x {
		x[k] = s.penalty.Clamp(k, x[k])
	}
}

// Descend moves an x in the box to the minimum, given the gradient Hx + g there. It updates both.
func (s *ActiveSet) Descend(x, gradient []float64) {
	if !dense.AllFinite(gradient) {
		for k := range x {
			x[k] = math.NaN()
		}
		return
	}
	s.adopt(x)
	// The objective falls at every change, so only rounding could cycle up to this cap.
	released := -1
	for changes, sweepAt := 0, 2; changes < 100+50*s.dim; changes++ {
		if changes == sweepAt && s.dim >= manyCoordinates {
			s.sweep(x, gradient)
			s.adopt(x)
			sweepAt *= 3
			released = -1
		}
		blocked, length := s.advance(x, gradient)
		if blocked >= 0 {
			s.pin(blocked)
			if blocked == released && length == 0 {
				return // its violation was only rounding noise
			}
			released = -1
			continue
		}
		released = s.mostViolated(x, gradient)
		if released < 0 {
			return
		}
		left, right := s.penalty.Slopes(released, x[released])
		s.slope[released] = right
		if gradient[released]+left > 0 {
			s.slope[released] = left
		}
		s.release(released)
	}
}

// adopt pins the coordinates in which x is at a kink, and frees the others.
func (s *ActiveSet) adopt(x []float64) {
	if s.dim >= manyCoordinates && s.manyDiffer(x) {
		s.factorise(x)
	}
	for k := range x {
		left, right := s.penalty.Slopes(k, x[k])
		s.slope[k] = right
		if left == right && !s.isFree[k] {
			s.release(k)
		} else if left != right && s.isFree[k] {
			s.pin(k)
		}
	}
}

// advance takes Newton's step in the free coordinates, or the fraction of it
// that brings one of them to a kink. blocked is that coordinate, or −1.
func (s *ActiveSet) advance(x, gradient []float64) (blocked int, length float64) {
	step := s.step[:len(s.free)]
	for i, k := range s.free {
		step[i] = -(gradient[k] + s.slope[k])
	}
	s.forward(step)
	s.backward(step)

	blocked, length = -1, 1
	var stop float64
	for i, k := range s.free {
		lo, hi := s.piece(k)
		ahead := hi
		if step[i] < 0 {
			ahead = lo
		}
		if t := (ahead - x[k]) / step[i]; step[i] != 0 && t < length {
			blocked = k
			length = t
			stop = ahead
		}
	}
	for i, k := range s.free {
		lo, hi := s.piece(k)
		x[k] = min(max(x[k]+length*step[i], lo), hi)
		dense.AddScaled(gradient, length*step[i], s.h[k*s.dim:][:s.dim])
	}
	if blocked >= 0 {
		x[blocked] = stop
	}
	return blocked, length
}

// piece is the interval between kinks that the free coordinate k moves in.
func (s *ActiveSet) piece(k int) (lo, hi float64) {
	lo, hi = s.penalty.Lower[k], s.penalty.Upper[k]
	if s.slope[k] > 0 {
		lo = max(lo, 0)
	} else if s.slope[k] < 0 {
		hi = min(hi, 0)
	}
	return lo, hi
}

// mostViolated returns the pinned coordinate whose release would lower the objective most, or −1 at the optimum.
func (s *ActiveSet) mostViolated(x, gradient []float64) int {
	best, most := -1, 0.0
	for k, g := range gradient {
		if s.isFree[k] {
			continue
		}
		r := math.Abs(s.penalty.Residual(k, x[k], g))
		if gain := r / math.Sqrt(s.h[k*s.dim+k]); r > 4*dense.Epsilon*math.Abs(g) && gain > most {
			best, most = k, gain
		}
	}
	return best
}

// release frees coordinate k, which adds a row to the factor.
func (s *ActiveSet) release(k int) {
	n := len(s.free)
	row := s.factor[n*s.dim:][:n+1]
	for i, l := range s.free {
		row[i] = s.h[k*s.dim+l]
	}
	s.forward(row[:n])
	diagonal := s.h[k*s.dim+k]
	row[n] = math.Sqrt(max(diagonal-dense.Dot(row[:n], row[:n]), dense.Epsilon*diagonal, dense.SmallestNormal))
	s.free = append(s.free, k)
	s.isFree[k] = true
}

// pin fixes coordinate k. Its row leaves the factor, and rotations make that triangular again.
func (s *ActiveSet) pin(k int) {
	at := slices.Index(s.free, k)
	s.free = slices.Delete(s.free, at, at+1)
	s.isFree[k] = false
	n := len(s.free)
	copy(s.factor[at*s.dim:], s.factor[(at+1)*s.dim:(n+1)*s.dim])
	for i := at; i < n; i++ {
		a, b := s.factor[i*s.dim+i], s.factor[i*s.dim+i+1]
		r := math.Hypot(a, b)
		cos, sin := a/r, b/r
		for j := i; j < n; j++ {
			pair := s.factor[j*s.dim+i:][:2]
			pair[0], pair[1] = cos*pair[0]+sin*pair[1], cos*pair[1]-sin*pair[0]
		}
	}
}

// forward replaces y by L⁻¹y.
func (s *ActiveSet) forward(y []float64) {
	for i := range y {
		row := s.factor[i*s.dim:][:i+1]
		y[i] = (y[i] - dense.Dot(row[:i], y)) / row[i]
	}
}

// backward replaces y by L⁻ᵀy.
func (s *ActiveSet) backward(y []float64) {
	for i := len(y) - 1; i >= 0; i-- {
		row := s.factor[i*s.dim:][:i+1]
		y[i] /= row[i]
		dense.AddScaled(y[:i], -y[i], row[:i])
	}
}
