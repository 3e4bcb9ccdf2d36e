package dense

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/internal/kernel"
)

// Inverse is that of AᵀWA + D, for diagonal W ≥ 0 and D > 0. Where A has few rows it is kept in
// their space, as D⁻¹ − BᵀB (Woodbury, 1950): B = U⁻ᵀW^½AD⁻¹, and UᵀU = I + W^½AD⁻¹AᵀW^½.
type Inverse struct {
	a        kernel.Matrix
	diagonal []float64 // D
	wide     bool
	m        kernel.Matrix // B if wide, or else the inverse itself
	factor   kernel.Matrix // scratch
	scales   []float64     // D⁻¹, if wide
}

// Condition bounds the condition number of D^−½(AᵀA + D)D^−½, given the lengths of A's columns.
func Condition(norms, diagonal []float64) float64 {
	sum := 1.0
	for k, length := range norms {
		sum += length * length / diagonal[k]
	}
	return sum
}

// NewInverse makes room for the inverse, which Set computes. It uses the space of rows only if
// the caller finds the matrix well conditioned, since the subtraction from D⁻¹ loses digits.
func NewInverse(a kernel.Matrix, diagonal []float64, wellConditioned bool) *Inverse {
	v := &Inverse{a: a, diagonal: diagonal, wide: wellConditioned && 4*a.Rows < 3*a.Cols}
	size := a.Cols
	if v.wide {
		size = a.Rows
		v.scales = slices.Repeat([]float64{1}, a.Cols)
		floats.Div(v.scales, diagonal)
	}
	v.m, v.factor = kernel.NewMatrix(size, a.Cols), kernel.NewMatrix(size, size)
	return v
}

// Set computes the inverse for the weights W, without allocating. Nil weights are ones.
func (v *Inverse) Set(weights []float64) {
	if v.wide {
		v.setWide(weights)
		return
	}
	clear(v.m.Data)
	kernel.AddGram(v.m, v.a, weights)
	for k, d := range v.diagonal {
		v.m.Row(k)[k] += d
	}
	InvertWith(v.m, v.factor, slices.Min(v.diagonal))
}

// InvertWith inverts a symmetric H in place, given its upper triangle, a floor under its eigenvalues, and scratch of its shape.
func InvertWith(h, scratch kernel.Matrix, floor float64) {
	Cholesky(h, floor)
	InvertFactor(scratch, h)
	clear(h.Data)
	kernel.AddGram(h, scratch, nil)
	Mirror(h)
}

// RowGram sets the upper triangle of dst to A·diag(weights)·Aᵀ. The scratch has the shape of Aᵀ.
func RowGram(dst, scratch, a kernel.Matrix, weights []float64) {
	transpose(scratch, a)
	clear(dst.Data)
	kernel.AddGram(dst, scratch, weights)
}

func (v *Inverse) setWide(weights []float64) {
	root := func(j int) float64 {
		if weights == nil {
			return 1
		}
		return math.Sqrt(weights[j])
	}
	RowGram(v.factor, kernel.View(v.m.Data, v.a.Cols, v.a.Rows), v.a, v.scales)
	for j := range v.a.Rows {
		floats.Scale(root(j), floats.MulTo(v.m.Row(j), v.a.Row(j), v.scales))
		floats.Scale(root(j), v.factor.Row(j)[j:])
		for i, s := 0, root(j); i <= j; i++ {
			v.factor.Data[i*v.factor.Stride+j] *= s
		}
	}
	AddToDiagonal(v.factor.Data, v.a.Rows, 1)
	Cholesky(v.factor, 1)
	divideByFactor(v.m, v.factor, false)
}

// Fix frees the room that Set needs, which cannot be called again.
func (v *Inverse) Fix() { v.factor = kernel.Matrix{} }

// Apply sets dst to the inverse times x.
func (v *Inverse) Apply(dst, x []float64) {
	if !v.wide {
		kernel.MulVec(dst, v.m, x)
		return
	}
	floats.MulTo(dst, v.scales, x)
	kernel.AddNormal(dst, -1, v.m, nil, x)
}

// Work estimates the time of Apply and of Set, counting each entry of a matrix times a vector as 1.
func (v *Inverse) Work() (apply, set float64) {
	rows, cols, size := float64(v.a.Rows), float64(v.a.Cols), float64(v.m.Rows)
	if v.wide {
		return 2 * rows * cols, rows*rows*(cols+rows/6)/speedOfProducts + 10*rows*cols + perRow*size
	}
	return cols * cols, cols*cols*rows/2/speedOfProducts + InversionWork(v.a.Cols)
}

// InversionWork is the time of [InvertWith] on so many rows, as [Inverse.Work] counts it.
func InversionWork(rows int) float64 {
	size := float64(rows)
	return size*size*size/speedOfProducts + perRow*size
}

const speedOfProducts, perRow = 3, 600

// MaxBlock is the most rows that BlockRows gives.
const MaxBlock = 64

// BlockRows is how many rows stay in the nearest cache from one product with them to the next.
func BlockRows(cols int) int { return min(max(4, 512/cols*4), MaxBlock) }
