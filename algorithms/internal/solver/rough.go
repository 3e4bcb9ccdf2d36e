package solver

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// A Preconditioner is something like the inverse of a Hessian.
type Preconditioner interface {
	Set(curvatures []float64)
	Apply(dst, x []float64)
	// Lifetime is the work of the iterations, as [Fit] counts it, after which it is worth setting anew.
	Lifetime() float64
}

// NewRoughNewtonCG returns a solver for a fit whose Hessian is too large to invert. The preconditioner may be nil.
// The fit keeps so many curvatures, and norms has the length of each unknown's column.
func NewRoughNewtonCG(fit Fit, curvatures int, norms []float64, steepest float64, diagonal []float64, p Preconditioner) *NewtonCG {
	h := &hessian{curvatures: make([]float64, curvatures), diagonal: diagonal, norms: norms, steepest: steepest}
	r := &roughSpace{unknownSpace: unknownSpace{hessian: h, fit: fit, scales: h.inverseDiagonal()}, rough: p}
	r.conjugateGradients = newConjugateGradients(r, len(norms))
	n := newNewtonCG(fit, h, r)
	n.rough = true
	return n
}

// roughSpace iterates on H itself, with a preconditioner that never ends the iterations at once.
type roughSpace struct {
	unknownSpace
	rough Preconditioner
}

func (r *roughSpace) solve(dst, right []float64, tolerance float64) {
	limit := 5000
	if r.rough != nil {
		if r.wasted >= r.rough.Lifetime() {
			r.rough.Set(r.curvatures)
			r.inverted, r.wasted = true, 0
		}
		limit = 100 + int(patience*r.rough.Lifetime()/r.fit.Work())
	}
	iterations, _ := r.iterate(dst, right, tolerance, limit)
	r.wasted += float64(iterations) * r.fit.Work()
}

func (r *roughSpace) precondition(dst, residual []float64) (product, size float64) {
	if r.inverted {
		r.rough.Apply(dst, residual)
	} else {
		floats.MulTo(dst, r.scales, residual)
	}
	product = dense.Dot(residual, dst)
	return product, product
}
