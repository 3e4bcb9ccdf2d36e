package dense

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/internal/kernel"
)

// band is how many rows of a triangular factor are taken at a time, so that most of the work is products of matrices.
const band = 16

// Cholesky replaces the upper triangle of a symmetric H by U, where UᵀU = H.
// H's eigenvalues are at least floor, so only rounding can take a pivot lower.
// It goes on from such a pivot, where LAPACK's gives up.
func Cholesky(h kernel.Matrix, floor float64) {
	dim := h.Rows
	var least [band]float64
	for top := 0; top < dim; top += band {
		size := min(band, dim-top)
		rows := h.Part(top, top, size, dim-top)
		for i := range size {
			least[i] = max(floor, Epsilon*rows.Row(i)[i], SmallestNormal)
		}
		kernel.AddProduct(rows, -1, h.Part(0, top, top, size), nil, h.Part(0, top, top, dim-top))
		for i := range size {
			subtractEarlier(rows.Part(0, i, i+1, rows.Cols-i), rows)
			row := rows.Row(i)[i:]
			pivot := math.Sqrt(max(row[0], least[i]))
			floats.Scale(1/pivot, row)
			row[0] = pivot
		}
	}
}

// subtractEarlier takes Σ uⱼᵢxⱼ over j < i from the last row of X, which is row i.
func subtractEarlier(x, u kernel.Matrix) {
	i := x.Rows - 1
	var factors [band]float64
	for j := range i {
		factors[j] = -u.Data[j*u.Stride+i]
	}
	kernel.AddMulTransVec(x.Row(i), x.Part(0, 0, i, x.Cols), factors[:])
}

// divideByFactor replaces X by U⁻ᵀX. If X is lower triangular, it skips the zeros.
func divideByFactor(x, u kernel.Matrix, triangular bool) {
	for top := 0; top < x.Rows; top += band {
		size, width := min(band, x.Rows-top), x.Cols
		if triangular {
			width = top + size
		}
		rows, corner := x.Part(top, 0, size, width), u.Part(top, top, size, size)
		kernel.AddProduct(rows, -1, u.Part(0, top, top, size), nil, x.Part(0, 0, top, width))
		for i := range size {
			subtractEarlier(rows.Part(0, 0, i+1, width), corner)
			floats.Scale(1/corner.Row(i)[i], rows.Row(i))
		}
	}
}

// InvertFactor sets dst, which has no gaps between its rows, to U⁻ᵀ.
func InvertFactor(dst, u kernel.Matrix) {
	clear(dst.Data)
	AddToDiagonal(dst.Data, dst.Rows, 1)
	divideByFactor(dst, u, true)
}
