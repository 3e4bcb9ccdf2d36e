package qp

import (
	"math"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/internal/kernel"
)

// factors are those of Goldfarb and Idnani, for a positive definite Q and the normals A of the active constraints:
//
//	JᵀQJ = I,  JᵀA = [R; 0]
//
// with R upper triangular. So J's columns past the first few are the directions that keep those constraints.
type factors struct {
	j, r    kernel.Matrix // both column by column
	active  int
	scratch []float64
}

func newFactors(dim int) factors {
	return factors{j: kernel.NewMatrix(dim, dim), r: kernel.NewMatrix(dim, dim), scratch: make([]float64, dim)}
}

// restart takes a new Q, which the caller has put into r, and no constraints.
func (f *factors) restart() {
	f.active = 0
	dense.Cholesky(f.r, 0)
	dense.InvertFactor(f.j, f.r)
}

// project sets d to Jᵀa.
func (f *factors) project(d, a []float64) {
	for i := range d {
		d[i] = dense.Dot(a, f.j.Row(i))
	}
}

// move adds scale·Jy to v, leaving out the columns before the first.
func (f *factors) move(v []float64, scale float64, y []float64, first int) {
	for i := first; i < len(y); i++ {
		dense.AddScaled(v, scale*y[i], f.j.Row(i))
	}
}

// divide replaces y by R⁻¹y.
func (f *factors) divide(y []float64) {
	for i := f.active - 1; i >= 0; i-- {
		column := f.r.Row(i)
		y[i] /= column[i]
		dense.AddScaled(y[:i], -y[i], column)
	}
}

// divideTransposed replaces y by R⁻ᵀy.
func (f *factors) divideTransposed(y []float64) {
	for i := range f.active {
		column := f.r.Row(i)
		y[i] = (y[i] - dense.Dot(y[:i], column)) / column[i]
	}
}

// add takes in the constraint whose projection is d, by a Householder reflection of J's later columns. It overwrites d.
func (f *factors) add(d []float64) {
	q, tail := f.active, d[f.active:]
	diagonal := -math.Copysign(math.Sqrt(dense.Dot(tail, tail)), tail[0])
	copy(f.r.Row(q), d[:q])
	f.r.Row(q)[q] = diagonal
	tail[0] -= diagonal
	clear(f.scratch)
	f.move(f.scratch, 1/(diagonal*tail[0]), d, q)
	for i, entry := range tail {
		dense.AddScaled(f.j.Row(q+i), entry, f.scratch)
	}
	f.active++
}

// drop takes out an active constraint. Rotations make R triangular again.
func (f *factors) drop(at int) {
	f.active--
	for i := at; i < f.active; i++ {
		copy(f.r.Row(i), f.r.Row(i + 1)[:i+2])
	}
	for i := at; i < f.active; i++ {
		a, b := f.r.Row(i)[i], f.r.Row(i)[i+1]
		length := math.Hypot(a, b)
		cos, sin := a/length, b/length
		for l := i; l < f.active; l++ {
			pair := f.r.Row(l)[i:]
			pair[0], pair[1] = cos*pair[0]+sin*pair[1], cos*pair[1]-sin*pair[0]
		}
		first, second := f.j.Row(i), f.j.Row(i+1)
		for k := range first {
			first[k], second[k] = cos*first[k]+sin*second[k], cos*second[k]-sin*first[k]
		}
	}
}
