package dense

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
)

// System is a least-squares problem of any rank, ready to be solved.
type System struct {
	r    Rows        // R, made regular by a row for each null direction
	Null [][]float64 // an orthonormal basis of A's null space
}

// ErrSVD says that a singular value decomposition failed.
var ErrSVD = errors.New("the data's singular values could not be computed; rescale its columns")

// NewSystem finds the null space of R, as Reduce returns it.
// It scales the columns to one length first, so that their units play no part.
func NewSystem(r Rows) (System, error) {
	if !AllFinite(r.Cells) {
		return System{}, ErrSVD
	}
	norms := ColumnNorms(r)
	for k, length := range norms {
		if length < SmallestNormal {
			norms[k] = 1
		}
	}
	scaled := Rows{r.Dim, slices.Clone(r.Cells[:r.Dim*(r.Dim+1)])}
	for a := range scaled.All() {
		floats.Div(a, norms)
	}
	directions, err := nullSpace(scaled.Matrix())
	if err != nil || len(directions) == 0 {
		return System{r: r}, err
	}
	q := NewReducer(r.Dim)
	copy(q.r.Cells, r.Cells)
	var null [][]float64
	for _, u := range directions {
		for k := range u {
			if math.Abs(u[k]) < 1e-14 {
				u[k] = 0 // noise, which a short column would magnify
			}
		}
		q.Add(1, floats.MulTo(make([]float64, r.Dim), u, norms), 0)
		floats.Div(u, norms)
		null = extendBasis(null, u)
	}
	return System{q.Result(), null}, nil
}

// extendBasis makes u a unit vector orthogonal to the basis, and appends it.
func extendBasis(basis [][]float64, u []float64) [][]float64 {
	ProjectOut(u, basis)
	ProjectOut(u, basis) // twice is enough for orthogonality to rounding
	floats.Scale(1/norm(u), u)
	return append(basis, u)
}

// Solve returns the shortest x that minimises ‖Ax − b‖.
func (s System) Solve() []float64 {
	x := make([]float64, s.r.Dim)
	for k := range x {
		x[k] = s.r.Row(k)[s.r.Dim]
	}
	s.divide(blas.NoTrans, x)
	ProjectOut(x, s.Null)
	return x
}

// NewtonStep returns the shortest d that minimises ½‖Ad‖² + gᵀd, for a g in A's row space.
func (s System) NewtonStep(g []float64) []float64 {
	d := slices.Clone(g)
	floats.Scale(-1, d)
	s.divide(blas.Trans, d)
	s.divide(blas.NoTrans, d)
	ProjectOut(d, s.Null)
	return d
}

// divide replaces x by R⁻¹x or R⁻ᵀx.
func (s System) divide(t blas.Transpose, x []float64) {
	r := blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: s.r.Dim, Stride: s.r.Dim + 1, Data: s.r.Cells}
	blas64.Trsv(t, r, blas64.Vector{N: len(x), Inc: 1, Data: x})
}
