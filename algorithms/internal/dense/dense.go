// Package dense has the linear algebra of the problems: vectors, square matrices, and least
// squares by QR. A square matrix is a flat slice, row by row.
package dense

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/kernel"
)

// The limits of float64.
const (
	Epsilon        = 0x1p-52
	SmallestNormal = 0x1p-1022
)

// Dot is aᵀb over the length of a; b may be longer.
func Dot(a, b []float64) float64 { return kernel.Dot(a, b) }

// AddScaled adds s·a to dst.
func AddScaled(dst []float64, s float64, a []float64) { kernel.AddScaled(dst, s, a) }

// Mirror copies a square matrix's upper triangle to its lower one.
func Mirror(h kernel.Matrix) {
	const band = 8 // columns at a time, so that each line of the cache is written once
	for top := 0; top < h.Rows; top += band {
		for k := top + 1; k < h.Rows; k++ {
			row := h.Row(k)
			for l := top; l < min(top+band, k); l++ {
				row[l] = h.Data[l*h.Stride+k]
			}
		}
	}
}

// transpose sets dst to Aᵀ.
func transpose(dst, a kernel.Matrix) {
	const band = 8
	for top := 0; top < a.Rows; top += band {
		for k := range a.Cols {
			row := dst.Row(k)
			for j := top; j < min(top+band, a.Rows); j++ {
				row[j] = a.Data[j*a.Stride+k]
			}
		}
	}
}

// norm is ‖x‖, for entries of any size.
func norm(x []float64) float64 {
	if squares := Dot(x, x); squares > 1e-250 && squares < 1e250 {
		return math.Sqrt(squares)
	}
	return floats.Norm(x, 2)
}

// AddToDiagonal adds wI to h.
func AddToDiagonal(h []float64, dim int, w float64) {
	for k := range dim {
		h[k*dim+k] += w
	}
}

// AllFinite reports whether x has no NaN and no infinity.
func AllFinite(x []float64) bool {
	for _, xk := range x {
		if !floating.Finite(xk) {
			return false
		}
	}
	return true
}

// ProjectOut removes from x its components along an orthonormal basis.
func ProjectOut(x []float64, basis [][]float64) {
	for _, u := range basis {
		AddScaled(x, -Dot(u, x), u)
	}
}

// Invert inverts a symmetric matrix with eigenvalues of at least floor > 0, in
// place and without allocating, by Gauss–Jordan elimination.
func Invert(h []float64, dim int, floor float64) {
	for k := range dim {
		pivotRow := h[k*dim:][:dim]
		pivot := max(pivotRow[k], floor) // only rounding can take it lower
		pivotRow[k] = 1
		for l := range pivotRow {
			pivotRow[l] /= pivot
		}
		for j := range dim {
			if j != k {
				row := h[j*dim:][:dim]
				factor := row[k]
				row[k] = 0
				AddScaled(row, -factor, pivotRow)
			}
		}
	}
}

// AddGram adds weight·RᵀR to h.
func AddGram(h []float64, weight float64, r [][]float64) {
	for _, row := range r {
		for k, entry := range row {
			if entry != 0 {
				AddScaled(h[k*len(row):][:len(row)], weight*entry, row)
			}
		}
	}
}

// Semidefinite reports whether h is symmetric and positive semidefinite, to rounding.
func Semidefinite(h []float64, dim int) bool {
	slack := max(1e-12*floats.Norm(h, math.Inf(1))*float64(dim), SmallestNormal)
	for k := range dim {
		for l := range k {
			if math.Abs(h[k*dim+l]-h[l*dim+k]) > slack {
				return false
			}
		}
	}
	lifted := slices.Clone(h)
	AddToDiagonal(lifted, dim, slack)
	return new(mat.Cholesky).Factorize(mat.NewSymDense(dim, lifted))
}

// Indices returns 0, 1, …, n − 1.
func Indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
