// Package block has one agent's part of a coupled problem, with its subproblems.
package block

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/solver"
	"github.com/admmsim/admmsim/internal/capacity"
)

// Terms is a block as it is given. Its public name is problem.Block, which says what each field holds.
type Terms struct {
	H            [][]float64
	Linear, L1   []float64
	Lower, Upper []float64
	A, C, G      [][]float64
	Limit        []float64
}

// Block has its terms checked and all filled in. It is read-only.
type Block struct {
	Terms
	// Concave bends the l1 term into MCP or SCAD. It is nil for a plain one.
	Concave    *solver.Concave
	Polyhedron solver.Polyhedron // Gx ≤ Limit
	Kinks      []Kink            // rising; only for a block of one unknown, with no l1 term and no G

	rows                       [][]float64 // A's, then C's
	penalty                    *solver.Penalty
	costSpectrum, gramSpectrum []float64 // of H and AᵀA, rising
}

// Metric is a matrix M = Cost·H + Joint·CᵀC + Gram·AᵀA + Identity·I. Exact,
// proximal and linearized updates of a block differ in nothing but their metric.
type Metric struct{ Cost, Joint, Gram, Identity float64 }

// New returns the block of a problem whose b and d have so many entries.
func New(terms Terms, constraints, joint int) (Block, error) {
	b := Block{Terms: terms}
	err := b.prepare(constraints, joint)
	return b, err
}

// prepare checks the terms, and replaces them by complete copies.
func (b *Block) prepare(constraints, joint int) error {
	if len(b.A) == 0 || len(b.A[0]) == 0 {
		return errors.New("the matrix A is empty; give it a row for each constraint and a column for each unknown")
	}
	dim := len(b.A[0])
	if err := cmp.Or(
		capacity.CheckSize(1, float64(constraints+joint), dim),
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
	if err := b.prepareInequalities(dim); err != nil {
		return err
	}
	b.derive()
	if !dense.Semidefinite(b.matrix(Metric{Cost: 1}), dim) {
		return errors.New("the matrix H must be symmetric and positive semidefinite")
	}
	_, curvature := b.Curvature()
	whole := Metric{Cost: 1, Joint: 1, Gram: cmp.Or(curvature, 1) / cmp.Or(b.Gain(), 1)}
	if b.gramSpectrum[0] == 0 && dense.Eigenvalues(b.matrix(whole), dim)[0] == 0 {
		return errors.New("some direction changes neither Hx, Ax nor Cx, so an update has no unique answer; add a little to H's diagonal")
	}
	return nil
}

// derive fills in what follows from the terms.
func (b *Block) derive() {
	b.rows = slices.Concat(b.A, b.C)
	b.penalty = &solver.Penalty{L2: make([]float64, b.Dim()), L1: b.L1, Lower: b.Lower, Upper: b.Upper}
	b.costSpectrum = dense.Eigenvalues(b.matrix(Metric{Cost: 1}), b.Dim())
	b.gramSpectrum = dense.Eigenvalues(b.matrix(Metric{Gram: 1}), b.Dim())
}

// completeVector fills a nil vector with a fallback, which is also the one infinity that it may hold.
func completeVector(name string, v *[]float64, size int, fallback float64) error {
	*v = slices.Clone(*v)
	if *v == nil {
		*v = slices.Repeat([]float64{fallback}, size)
	}
	if len(*v) != size {
		return fmt.Errorf("%s has %d entries, expected %d", name, len(*v), size)
	}
	for _, x := range *v {
		if x != fallback && !(math.Abs(x) <= capacity.MaxMagnitude) {
			return fmt.Errorf("%s holds %g, expected a number of size at most %g", name, x, capacity.MaxMagnitude)
		}
	}
	return nil
}

func completeMatrix(name string, m *[][]float64, rows, columns int) error {
	*m = slices.Clone(*m)
	if *m == nil {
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

// Dim is the number of the block's unknowns.
func (b *Block) Dim() int { return len(b.Linear) }

// Start returns the point within the bounds that is nearest to zero or, on a simplex, an even split of its capacity.
func (b *Block) Start() []float64 {
	x := make([]float64, b.Dim())
	floats.AddConst(b.Capacity()/float64(len(x)), x)
	b.Shrink(x, 1)
	return x
}

// Smooth reports whether the block has no bounds, no inequalities and no l1 term.
func (b *Block) Smooth() bool { return b.penalty.Smooth() && len(b.G)+len(b.Kinks) == 0 }

// Curvature returns the extreme eigenvalues of H.
func (b *Block) Curvature() (lo, hi float64) { return b.costSpectrum[0], b.costSpectrum[b.Dim()-1] }

// Gain is ‖A‖², the largest eigenvalue of AᵀA.
func (b *Block) Gain() float64 { return b.gramSpectrum[b.Dim()-1] }

// Image sets dst to Ax and then Cx, which is all that other blocks need of x.
func (b *Block) Image(dst, x []float64) {
	for j, row := range b.rows {
		dst[j] = dense.Dot(row, x)
	}
}

// Gradient sets dst to the gradient of ½xᵀHx + Linearᵀx + priceᵀImage(x), and of any concave term.
func (b *Block) Gradient(dst, x, price []float64) {
	for k, row := range b.H {
		dst[k] = b.Linear[k] + dense.Dot(row, x)
	}
	for j, row := range b.rows {
		dense.AddScaled(dst, price[j], row)
	}
	if b.Concave != nil {
		b.Concave.AddGradient(dst, 1, x)
	}
}

// Shrink replaces x by argmin Σ L1ₖ|yₖ| + w/2‖y − x‖² and any kinks, within the bounds, for w > 0.
// It does not heed G; [Block.Descent] does.
func (b *Block) Shrink(x []float64, w float64) {
	b.shrinkAtKinks(x, w)
	b.penalty.Shrink(x, w)
}

// Descent returns the update for a positive definite metric. It replaces an x
// within the bounds by the y within them, and with Gy ≤ Limit, that minimises
//
//	gradientᵀ(y − x) + ½(y − x)ᵀM(y − x) + Σ L1ₖ|yₖ|
//
// plus what any concave term at y differs from its tangent at x. If that makes the sum
// nonconvex, y is a stationary point that no single coordinate can improve on.
// It overwrites gradient, does not allocate, and belongs to one agent.
func (b *Block) Descent(m Metric) func(x, gradient []float64) {
	switch {
	case b.Kinks != nil:
		return b.kinkedDescent(b.matrix(m)[0])
	case b.Concave != nil:
		return solver.NewConcaveDescent(b.matrix(m), b.penalty, b.Concave).Descend
	case len(b.G) > 0:
		return solver.NewPolyhedralDescent(b.matrix(m), b.penalty, b.Polyhedron).Descend
	}
	return solver.NewActiveSet(b.matrix(m), b.penalty).Descend
}

func (b *Block) matrix(m Metric) []float64 {
	dim := b.Dim()
	h := slices.Concat(b.H...)
	floats.Scale(m.Cost, h)
	dense.AddGram(h, m.Gram, b.A)
	dense.AddGram(h, m.Joint, b.C)
	dense.AddToDiagonal(h, dim, m.Identity)
	return h
}

// Value is the cost at x.
func (b *Block) Value(x []float64) float64 {
	sum := b.penalty.Value(x) + b.valueOfKinks(x)
	if b.Concave != nil {
		sum += b.Concave.Value(x)
	}
	for k, row := range b.H {
		sum += x[k] * (b.Linear[k] + dense.Dot(row, x)/2)
	}
	return sum
}

// Concavity is the steepest downward curvature of the block's penalty: 0, unless that is MCP or SCAD.
func (b *Block) Concavity() float64 {
	if b.Concave == nil {
		return 0
	}
	return b.Concave.Concavity
}

// UniqueAt reports whether the optimum x is sure to be the only one. Another
// could differ only in coordinates that no kink holds by more than the margin,
// and only along a direction that H, A and C all ignore.
func (b *Block) UniqueAt(x, gradient []float64, rho, margin float64) bool {
	var loose []int
	for k := range x {
		if left, right := b.penalty.Slopes(k, x[k]); gradient[k]+left > -margin || gradient[k]+right < margin {
			loose = append(loose, k)
		}
	}
	h := b.matrix(Metric{Cost: 1, Joint: 1, Gram: rho})
	part := make([]float64, 0, len(loose)*len(loose))
	for _, k := range loose {
		for _, l := range loose {
			part = append(part, h[k*len(x)+l])
		}
	}
	return len(loose) == 0 || dense.Eigenvalues(part, len(loose))[0] > 0
}

// Merge returns the blocks as one, for a central solver. It leaves out G, and has no Curvature or Gain.
func Merge(blocks []Block) *Block {
	var dim int
	for _, b := range blocks {
		dim += b.Dim()
	}
	whole := &Block{Terms: Terms{A: make([][]float64, len(blocks[0].A)), C: make([][]float64, len(blocks[0].C))}}
	for _, b := range blocks {
		for _, row := range b.H {
			long := make([]float64, dim)
			copy(long[whole.Dim():], row)
			whole.H = append(whole.H, long)
		}
		for j, row := range b.A {
			whole.A[j] = append(whole.A[j], row...)
		}
		for j, row := range b.C {
			whole.C[j] = append(whole.C[j], row...)
		}
		whole.Linear = append(whole.Linear, b.Linear...)
		whole.L1 = append(whole.L1, b.L1...)
		whole.Lower = append(whole.Lower, b.Lower...)
		whole.Upper = append(whole.Upper, b.Upper...)
	}
	whole.rows = slices.Concat(whole.A, whole.C)
	whole.penalty = &solver.Penalty{L1: whole.L1, Lower: whole.Lower, Upper: whole.Upper}
	return whole
}

// TypicalCurvatures returns those of H and of AᵀA, each 0 if its matrix is.
func (b *Block) TypicalCurvatures() (cost, gram float64) {
	return typical(b.costSpectrum), typical(b.gramSpectrum)
}

// typical is the geometric mean of the least positive and the largest of rising eigenvalues, or 0.
func typical(spectrum []float64) float64 {
	for _, value := range spectrum {
		if value > 0 {
			return math.Sqrt(value) * math.Sqrt(spectrum[len(spectrum)-1])
		}
	}
	return 0
}
