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
	"github.com/admmsim/admmsim/algorithms/internal/qp"
	"github.com/admmsim/admmsim/algorithms/internal/solver"
	"github.com/admmsim/admmsim/algorithms/internal/sparse"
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
	Concave *solver.Concave
	Kinks   []Kink // rising; only for a block of one unknown, with no l1 term and no G

	inequalities               []qp.Constraint // Gx ≤ Limit, with rows of length 1
	rows                       [][]float64     // A's, then C's
	penalty                    *solver.Penalty
	costSpectrum, gramSpectrum []float64 // of H and AᵀA, rising
	idle                       bool      // some direction changes neither Hx, Ax nor Cx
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
		CompleteVector("Linear", &b.Linear, dim, 0), CompleteVector("L1", &b.L1, dim, 0),
		CompleteVector("Lower", &b.Lower, dim, math.Inf(-1)), CompleteVector("Upper", &b.Upper, dim, math.Inf(1)),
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
	return nil
}

// hasIdleDirection reports whether Hx, Ax and Cx are all zero for some x ≠ 0, whatever the units of the rows and the unknowns.
func (b *Block) hasIdleDirection() bool {
	p := b.Program()
	rows := slices.Clone(p.H)
	for _, row := range b.rows {
		rows = append(rows, sparse.FromDense(row))
	}
	for _, row := range rows {
		p.Equal = append(p.Equal, qp.Constraint{Row: row})
	}
	units, _ := p.Units()
	return len(sparse.Eliminate(rows, units).Free) > 0
}

// Program returns the block's own cost and constraints, without any concave term.
func (b *Block) Program() *qp.Program {
	p := &qp.Program{Linear: slices.Clone(b.Linear), Lower: b.Lower, Upper: b.Upper, AtMost: slices.Clone(b.inequalities)}
	for k, row := range b.H {
		p.H = append(p.H, sparse.FromDense(row))
		p.AddL1(k, b.L1[k])
	}
	for _, kink := range b.Kinks {
		p.AtMost = append(p.AtMost, qp.Constraint{Row: sparse.Unit(0), Limit: kink.At, Price: kink.Rise})
	}
	return p
}

// derive fills in what follows from the terms.
func (b *Block) derive() {
	b.rows = slices.Concat(b.A, b.C)
	b.penalty = &solver.Penalty{L2: make([]float64, b.Dim()), L1: b.L1, Lower: b.Lower, Upper: b.Upper}
	b.costSpectrum = dense.Eigenvalues(b.matrix(Metric{Cost: 1}), b.Dim())
	b.gramSpectrum = dense.Eigenvalues(b.matrix(Metric{Gram: 1}), b.Dim())
	b.idle = b.costSpectrum[0] == 0 && b.gramSpectrum[0] == 0 && b.hasIdleDirection()
}

// CompleteVector fills a nil vector with a fallback, which is also the one infinity that it may hold.
func CompleteVector(name string, v *[]float64, size int, fallback float64) error {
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
		if err := CompleteVector("a row of "+name, &(*m)[j], columns, 0); err != nil {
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

// Descent returns the update for a metric that is positive definite, or has all of H, A and C. It replaces an x
// within the bounds by the y within them, and with Gy ≤ Limit, that minimises
//
//	gradientᵀ(y − x) + ½(y − x)ᵀM(y − x) + Σ L1ₖ|yₖ|
//
// plus what any concave term at y differs from its tangent at x. If that makes the sum
// nonconvex, y is a stationary point that no single coordinate can improve on.
// It overwrites gradient, does not allocate, and belongs to one agent.
func (b *Block) Descent(m Metric) func(x, gradient []float64) {
	metric := b.matrix(m)
	if b.idle {
		stiffen(metric, b.Dim())
	}
	switch {
	case b.Kinks != nil:
		return b.kinkedDescent(metric[0])
	case b.Concave != nil:
		return solver.NewConcaveDescent(metric, b.penalty, b.Concave).Descend
	case len(b.G) > 0:
		return b.polyhedralDescent(metric)
	}
	return solver.NewActiveSet(metric, b.penalty).Descend
}

// stiffen makes a singular metric definite, by a proximal term so slight that it only chooses among equally good updates.
func stiffen(metric []float64, dim int) {
	const slight = 1e-8
	largest := cmp.Or(slices.Max(metric), 1)
	for k := range dim {
		metric[k*dim+k] += slight * cmp.Or(metric[k*dim+k], largest)
	}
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
