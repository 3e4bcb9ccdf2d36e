package consensus

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/floating"
)

// symmetric is room for a symmetric matrix, or for its Cholesky factor. No method allocates.
type symmetric struct {
	dim     int
	entries []float64 // row by row
}

func newSymmetric(dim int) symmetric { return symmetric{dim, make([]float64, dim*dim)} }

// triangleSize is the number of entries on and below the diagonal.
func triangleSize(dim int) int { return dim * (dim + 1) / 2 }

func (s symmetric) row(k int) []float64 { return s.entries[k*s.dim:][:s.dim] }

// pack writes the lower triangle, row by row.
func (s symmetric) pack(triangle []float64) {
	for k := range s.dim {
		copy(triangle[triangleSize(k):], s.row(k)[:k+1])
	}
}

// factorize takes the matrix of a packed triangle less shift·I, and reports whether that is positive definite.
func (s symmetric) factorize(triangle []float64, shift float64) bool {
	for k := range s.dim {
		copy(s.row(k), triangle[triangleSize(k):][:k+1])
		s.row(k)[k] -= shift
	}
	return gonum.Implementation{}.Dpotf2(blas.Lower, s.dim, s.entries, s.dim)
}

// solve sets dst to the inverse of the factorised matrix times b.
func (s symmetric) solve(dst, b []float64) {
	copy(dst, b)
	gonum.Implementation{}.Dpotrs(blas.Lower, s.dim, 1, s.entries, s.dim, dst, 1)
}

// quadraticForm is vᵀMv, for the matrix M of a packed triangle.
func quadraticForm(triangle, v []float64) (sum float64) {
	for k, vk := range v {
		row := triangle[triangleSize(k):]
		sum += vk * (2*floats.Dot(row[:k], v[:k]) + row[k]*vk)
	}
	return sum
}

// farPoint is in no special direction, and far from the optimum of most problems.
func farPoint(dim int) []float64 {
	x := make([]float64, dim)
	for k := range x {
		x[k] = 1e6 * math.Cos(float64(k))
	}
	return x
}

// flatAtZero reports whether the costs' mean Hessian at zero has an eigenvalue below least.
func flatAtZero(p *problem.Consensus, least float64) bool {
	mean, one := newSymmetric(p.Dim), newSymmetric(p.Dim)
	for _, f := range p.Costs {
		cost.NewHessian(f, p.Dim)(one.entries, make([]float64, p.Dim))
		floats.AddScaled(mean.entries, 1/float64(len(p.Costs)), one.entries)
	}
	triangle := make([]float64, triangleSize(p.Dim))
	mean.pack(triangle)
	return floating.Finite(floats.Norm(triangle, 1)) && !mean.factorize(triangle, least)
}

// quadratic reports whether every cost's Hessian at zero predicts its gradient at a point far from there.
func quadratic(p *problem.Consensus) bool {
	zero, far := make([]float64, p.Dim), farPoint(p.Dim)
	hessian, predicted, actual := newSymmetric(p.Dim), make([]float64, p.Dim), make([]float64, p.Dim)
	for _, f := range p.Costs {
		cost.NewHessian(f, p.Dim)(hessian.entries, zero)
		f.Gradient(predicted, zero)
		for k := range predicted {
			predicted[k] += floats.Dot(hessian.row(k), far)
		}
		f.Gradient(actual, far)
		// The margin is for Hessians that are differences of gradients.
		if !(floats.Distance(predicted, actual, 2) <= 1e-4*floats.Norm(actual, 2)) {
			return false
		}
	}
	return true
}
