package solver

import (
	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/kernel"
)

// An [ActiveSet] changes one coordinate's state at a time, which is slow where hundreds must change.
// These shortcuts change many at once. They only choose where its exact steps start from.

// manyCoordinates is the number from which the shortcuts pay.
const manyCoordinates = 64

// sweep minimises in each coordinate in turn, until that brings no more of them to a kink or away from one.
func (s *ActiveSet) sweep(x, gradient []float64) {
	const mostSweeps, calmSweeps = 50, 2
	p, calm := s.penalty, 0
	for sweeps := 0; sweeps < mostSweeps && calm < calmSweeps; sweeps++ {
		calm++
		for k, old := range x {
			row := s.h[k*s.dim:][:s.dim]
			smooth, threshold := old-gradient[k]/row[k], p.L1[k]/row[k]
			best := p.Clamp(k, smooth-min(max(smooth, -threshold), threshold))
			if best == old || !floating.Finite(best) {
				continue
			}
			if p.atKink(k, old) || p.atKink(k, best) {
				calm = 0
			}
			x[k] = best
			dense.AddScaled(gradient, best-old, row)
		}
	}
}

// manyDiffer reports whether a new factor for x's free coordinates is cheaper than changing the old one.
func (s *ActiveSet) manyDiffer(x []float64) bool {
	differing := 0
	for k, free := range s.isFree {
		if free == s.penalty.atKink(k, x[k]) {
			differing++
		}
	}
	return differing > 8+len(s.free)/16
}

// factorise frees just the coordinates that are not at a kink.
func (s *ActiveSet) factorise(x []float64) {
	s.reset()
	for k := range x {
		if !s.penalty.atKink(k, x[k]) {
			s.free = append(s.free, k)
			s.isFree[k] = true
		}
	}
	factor := kernel.Matrix{Rows: len(s.free), Cols: len(s.free), Stride: s.dim, Data: s.factor}
	for i, k := range s.free {
		from, to := s.h[k*s.dim:][:s.dim], factor.Row(i)
		for j, l := range s.free {
			to[j] = from[l]
		}
	}
	dense.Cholesky(factor, 0)
	dense.Mirror(factor)
}
