package theory

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/admmsim/admmsim/internal/kernel"
)

// linearMap sets dst to the image of x.
type linearMap func(dst, x []float64)

// repeated is the map taken so many times.
func (f linearMap) repeated(size, times int) linearMap {
	last := make([]float64, size)
	return func(dst, x []float64) {
		copy(dst, x)
		for range times {
			copy(last, dst)
			f(dst, last)
		}
	}
}

// matrix is the transpose of the map's matrix, which has the same eigenvalues.
func (f linearMap) matrix(size int) *mat.Dense {
	m, unit := mat.NewDense(size, size, nil), make([]float64, size)
	for k := range size {
		unit[k] = 1
		f(m.RawRowView(k), unit)
		unit[k] = 0
	}
	return m
}

// project is Arnoldi's process: the map's matrix on the span of a random vector and its first images. As the steps
// grow, the outermost eigenvalues of that small matrix become the map's. It ends early if the span stops growing.
func (f linearMap) project(size, steps int) mat.Matrix {
	basis, h := kernel.NewMatrix(steps+1, size), mat.NewDense(steps+1, steps, nil)
	r, first := rand.New(rand.NewPCG(1, 2)), basis.Row(0)
	for k := range first {
		first[k] = r.NormFloat64()
	}
	floats.Scale(1/floats.Norm(first, 2), first)
	for j := range steps {
		next := basis.Row(j + 1)
		f(next, basis.Row(j))
		before := floats.Norm(next, 2)
		for range 2 { // the second pass takes out what rounding left
			for i := range j + 1 {
				share := kernel.Dot(next, basis.Row(i))
				kernel.AddScaled(next, -share, basis.Row(i))
				h.Set(i, j, h.At(i, j)+share)
			}
		}
		length := floats.Norm(next, 2)
		if length <= 1e-14*before {
			return h.Slice(0, j+1, 0, j+1)
		}
		h.Set(j+1, j, length)
		floats.Scale(1/length, next)
	}
	return h.Slice(0, steps, 0, steps)
}
