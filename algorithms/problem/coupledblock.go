package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Block is one agent's part of a [Coupled] problem. Its cost is
//
//	f(x) = ½xᵀHx + Linearᵀx + Σ L1ₖ|xₖ|  on  Lower ≤ x ≤ Upper
//
// Matrices are given row by row. Only A is required: a field left nil is zero,
// or no bound. The methods are for the blocks of a [Coupled], which has them all filled in.
type Block struct {
	H            [][]float64 // symmetric and positive semidefinite
	Linear, L1   []float64
	Lower, Upper []float64
	A            [][]float64 // a row for each constraint
	C            [][]float64 // a row for each entry of d

	rows                       [][]float64 // A's, then C's
	kinks                      *penalty
	costSpectrum, gramSpectrum []float64 // of H and AᵀA, rising
}

// Metric is a matrix M = Cost·H + Joint·CᵀC + Gram·AᵀA + Identity·I. Exact,
// proximal and linearized updates of a block differ in nothing but their metric.
type Metric struct{ Cost, Joint, Gram, Identity float64 }

// prepare checks the block, and replaces its fields by complete copies.
func (b *Block) prepare(constraints, joint int) error {
	if len(b.A) == 0 || len(b.A[0]) == 0 {
		return errors.New("the matrix A is empty; give it a row for each constraint and a column for each unknown")
	}
	dim := len(b.A[0])
	if err := cmp.Or(
		checkSize(1, float64(constraints+joint), dim),
		completeMatrix("A", &b.A, constraints, dim), completeMatrix("C", &b.C, joint, dim), completeMatrix("H", &b.H, dim, dim),
		completeVector("Linear", &b.Linear, dim, 0), completeVector("L1", &b.L1, dim, 0),
		completeVector("Lower", &b.Lower, dim, math.Inf(-1)), completeVector("Upper", &b.Upper, dim, math.Inf(1)),
	); err != nil {
		return err
	}
	for k := range dim {
		if b.L1[k] < 0 || b.Lower[k] > b.Upper[k] {
			return fmt.Errorf("unknown %d needs L1 ≥ 0 and Lower ≤ Upper, found %g, %g and %g", k, b.L1[k], b.Lower[k], b.Upper[k])
		}
	}
	b.rows = slices.Concat(b.A, b.C)
	b.kinks = &penalty{l2: make([]float64, dim), l1: b.L1, lower: b.Lower, upper: b.Upper}
	h := b.matrix(Metric{Cost: 1})
	b.costSpectrum, b.gramSpectrum = eigenvalues(h, dim), eigenvalues(b.matrix(Metric{Gram: 1}), dim)
	if !semidefinite(h, dim) {
		return errors.New("the matrix H must be symmetric and positive semidefinite")
	}
	_, curvature := b.Curvature()
	whole := Metric{Cost: 1, Joint: 1, Gram: cmp.Or(curvature, 1) / cmp.Or(b.Gain(), 1)}
	if b.gramSpectrum[0] == 0 && eigenvalues(b.matrix(whole), dim)[0] == 0 {
		return errors.New("some direction changes neither Hx, Ax nor Cx, so an update has no unique answer; add a little to H's diagonal")
	}
	return nil
}

// completeVector fills a nil vector with a blank, which is also the one infinity that it may hold.
func completeVector(name string, v *[]float64, size int, blank float64) error {
	if *v = slices.Clone(*v); *v == nil {
		*v = slices.Repeat([]float64{blank}, size)
	}
	if len(*v) != size {
		return fmt.Errorf("%s has %d entries, expected %d", name, len(*v), size)
	}
	for _, x := range *v {
		if x != blank && !(math.Abs(x) <= maxMagnitude) {
			return fmt.Errorf("%s holds %g, expected a number of size at most %g", name, x, maxMagnitude)
		}
	}
	return nil
}

func completeMatrix(name string, m *[][]float64, rows, columns int) error {
	if *m = slices.Clone(*m); *m == nil {
		*m = make([][]float64, rows)
	}
	if len(*m) != rows {
		return fmt.Errorf("%s has %d rows, expected %d", name, len(*m), rows)
	}
	for j := range *m {
		if err := completeVector("a row of "+name, &(*m)[j], columns, 0); err != nil {
			return err
		}
	}
	return nil
}

func semidefinite(h []float64, dim int) bool {
	slack := max(1e-12*floats.Norm(h, math.Inf(1))*float64(dim), smallestNormal)
	for k := range dim {
		for l := range k {
			if math.Abs(h[k*dim+l]-h[l*dim+k]) > slack {
				return false
			}
		}
	}
	lifted := slices.Clone(h)
	addToDiagonal(lifted, dim, slack)
	return new(mat.Cholesky).Factorize(mat.NewSymDense(dim, lifted))
}

// Dim is the number of the block's unknowns.
func (b *Block) Dim() int { return len(b.Linear) }

// Start returns the point within the bounds that is nearest to zero.
func (b *Block) Start() []float64 {
	x := make([]float64, b.Dim())
	b.Shrink(x, 1)
	return x
}

// Smooth reports whether the block has neither bounds nor an l1 term.
func (b *Block) Smooth() bool { return b.kinks.smooth() }

// Curvature returns the extreme eigenvalues of H.
func (b *Block) Curvature() (lo, hi float64) { return b.costSpectrum[0], b.costSpectrum[b.Dim()-1] }

// Gain is ‖A‖², the largest eigenvalue of AᵀA.
func (b *Block) Gain() float64 { return b.gramSpectrum[b.Dim()-1] }

// Image sets dst to Ax and then Cx, which is all that other blocks need of x.
func (b *Block) Image(dst, x []float64) {
	for j, row := range b.rows {
		dst[j] = dot(row, x)
	}
}

// Gradient sets dst to the gradient of ½xᵀHx + Linearᵀx + priceᵀImage(x).
func (b *Block) Gradient(dst, x, price []float64) {
	for k, row := range b.H {
		dst[k] = b.Linear[k] + dot(row, x)
	}
	for j, row := range b.rows {
		addScaled(dst, price[j], row)
	}
}

// Shrink replaces x by argmin Σ L1ₖ|yₖ| + w/2‖y − x‖² within the bounds, for w > 0.
func (b *Block) Shrink(x []float64, w float64) { b.kinks.shrink(x, w) }

// Descent returns the update for a positive definite metric. It replaces an x
// within the bounds by the y within them that minimises
//
//	gradientᵀ(y − x) + ½(y − x)ᵀM(y − x) + Σ L1ₖ|yₖ|
//
// It overwrites gradient, does not allocate, and belongs to one agent.
func (b *Block) Descent(m Metric) func(x, gradient []float64) {
	return newActiveSet(b.matrix(m), b.kinks).descend
}

func (b *Block) matrix(m Metric) []float64 {
	dim := b.Dim()
	h := slices.Concat(b.H...)
	floats.Scale(m.Cost, h)
	addGram(h, m.Gram, b.A)
	addGram(h, m.Joint, b.C)
	addToDiagonal(h, dim, m.Identity)
	return h
}

// addGram adds weight·RᵀR to h.
func addGram(h []float64, weight float64, r [][]float64) {
	for _, row := range r {
		for k, entry := range row {
			if entry != 0 {
				addScaled(h[k*len(row):][:len(row)], weight*entry, row)
			}
		}
	}
}

func (b *Block) value(x []float64) float64 {
	sum := b.kinks.value(x)
	for k, row := range b.H {
		sum += x[k] * (b.Linear[k] + dot(row, x)/2)
	}
	return sum
}
