package problem

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// rankTolerance is the relative singular value below which columns of equal length count as
// dependent. It lies well above epsilon because centring magnifies the rounding in a file's decimals.
const rankTolerance = 1e-11

// reducer turns any number of rows [A b] into the dim + 1 rows of R in their QR
// factorisation, which pose the same least-squares problem. It holds only a chunk of them at a time.
type reducer struct {
	r       rows
	columns [][]float64 // the rows that wait, column by column
}

const chunkRows = 512

func newReducer(dim int) *reducer {
	return &reducer{r: newRows(dim+1, dim), columns: make([][]float64, dim+1)}
}

// add takes the row scale·(a, b).
func (q *reducer) add(scale float64, a []float64, b float64) {
	for k, ak := range a {
		q.columns[k] = append(q.columns[k], scale*ak)
	}
	q.columns[len(a)] = append(q.columns[len(a)], scale*b)
	if len(q.columns[0]) == chunkRows {
		q.result()
	}
}

// addRidge takes the rows whose cost is Σ l2ₖxₖ²/2.
func (q *reducer) addRidge(l2 []float64) {
	unit := make([]float64, len(l2))
	for k, weight := range l2 {
		if weight > 0 {
			unit[k] = 1
			q.add(math.Sqrt(weight), unit, 0)
			unit[k] = 0
		}
	}
}

// result folds the waiting rows into R, by one Householder reflection a column, and returns R.
func (q *reducer) result() rows {
	for k, u := range q.columns {
		q.columns[k] = u[:0]
		tail := floats.Norm(u, 2)
		if tail < smallestNormal {
			continue
		}
		row := q.r.row(k)
		beta := -math.Copysign(math.Hypot(row[k], tail), row[k])
		tau := (beta - row[k]) / beta
		floats.Scale(1/(row[k]-beta), u)
		row[k] = beta
		for l := k + 1; l < len(row); l++ {
			s := tau * (row[l] + floats.Dot(u, q.columns[l]))
			row[l] -= s
			floats.AddScaled(q.columns[l], -s, u)
		}
	}
	return q.r
}

// reduce returns R for the rows and a ridge penalty, which may be nil.
func reduce(data rows, l2 []float64) rows {
	q := newReducer(data.dim)
	for a, b := range data.all() {
		q.add(1, a, b)
	}
	q.addRidge(l2)
	return q.result()
}

// features views the triangular part of R that belongs to A.
func features(r rows) *mat.Dense {
	return mat.NewDense(r.dim+1, r.dim+1, r.cells).Slice(0, r.dim, 0, r.dim).(*mat.Dense)
}

func columnNorms(r rows) []float64 {
	norms := make([]float64, r.dim)
	for a := range r.all() {
		for k, ak := range a {
			norms[k] = math.Hypot(norms[k], ak)
		}
	}
	return norms
}

// system is a least-squares problem of any rank, ready to be solved.
type system struct {
	r    rows        // R, made regular by a row for each null direction
	null [][]float64 // an orthonormal basis of A's null space
}

var errSVD = errors.New("the data's singular values could not be computed; rescale its columns")

// newSystem finds the null space of R, as reduce returns it, by an SVD.
// It scales the columns to one length first, so that their units play no part.
func newSystem(r rows) (system, error) {
	norms := columnNorms(r)
	for k, norm := range norms {
		if norm < smallestNormal {
			norms[k] = 1
		}
	}
	var scaled mat.Dense
	scaled.Apply(func(_, k int, v float64) float64 { return v / norms[k] }, features(r))
	var svd mat.SVD
	if !allFinite(r.cells) || !svd.Factorize(&scaled, mat.SVDNone) {
		return system{}, errSVD
	}
	rank := svd.Rank(rankTolerance)
	if rank == r.dim {
		return system{r: r}, nil
	}
	if !svd.Factorize(&scaled, mat.SVDFullV) {
		return system{}, errSVD
	}
	var v mat.Dense
	svd.VTo(&v)
	q := newReducer(r.dim)
	copy(q.r.cells, r.cells)
	var null [][]float64
	for j := rank; j < r.dim; j++ {
		u := mat.Col(nil, j, &v)
		for k := range u {
			if math.Abs(u[k]) < 1e-14 {
				u[k] = 0 // noise, which a short column would magnify
			}
		}
		q.add(1, floats.MulTo(make([]float64, r.dim), u, norms), 0)
		floats.Div(u, norms)
		projectOut(u, null)
		projectOut(u, null) // twice is enough for orthogonality to rounding
		floats.Scale(1/floats.Norm(u, 2), u)
		null = append(null, u)
	}
	return system{q.result(), null}, nil
}

// solve returns the shortest x that minimises ‖Ax − b‖.
func (s system) solve() []float64 {
	x := make([]float64, s.r.dim)
	for k := range x {
		x[k] = s.r.row(k)[s.r.dim]
	}
	s.divide(blas.NoTrans, x)
	projectOut(x, s.null)
	return x
}

// newtonStep returns the shortest d that minimises ½‖Ad‖² + gᵀd, for a g in A's row space.
func (s system) newtonStep(g []float64) []float64 {
	d := slices.Clone(g)
	floats.Scale(-1, d)
	s.divide(blas.Trans, d)
	s.divide(blas.NoTrans, d)
	projectOut(d, s.null)
	return d
}

// divide replaces x by R⁻¹x or R⁻ᵀx.
func (s system) divide(t blas.Transpose, x []float64) {
	r := blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: s.r.dim, Stride: s.r.dim + 1, Data: s.r.cells}
	blas64.Trsv(t, r, blas64.Vector{N: len(x), Inc: 1, Data: x})
}
