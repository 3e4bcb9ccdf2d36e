package cost

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/solver"
)

// linearFit is a [Linear] cost's loss, as a [solver.Fit].
type linearFit struct {
	*Linear
	// pin weighs a penalty on the square of the sum of the classes' intercepts. The loss
	// ignores that sum, so the penalty only picks the optimum in which it is zero.
	pin float64
}

func (f linearFit) Derivatives(gradient, bends, x []float64) (termSize float64) {
	clear(gradient)
	f.addPin(gradient, x)
	return f.addLossGradient(gradient, bends, x)
}

func (f linearFit) AddNormal(dst, bends, x []float64) {
	f.addPin(dst, x)
	f.addLossHessian(dst, bends, x)
}

func (f linearFit) addPin(dst, x []float64) {
	var sum float64
	for k := f.Rows.Dim - 1; k < len(x); k += f.Rows.Dim {
		sum += x[k]
	}
	for k := f.Rows.Dim - 1; k < len(x); k += f.Rows.Dim {
		dst[k] += f.pin * sum
	}
}

func (f linearFit) Work() float64 { return 2 * float64(f.Outputs*len(f.Rows.Cells)) }

// A budget is what a preconditioner may take.
type budget struct {
	room     int     // in numbers
	lifetime float64 // in multiples of the work of making it
}

// Every agent has one, and its Hessian soon settles. The central solver's changes with every step.
var agentBudget, centralBudget = budget{100_000, 8}, budget{20_000_000, 0.5}

// newton returns a solver for the cost plus w/2‖x‖².
func (f linearFit) newton(w float64, may budget) *solver.NewtonCG {
	ridge := slices.Clone(f.L2)
	floats.AddConst(w, ridge)
	var blocks solver.Preconditioner
	if f.dim()*f.Rows.Dim <= may.room && f.Rows.Len() > 0 {
		blocks = newOutputBlocks(f, ridge, may.lifetime)
	}
	norms := slices.Repeat(dense.ColumnNorms(f.Rows), f.Outputs)
	return solver.NewRoughNewtonCG(f, f.Outputs*f.Rows.Len(), norms, f.maxCurvature()/float64(f.Outputs), slices.Repeat(ridge, f.Outputs), blocks)
}

// Prox prepares the prox for a weight w > 0. It is exact to rounding.
func (c *Linear) Prox(w float64) Prox { return linearFit{Linear: c}.newton(w, agentBudget) }

// Minimum finds the optimum of a cost with a ridge on every feature, but perhaps for a last one that is
// the intercept. Then every class must have a row.
func (c *Linear) Minimum() (Optimum, error) {
	f, best := linearFit{Linear: c}, Optimum{X: make([]float64, c.dim())}
	if last := c.Rows.Dim - 1; c.Loss == nil && c.L2[last] == 0 {
		f.pin = float64(c.Rows.Len()) / float64(c.Outputs*c.Outputs)
		flat := make([]float64, c.dim())
		for k := last; k < len(flat); k += c.Rows.Dim {
			flat[k] = 1 / math.Sqrt(float64(c.Outputs))
		}
		best.Flat = [][]float64{flat}
	}
	if !f.newton(0, centralBudget).Minimize(best.X, make([]float64, c.dim())) {
		return Optimum{}, ErrNoOptimum
	}
	return best, nil
}

// outputBlocks stands in for the inverse of a [Linear] cost's Hessian, with the inverses of
// its diagonal blocks, one for each output. Many rows are thinned to a sample.
type outputBlocks struct {
	linearFit
	lifetime float64
	ridge    []float64
	inverses []*dense.Inverse
	sample   dense.Rows // the rows themselves, if they are few
	squares  []float64  // of the rows' lengths
	weights  []float64  // of the rows
	sampled  []float64  // and of the sample

	mean, part []float64 // scratch
}

// rowsPerFeature is the size of the sample.
const rowsPerFeature = 8

func newOutputBlocks(f linearFit, ridge []float64, lifetime float64) *outputBlocks {
	b := &outputBlocks{
		linearFit: f, lifetime: lifetime, ridge: slices.Clone(ridge), sample: f.Rows, weights: make([]float64, f.Rows.Len()),
		mean: make([]float64, len(ridge)), part: make([]float64, len(ridge)),
	}
	b.ridge[len(ridge)-1] = cmp.Or(ridge[len(ridge)-1], slices.Max(ridge)) // an intercept has none
	if most := rowsPerFeature * f.Rows.Dim; f.Rows.Len() > most {
		b.sample, b.sampled = dense.NewRows(most, f.Rows.Dim), make([]float64, most)
		for a := range f.Rows.All() {
			b.squares = append(b.squares, dense.Dot(a, a))
		}
	}
	for range f.Outputs {
		b.inverses = append(b.inverses, dense.NewInverse(b.sample.Matrix(), b.ridge, false))
	}
	return b
}

func (b *outputBlocks) Set(bends []float64) {
	for k, inverse := range b.inverses {
		for j := range b.weights {
			b.weights[j] = bends[j*b.Outputs+k]
			if b.Loss == nil {
				b.weights[j] *= 1 - b.weights[j]
			}
		}
		inverse.Set(b.thin())
	}
}

// thin fills the sample, and returns its weights. A row's chance to be in it is
// in proportion to its part in the block's trace, and the draws are evenly spaced.
func (b *outputBlocks) thin() []float64 {
	if b.sampled == nil {
		return b.weights
	}
	spacing := dense.Dot(b.weights, b.squares) / float64(len(b.sampled))
	for range 8 { // no chance is over 1, which leaves more room for the others
		var expected float64
		for j, weight := range b.weights {
			expected += min(weight*b.squares[j]/spacing, 1)
		}
		spacing *= expected / float64(len(b.sampled))
	}
	clear(b.sampled)
	count, due := 0, 0.5
	for j, weight := range b.weights {
		chance := min(weight*b.squares[j]/spacing, 1)
		if due += chance; due >= 1 && count < len(b.sampled) {
			copy(b.sample.Row(count), b.Rows.Row(j))
			b.sampled[count] = weight / chance
			count, due = count+1, due-1
		}
	}
	return b.sampled
}

// Apply leaves the classes' mean to the ridge alone, since the loss does not change if all move alike.
func (b *outputBlocks) Apply(dst, x []float64) {
	if b.Loss != nil {
		b.inverses[0].Apply(dst, x)
		return
	}
	width := b.Rows.Dim
	b.setMean(b.mean, x)
	for k, inverse := range b.inverses {
		inverse.Apply(dst[k*width:][:width], floats.SubTo(b.part, x[k*width:][:width], b.mean))
	}
	b.mean[width-1] *= b.ridge[width-1] / (b.ridge[width-1] + b.pin*float64(b.Outputs))
	floats.Div(b.mean, b.ridge)
	b.setMean(b.part, dst)
	floats.Sub(b.mean, b.part)
	for k := range b.Outputs {
		floats.Add(dst[k*width:][:width], b.mean)
	}
}

func (b *outputBlocks) setMean(mean, x []float64) {
	clear(mean)
	for k := range b.Outputs {
		dense.AddScaled(mean, 1/float64(b.Outputs), x[k*len(mean):])
	}
}

func (b *outputBlocks) Lifetime() float64 {
	_, set := b.inverses[0].Work()
	return b.lifetime * float64(b.Outputs) * set
}
