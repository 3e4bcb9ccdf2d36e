package cost

import (
	"math"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/internal/kernel"
)

// Linear is the smooth cost of a linear model that is only ever multiplied with its rows, and so
// needs no matrix of the unknowns' size. The unknowns are a vector wₖ for each output, end to end.
// With one output a row costs Loss(aᵀw, b). With more, b numbers a class from 0, and it costs
//
//	log Σₖ exp(aᵀwₖ) − aᵀw_b
type Linear struct {
	Rows    dense.Rows
	Outputs int
	Loss    Loss      // nil if there are several outputs
	L2      []float64 // the ridge on each feature, for every output
}

// blockRoom is how many predictions a block of rows may have on the stack.
const blockRoom = 320

// room returns the rows in a block, and a place for their predictions.
func (c *Linear) room(stack *[blockRoom]float64) (rows int, z []float64) {
	rows = min(dense.BlockRows(c.Rows.Dim), blockRoom/c.Outputs/4*4)
	if rows == 0 {
		return 4, make([]float64, 4*c.Outputs)
	}
	return rows, stack[:]
}

// predict takes a block of up to size rows from top on. Its predictions have a row for each output.
func (c *Linear) predict(room, x []float64, top, size int) (block dense.Rows, z kernel.Matrix) {
	block = c.Rows.Slice(top, min(top+size, c.Rows.Len()))
	a := block.Matrix()
	z = kernel.View(room, c.Outputs, a.Rows)
	for k := range c.Outputs {
		kernel.MulVec(z.Row(k), a, x[k*a.Cols:])
	}
	return block, z
}

// addRows adds to each output's part of dst the block's rows, weighted by that row of z.
func addRows(dst []float64, block dense.Rows, z kernel.Matrix) {
	a := block.Matrix()
	for k := range z.Rows {
		kernel.AddMulTransVec(dst[k*a.Cols:], a, z.Row(k))
	}
}

// exponentiate replaces column j of z by exp(z − top), where top is its first largest entry, and returns their sum.
func exponentiate(z kernel.Matrix, j int) (sum, top float64, largest int) {
	column := z.Data[j:]
	top = column[0]
	for k := 1; k < z.Rows; k++ {
		if zk := column[k*z.Stride]; zk > top {
			top, largest = zk, k
		}
	}
	for k := range z.Rows {
		column[k*z.Stride] = math.Exp(column[k*z.Stride] - top)
		sum += column[k*z.Stride]
	}
	return sum, top, largest
}

// Score returns the rows' loss at x, and how many of them a classifier gets right.
// A tie goes to the first class, which of the labels ±1 is −1.
func (c *Linear) Score(x []float64) (loss float64, right int) {
	var stack [blockRoom]float64
	size, room := c.room(&stack)
	for top := 0; top < c.Rows.Len(); top += size {
		block, z := c.predict(room, x, top, size)
		for j := range z.Cols {
			b := block.Row(j)[block.Dim]
			var predicted float64
			if c.Loss != nil {
				loss += c.Loss.value(z.Data[j], b)
				if predicted = -1; z.Data[j] > 0 {
					predicted = 1
				}
			} else {
				own := z.Row(int(b))[j]
				sum, highest, class := exponentiate(z, j)
				loss += highest - own + math.Log(sum)
				predicted = float64(class)
			}
			if predicted == b && !math.IsNaN(z.Data[j]) {
				right++
			}
		}
	}
	return loss, right
}

// Value is the cost at x.
func (c *Linear) Value(x []float64) float64 {
	sum, _ := c.Score(x)
	for w := range slices.Chunk(x[:c.dim()], c.Rows.Dim) {
		for k, l2 := range c.L2 {
			sum += l2 * w[k] * w[k] / 2
		}
	}
	return sum
}

func (c *Linear) dim() int { return c.Outputs * c.Rows.Dim }

// Gradient sets dst to the gradient at x.
func (c *Linear) Gradient(dst, x []float64) {
	for at := 0; at < c.dim(); at += c.Rows.Dim {
		dst, x := dst[at:][:len(c.L2)], x[at:][:len(c.L2)]
		for k, l2 := range c.L2 {
			dst[k] = l2 * x[k]
		}
	}
	c.addLossGradient(dst, nil, x)
}

// addLossGradient adds the loss's gradient to dst. Unless bends is nil, it keeps there what the Hessian
// is made of, row by row: the loss's curvature, or each class's chance. It returns [solver.Fit]'s termSize.
func (c *Linear) addLossGradient(dst, bends, x []float64) (termSize float64) {
	var stack [blockRoom]float64
	var squares float64
	size, room := c.room(&stack)
	for top := 0; top < c.Rows.Len(); top += size {
		block, z := c.predict(room, x, top, size)
		for j := range z.Cols {
			var own []float64
			if bends != nil {
				own = bends[(top+j)*c.Outputs:][:c.Outputs]
			}
			term := c.differentiate(z, j, block.Row(j)[block.Dim], own)
			squares += term * term
		}
		addRows(dst, block, z)
	}
	return math.Sqrt(squares)
}

// differentiate replaces a row's predictions, column j of z, by the loss's slopes, and sets its
// bends unless they are nil. It returns the size of the terms, with which rounding errors grow.
func (c *Linear) differentiate(z kernel.Matrix, j int, b float64, bends []float64) float64 {
	column := z.Data[j:]
	if c.Loss != nil {
		prediction := column[0]
		column[0] = c.Loss.slope(prediction, b)
		if bends == nil {
			return 0
		}
		bends[0] = c.Loss.curvature(prediction, b)
		return math.Abs(column[0]) + bends[0]*math.Abs(prediction)
	}
	sum, top, _ := exponentiate(z, j)
	label, share := int(b), 1/sum
	var wrong float64 // 1 less the label's chance, without cancelling
	for k := range z.Rows {
		column[k*z.Stride] *= share
		if bends != nil {
			bends[k] = column[k*z.Stride]
		}
		if k != label {
			wrong += column[k*z.Stride]
		}
	}
	column[label*z.Stride] = -wrong
	return wrong * (1 + share*math.Abs(top))
}

// addLossHessian adds to dst the loss's Hessian times x. A row's part in it is aaᵀ times
// its curvature or, for classes with the chances p, times diag(p) − ppᵀ.
func (c *Linear) addLossHessian(dst, bends, x []float64) {
	var stack [blockRoom]float64
	size, room := c.room(&stack)
	for top := 0; top < c.Rows.Len(); top += size {
		block, z := c.predict(room, x, top, size)
		for j := range z.Cols {
			own, column := bends[(top+j)*c.Outputs:][:c.Outputs], z.Data[j:]
			var mean float64
			if c.Loss == nil {
				for k, p := range own {
					mean += p * column[k*z.Stride]
				}
			}
			for k, p := range own {
				column[k*z.Stride] = p * (column[k*z.Stride] - mean)
			}
		}
		addRows(dst, block, z)
	}
}

// Hessian sets dst to the Hessian at x, for the few methods that need it whole.
func (c *Linear) Hessian(dst, x []float64) {
	var stack [blockRoom]float64
	_, room := c.room(&stack)
	h, width := kernel.View(dst, c.dim(), c.dim()), c.Rows.Dim
	clear(dst)
	for j := range c.Rows.Len() {
		row, z := c.predict(room, x, j, 1)
		a, b := row.Cells[:width], row.Cells[width]
		var sum float64
		if c.Loss == nil {
			sum, _, _ = exponentiate(z, 0)
		}
		for k := range c.Outputs {
			for l := k; l < c.Outputs; l++ {
				weight := -z.Data[k] / sum * z.Data[l] / sum
				if c.Loss != nil {
					weight = c.Loss.curvature(z.Data[0], b)
				} else if l == k {
					weight += z.Data[k] / sum
				}
				for i, ai := range a {
					dense.AddScaled(h.Row(k*width + i)[l*width:][:width], weight*ai, a)
				}
			}
		}
	}
	for k := range h.Rows {
		h.Row(k)[k] += c.L2[k%width]
	}
	dense.Mirror(h)
}

// Shrink does nothing, as the cost is smooth.
func (*Linear) Shrink([]float64, float64) {}

// maxCurvature bounds a row's curvature in its predictions. That for classes is Böhning's (1992).
func (c *Linear) maxCurvature() float64 {
	if c.Loss == nil {
		return 0.5
	}
	return c.Loss.maxCurvature()
}

// Curvature bounds the Hessian's eigenvalues over all x.
func (c *Linear) Curvature() (lo, hi float64) {
	return slices.Min(c.L2), slices.Max(c.L2) + c.maxCurvature()*dense.LargestGramEigenvalue(c.Rows.Matrix())
}
