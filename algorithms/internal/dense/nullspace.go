package dense

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/admmsim/admmsim/internal/kernel"
)

// rankTolerance is the relative singular value below which columns of equal length count as
// dependent. It lies well above epsilon because centring magnifies the rounding in a file's decimals.
const rankTolerance = 1e-11

// nullSpace returns an orthonormal basis of the null space of a triangular R whose columns have
// length 1 or 0. The singular values decide, but they are slow to find, and bounds on them mostly do.
func nullSpace(r kernel.Matrix) ([][]float64, error) {
	if surelyRegular(r, r.Cols) {
		return nil, nil
	}
	if null, sure := nullSpaceByPivoting(r); sure {
		return null, nil
	}
	var svd mat.SVD
	if !svd.Factorize(toGonum(r), mat.SVDFullV) {
		return nil, ErrSVD
	}
	var v mat.Dense
	svd.VTo(&v)
	var null [][]float64
	for j := svd.Rank(rankTolerance); j < r.Cols; j++ {
		null = append(null, mat.Col(nil, j, &v))
	}
	return null, nil
}

// surelyRegular reports whether R's least singular value, which is at least 1/‖R⁻¹‖,
// is over the tolerance. The largest one of a matrix with dim columns of length 1 is at most √dim.
func surelyRegular(r kernel.Matrix, dim int) bool {
	inverse := kernel.NewMatrix(r.Rows, r.Rows)
	InvertFactor(inverse, r)
	return math.Sqrt(float64(dim)*Dot(inverse.Data, inverse.Data)) < 1/rankTolerance
}

// nullSpaceByPivoting factorises R again, taking the longest column that remains each time (Businger and
// Golub, 1965), until the rest is only rounding. It is sure if the columns taken are clearly independent.
func nullSpaceByPivoting(r kernel.Matrix) (null [][]float64, sure bool) {
	dim := r.Cols
	columns := kernel.NewMatrix(dim, dim)
	transpose(columns, r)
	order, squares := Indices(dim), make([]float64, dim)
	for k := range dim {
		squares[k] = Dot(columns.Row(k), columns.Row(k))
	}
	const negligible = rankTolerance / 10
	rank := 0
	for ; floats.Sum(squares[rank:]) > negligible*negligible; rank++ {
		longest := rank + floats.MaxIdx(squares[rank:])
		order[rank], order[longest] = order[longest], order[rank]
		pivot := columns.Row(order[rank])
		beta, tau := reflect(pivot[rank], pivot[rank+1:])
		pivot[rank] = 1
		for k := rank + 1; k < dim; k++ {
			rest := columns.Row(order[k])[rank:]
			AddScaled(rest, -tau*Dot(rest, pivot[rank:]), pivot[rank:])
			squares[k] = Dot(rest[1:], rest[1:])
		}
		pivot[rank] = beta
	}

	taken := kernel.NewMatrix(rank, rank)
	for k := range rank {
		for i, entry := range columns.Row(order[k])[:k+1] {
			taken.Row(i)[k] = entry
		}
	}
	if !surelyRegular(taken, dim) {
		return nil, false
	}
	// Each column that is left is a combination of those taken.
	for _, left := range order[rank:] {
		u, shares := make([]float64, dim), slices.Clone(columns.Row(left)[:rank])
		u[left] = -1
		for k := rank - 1; k >= 0; k-- {
			column := columns.Row(order[k])
			u[order[k]] = shares[k] / column[k]
			AddScaled(shares[:k], -u[order[k]], column)
		}
		null = extendBasis(null, u)
	}
	return null, true
}

func toGonum(a kernel.Matrix) *mat.Dense {
	m := mat.NewDense(a.Rows, a.Cols, nil)
	for i := range a.Rows {
		m.SetRow(i, a.Row(i))
	}
	return m
}
