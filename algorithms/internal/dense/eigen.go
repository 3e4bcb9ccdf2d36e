package dense

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"

	"github.com/admmsim/admmsim/internal/kernel"
)

// Eigenvalues returns those of a positive semidefinite matrix, rising, with
// rounding noise set to zero. They are NaN if the matrix is not finite.
func Eigenvalues(h []float64, dim int) []float64 {
	values, beside := make([]float64, dim), make([]float64, dim)
	finite := AllFinite(h)
	if finite {
		tridiagonalize(values, beside, kernel.View(slices.Clone(h), dim, dim))
	}
	if !finite || !diagonalize(values, beside) {
		floats.AddConst(math.NaN(), values)
		return values
	}
	for k, value := range values {
		if value <= float64(dim)*Epsilon*values[dim-1] {
			values[k] = 0
		}
	}
	return values
}

// diagonalize replaces the diagonal of a tridiagonal matrix by its eigenvalues, and reports whether it found them.
// Dsterf panics where it has to rescale a very large or small block, so it is given none.
func diagonalize(diagonal, beside []float64) bool {
	_, exponent := math.Frexp(floats.Norm(diagonal, math.Inf(1)))
	for _, entries := range [][]float64{diagonal, beside} {
		for k, entry := range entries {
			entries[k] = math.Ldexp(entry, -exponent)
			if math.Abs(entries[k]) < Epsilon*Epsilon {
				entries[k] = 0
			}
		}
	}
	found := gonum.Implementation{}.Dsterf(len(diagonal), diagonal, beside)
	for k, value := range diagonal {
		diagonal[k] = math.Ldexp(value, exponent)
	}
	return found
}

// tridiagonalize reflects a symmetric H, of which it reads and overwrites the upper triangle,
// to a tridiagonal matrix with the same eigenvalues. It is LAPACK's dsytd2 on our kernels,
// which makes Eigenvalues 2.5 times as fast as gonum's Dsyev at 600 rows.
func tridiagonalize(diagonal, beside []float64, h kernel.Matrix) {
	dim := h.Rows
	scratch := make([]float64, dim)
	for k := range dim - 1 {
		v, w := h.Row(k)[k+1:], scratch[k+1:]
		beta, tau := reflect(v[0], v[1:])
		beside[k], v[0] = beta, 1
		if tau == 0 {
			continue
		}
		// The rest of H becomes H − vwᵀ − wvᵀ, where w = τHv − ½τ²(vᵀHv)v.
		rest := h.Part(k+1, k+1, len(v), len(v))
		clear(w)
		for i := range v {
			row := rest.Row(i)[i:]
			w[i] += Dot(row, v[i:])
			AddScaled(w[i+1:], v[i], row[1:])
		}
		floats.Scale(tau, w)
		AddScaled(w, -tau/2*Dot(w, v), v)
		for i := range v {
			row := rest.Row(i)[i:]
			AddScaled(row, -v[i], w[i:])
			AddScaled(row, -w[i], v[i:])
		}
	}
	for k := range dim {
		diagonal[k] = h.Row(k)[k]
	}
}

// SquaredNorm is the largest eigenvalue of AᵀA. It is found from AAᵀ, and so is quick where A has few rows.
func SquaredNorm(a kernel.Matrix) float64 {
	if a.Rows == 0 {
		return 0
	}
	transposed, gram := kernel.NewMatrix(a.Cols, a.Rows), kernel.NewMatrix(a.Rows, a.Rows)
	transpose(transposed, a)
	kernel.AddGram(gram, transposed, nil)
	return Eigenvalues(gram.Data, a.Rows)[a.Rows-1]
}

// GramEigenvalues returns the largest and the rank-th largest eigenvalue of AᵀA, given R as Reduce returns it.
func GramEigenvalues(r Rows, rank int) (lo, hi float64, err error) {
	if !AllFinite(r.Cells) {
		return 0, 0, ErrSVD
	}
	a, gram := r.Slice(0, r.Dim).Matrix(), kernel.NewMatrix(r.Dim, r.Dim)
	kernel.AddGram(gram, a, nil)
	values := Eigenvalues(gram.Data, r.Dim)
	lo, hi = values[r.Dim-rank], values[r.Dim-1]
	if lo > 1e-4*hi {
		return lo, hi, nil
	}
	// Squaring has cost the small one too many digits.
	var svd mat.SVD
	if !svd.Factorize(toGonum(a), mat.SVDNone) {
		return 0, 0, ErrSVD
	}
	values = svd.Values(nil)
	return values[rank-1] * values[rank-1], values[0] * values[0], nil
}
