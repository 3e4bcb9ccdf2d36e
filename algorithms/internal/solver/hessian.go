package solver

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/internal/kernel"
)

// hessian is H = AᵀCA + D, where the curvatures C change from call to call.
type hessian struct {
	curvatures []float64 // C
	diagonal   []float64 // D
	norms      []float64 // of A's columns
	steepest   float64   // a bound on C
}

// hessianSolver sets dst to H⁻¹r, with a relative error of about the tolerance.
type hessianSolver interface {
	solve(dst, r []float64, tolerance float64)
}

// newSolver works in the space where an iteration takes less.
func (h *hessian) newSolver(fit Fit, a kernel.Matrix) hessianSolver {
	// In the space of rows, rounding grows as the condition number to the power 1.5.
	const maxCondition = 1e6
	if a.Rows > 0 && a.Rows <= a.Cols && float64(a.Rows*a.Rows) < fit.Work() && dense.Condition(h.norms, h.diagonal) <= maxCondition {
		return newRowSpace(h, a)
	}
	u := &unknownSpace{hessian: h, fit: fit, scales: h.inverseDiagonal(), inverse: dense.NewInverse(a, h.diagonal, true)}
	u.conjugateGradients = newConjugateGradients(u, a.Cols)
	return u
}

// inverseDiagonal is that of H at a typical curvature.
func (h *hessian) inverseDiagonal() []float64 {
	scales := make([]float64, len(h.norms))
	for k, length := range h.norms {
		scales[k] = 1 / (h.diagonal[k] + h.steepest/4*length*length)
	}
	return scales
}

// unknownSpace iterates on H itself.
type unknownSpace struct {
	*hessian
	conjugateGradients
	fit     Fit
	scales  []float64 // the first preconditioner, a diagonal
	inverse *dense.Inverse
}

func (u *unknownSpace) times(dst, x []float64) {
	floats.MulTo(dst, u.diagonal, x)
	u.fit.AddNormal(dst, u.curvatures, x)
}

func (u *unknownSpace) invert() { u.inverse.Set(u.curvatures) }

func (u *unknownSpace) precondition(dst, r []float64) (product, size float64) {
	if u.inverted {
		u.inverse.Apply(dst, r)
	} else {
		floats.MulTo(dst, u.scales, r)
	}
	product = dense.Dot(r, dst)
	return product, product
}

func (u *unknownSpace) work() (times, precondition, invert float64) {
	precondition, invert = u.inverse.Work()
	return u.fit.Work(), precondition, invert
}

// rowSpace iterates on M = I + SKS, with S = C^½ and K = AD⁻¹Aᵀ, which has a row for each of A's. By Woodbury's identity
//
//	H⁻¹r = D⁻¹(r − AᵀSy),  where My = SAD⁻¹r.
type rowSpace struct {
	*hessian
	conjugateGradients
	a, gram         kernel.Matrix // A and K
	gramNorm        float64       // a bound on K's eigenvalues
	scales, roots   []float64     // D⁻¹ and S
	inverse, factor kernel.Matrix // of an earlier M, and scratch
	right, y, sx    []float64     // scratch
}

func newRowSpace(h *hessian, a kernel.Matrix) *rowSpace {
	vector := func() []float64 { return make([]float64, a.Rows) }
	square := func() kernel.Matrix { return kernel.NewMatrix(a.Rows, a.Rows) }
	s := &rowSpace{
		hessian: h, a: a, gram: square(), inverse: square(), factor: square(),
		scales: slices.Repeat([]float64{1}, a.Cols), roots: vector(), right: vector(), y: vector(), sx: vector(),
	}
	floats.Div(s.scales, h.diagonal)
	dense.RowGram(s.gram, kernel.NewMatrix(a.Cols, a.Rows), a, s.scales)
	dense.Mirror(s.gram)
	s.gramNorm = math.Sqrt(dense.Dot(s.gram.Data, s.gram.Data))
	s.conjugateGradients = newConjugateGradients(s, a.Rows)
	return s
}

func (s *rowSpace) solve(dst, r []float64, tolerance float64) {
	var steepest float64
	for j, c := range s.curvatures {
		s.roots[j], steepest = math.Sqrt(c), max(steepest, c)
	}
	floats.MulTo(dst, s.scales, r)
	kernel.MulVec(s.right, s.a, dst)
	floats.Mul(s.right, s.roots)
	// In the norm of H, the answer's error is at most the residual's length, and the answer is at least so long.
	least := math.Sqrt(dense.Dot(r, dst) / (1 + steepest*s.gramNorm))
	length := max(math.Sqrt(dense.Dot(s.right, s.right)), least, dense.SmallestNormal)
	s.conjugateGradients.solve(s.y, s.right, tolerance*least/length)
	floats.Mul(s.y, s.roots)
	floats.Scale(-1, s.y)
	copy(dst, r)
	kernel.AddMulTransVec(dst, s.a, s.y)
	floats.Mul(dst, s.scales)
}

func (s *rowSpace) times(dst, x []float64) {
	kernel.MulVec(dst, s.gram, floats.MulTo(s.sx, s.roots, x))
	for j, root := range s.roots {
		dst[j] = x[j] + root*dst[j]
	}
}

func (s *rowSpace) invert() {
	for j, root := range s.roots {
		floats.Scale(root, floats.MulTo(s.inverse.Row(j), s.gram.Row(j), s.roots))
	}
	dense.AddToDiagonal(s.inverse.Data, s.inverse.Rows, 1)
	dense.InvertWith(s.inverse, s.factor, 1)
}

func (s *rowSpace) precondition(dst, r []float64) (product, size float64) {
	size = dense.Dot(r, r)
	if !s.inverted {
		copy(dst, r)
		return size, size
	}
	kernel.MulVec(dst, s.inverse, r)
	return dense.Dot(r, dst), size
}

func (s *rowSpace) work() (times, precondition, invert float64) {
	entries := float64(len(s.gram.Data))
	return entries, entries, dense.InversionWork(s.gram.Rows)
}
