package solver

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// Polyhedron is the set Gx ≤ Limit, where the rows of G have length 1.
type Polyhedron struct {
	G     [][]float64
	Limit []float64
}

// SquaredExcess is ‖max(Gx − Limit, 0)‖².
func (p Polyhedron) SquaredExcess(x []float64) float64 {
	var sum float64
	for j, row := range p.G {
		excess := max(dense.Dot(row, x)-p.Limit[j], 0)
		sum += excess * excess
	}
	return sum
}

// WithSlacks returns the rows of Gx + s = Limit in the unknowns (x, s), and the penalty that also keeps s ≥ 0.
func (p Polyhedron) WithSlacks(penalty *Penalty) (rows [][]float64, extended *Penalty) {
	zeros := make([]float64, len(p.G))
	for j, row := range p.G {
		rows = append(rows, slices.Concat(row, zeros))
		rows[j][len(row)+j] = 1
	}
	return rows, &Penalty{
		L1:    slices.Concat(penalty.L1, zeros),
		Lower: slices.Concat(penalty.Lower, zeros),
		Upper: slices.Concat(penalty.Upper, slices.Repeat([]float64{math.Inf(1)}, len(zeros))),
	}
}

// PolyhedralDescent is [ActiveSet] within a polyhedron too. It is the method of multipliers on
// Gx + s = Limit, with a penalty so large that a few passes meet the constraints to rounding.
type PolyhedralDescent struct {
	h, limit []float64
	rows     [][]float64
	weight   float64
	inner    *ActiveSet

	point, slope      []float64 // (x, s), and the augmented Lagrangian's gradient there
	moved, multiplier []float64
}

// NewPolyhedralDescent returns a solver for the matrix h, which it does not copy.
func NewPolyhedralDescent(h []float64, penalty *Penalty, p Polyhedron) *PolyhedralDescent {
	dim, size := len(penalty.L1), len(penalty.L1)+len(p.G)
	rows, extended := p.WithSlacks(penalty)
	d := &PolyhedralDescent{
		h: h, limit: p.Limit, rows: rows,
		point: make([]float64, size), slope: make([]float64, size), moved: make([]float64, dim), multiplier: make([]float64, len(rows)),
	}
	augmented := make([]float64, size*size)
	for k := range dim {
		copy(augmented[k*size:], h[k*dim:][:dim])
		d.weight = max(d.weight, 1e3*floats.Norm(h[k*dim:][:dim], 1))
	}
	dense.AddGram(augmented, d.weight, rows)
	d.inner = NewActiveSet(augmented, extended)
	return d
}

// Descend moves an x within the box to the minimum, given the quadratic's gradient at x.
func (d *PolyhedralDescent) Descend(x, gradient []float64) {
	y, slack := d.point[:len(x)], d.point[len(x):]
	copy(y, x)
	for j, limit := range d.limit {
		slack[j] = max(limit-dense.Dot(x, d.rows[j]), 0)
	}
	clear(d.multiplier)
	last := math.Inf(1)
	for range 1000 {
		d.setSlope(x, gradient)
		d.inner.Descend(d.point, d.slope)
		var worst float64
		for j := range d.rows {
			d.multiplier[j] += d.weight * d.residual(j)
			worst = max(worst, math.Abs(d.residual(j)))
		}
		size := floats.Norm(d.point, 1)
		if !(worst > 4*dense.Epsilon*size) || worst >= last && worst < 1e-12*size {
			break
		}
		last = worst
	}
	copy(x, y)
}

func (d *PolyhedralDescent) residual(j int) float64 {
	return dense.Dot(d.rows[j], d.point) - d.limit[j]
}

// setSlope computes it afresh from the start x, so that rounding does not build up from pass to pass.
func (d *PolyhedralDescent) setSlope(x, gradient []float64) {
	floats.SubTo(d.moved, d.point[:len(x)], x)
	clear(d.slope)
	for k, g := range gradient {
		d.slope[k] = g + dense.Dot(d.moved, d.h[k*len(x):])
	}
	for j, row := range d.rows {
		dense.AddScaled(d.slope, d.multiplier[j]+d.weight*d.residual(j), row)
	}
}
