package cost

import (
	"math"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/internal/kernel"
)

// fit is a regression's loss without its penalty, as a [solver.Fit].
type fit struct{ *Regression }

func (f fit) Derivatives(gradient, curvatures, x []float64) (termSize float64) {
	clear(gradient)
	return f.addLossGradient(gradient, curvatures, x)
}

func (f fit) AddNormal(dst, curvatures, x []float64) {
	if f.sparse != nil {
		f.sparse.AddNormal(dst, curvatures, x)
		return
	}
	kernel.AddNormal(dst, 1, f.Rows.Matrix(), curvatures, x)
}

func (f fit) Work() float64 {
	if f.sparse != nil {
		return 2 * f.sparse.Work()
	}
	return 2 * float64(len(f.Rows.Cells))
}

// addLossGradient adds the loss's gradient to dst, and does the rest of [solver.Fit]'s Derivatives unless
// curvatures is nil. It takes the rows in blocks, so that it reads them from memory once and needs no heap.
func (c *Regression) addLossGradient(dst, curvatures, x []float64) (termSize float64) {
	var predictions, targets, slopes, bends [dense.MaxBlock]float64
	var shared, total, squares float64
	a, size := c.Rows.Matrix(), dense.BlockRows(c.Rows.Dim)
	if c.sparse != nil {
		shared, size = dense.Dot(c.sparse.Shared, x), dense.MaxBlock
	}
	for top := 0; top < a.Rows; top += size {
		block := a.Part(top, 0, min(size, a.Rows-top), a.Cols)
		z := predictions[:block.Rows]
		if c.sparse == nil {
			kernel.MulVec(z, block, x)
			for j := range z {
				targets[j] = block.Data[j*block.Stride+block.Cols]
			}
		} else {
			copy(targets[:], c.sparse.Targets[top:])
			for j := range z {
				z[j] = shared + c.sparse.RowDot(top+j, x)
			}
		}

		c.differentiate(slopes[:], bends[:], z, targets[:], curvatures != nil)
		if curvatures != nil {
			copy(curvatures[top:], bends[:len(z)])
			for j, zj := range z {
				term := math.Abs(slopes[j]) + bends[j]*math.Abs(zj)
				squares += term * term
			}
		}

		if c.sparse == nil {
			kernel.AddMulTransVec(dst, block, slopes[:])
		} else {
			for j, slope := range slopes[:len(z)] {
				c.sparse.AddRow(dst, slope, top+j)
				total += slope
			}
		}
	}
	if c.sparse != nil {
		dense.AddScaled(dst, total, c.sparse.Shared)
	}
	return math.Sqrt(squares)
}

// differentiate sets the loss's slope at each prediction z and, if wanted, its curvature.
func (o *Objective) differentiate(slopes, curvatures, z, targets []float64, wantCurvatures bool) {
	if _, logistic := o.Loss.(Logistic); logistic {
		kernel.Logistic(slopes, curvatures, z, targets)
		return
	}
	for j, zj := range z {
		slopes[j] = o.Loss.slope(zj, targets[j])
		if wantCurvatures {
			curvatures[j] = o.Loss.curvature(zj, targets[j])
		}
	}
}
