// Package metric has the symmetric positive definite matrices that serve as penalties.
package metric

import (
	"math"

	"gonum.org/v1/gonum/blas"
	blasgonum "gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/internal/kernel"
)

var blas64 blasgonum.Implementation

// Matrix is the upper triangle of a symmetric matrix, row by row. A Matrix of
// one number is that multiple of the identity, of whatever size is needed.
type Matrix []float64

// Size is the number of entries in a Matrix with so many rows.
func Size(order int) int { return order * (order + 1) / 2 }

// FromSquare returns the upper triangle of a square matrix with so many rows.
func FromSquare(square []float64, order int) Matrix {
	m := make(Matrix, 0, Size(order))
	for k := range order {
		m = append(m, square[k*order+k:(k+1)*order]...)
	}
	return m
}

func (m Matrix) order() int { return int(math.Sqrt(float64(2 * len(m)))) }

// Square sets dst to the whole matrix, row by row.
func (m Matrix) Square(dst []float64) {
	order, at := m.order(), 0
	for k := range order {
		for l := k; l < order; l++ {
			dst[k*order+l], dst[l*order+k] = m[at], m[at]
			at++
		}
	}
}

// MeanDiagonal is the trace over the number of rows.
func (m Matrix) MeanDiagonal() float64 {
	trace, at := 0.0, 0
	for length := m.order(); length > 0; length-- {
		trace += m[at]
		at += length
	}
	return trace / float64(m.order())
}

// AddIdentity adds wI.
func (m Matrix) AddIdentity(w float64) {
	at := 0
	for length := m.order(); length > 0; length-- {
		m[at] += w
		at += length
	}
}

// RoundToSingle rounds each entry to the 24 bits of a float32. The exponent
// stays as it is, so that data in extreme units neither overflow nor vanish.
func (m Matrix) RoundToSingle() {
	for k, entry := range m {
		fraction, exponent := math.Frexp(entry)
		m[k] = math.Ldexp(float64(float32(fraction)), exponent)
	}
}

// Times sets dst to scale·Mx.
func (m Matrix) Times(dst []float64, scale float64, x []float64) {
	if len(m) == 1 {
		floats.ScaleTo(dst, scale*m[0], x)
		return
	}
	kernel.MulPacked(dst, m, x)
	floats.Scale(scale, dst)
}

// Cholesky is the lower triangular L of a matrix LLᵀ. It holds Lᵀ, laid out as a [Matrix].
type Cholesky []float64

// Factorize makes c the factor of m, and reports whether m is positive definite.
// gonum has no factorisation in this packed form, which halves the memory of each link's factor.
func (c Cholesky) Factorize(m Matrix) bool {
	copy(c, m)
	rest := c
	for order := m.order(); order > 0; order-- {
		row := rest[:order]
		rest = rest[order:]
		if positive := row[0] > 0; !positive {
			return false
		}
		floats.Scale(1/math.Sqrt(row[0]), row)
		below := rest
		for k := 1; k < order; k++ {
			kernel.AddScaled(below[:order-k], -row[k], row[k:])
			below = below[order-k:]
		}
	}
	return true
}

// Whiten replaces v by L⁻¹v.
func (c Cholesky) Whiten(v []float64) {
	if len(c) == 1 {
		floats.Scale(1/c[0], v)
		return
	}
	for k := range v {
		v[k] /= c[0]
		kernel.AddScaled(v[k+1:], -v[k], c[1:])
		c = c[len(v)-k:]
	}
}

// Unwhiten replaces v by Lv.
func (c Cholesky) Unwhiten(v []float64) {
	if len(c) == 1 {
		floats.Scale(c[0], v)
		return
	}
	blas64.Dtpmv(blas.Upper, blas.Trans, blas.NonUnit, len(v), c, v, 1)
}
