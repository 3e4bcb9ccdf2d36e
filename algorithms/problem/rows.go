package problem

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/floats"
)

// rows is a block of data. Each row is dim features a, then a target b.
type rows struct {
	dim   int
	cells []float64
}

func newRows(count, dim int) rows { return rows{dim, make([]float64, count*(dim+1))} }

func (r rows) len() int { return len(r.cells) / (r.dim + 1) }

// row returns row j, target included.
func (r rows) row(j int) []float64 { return r.slice(j, j+1).cells }

func (r rows) slice(from, to int) rows { return rows{r.dim, r.cells[from*(r.dim+1) : to*(r.dim+1)]} }

// all yields each row's features and target.
func (r rows) all() iter.Seq2[[]float64, float64] {
	return func(yield func([]float64, float64) bool) {
		for rest := r.cells; len(rest) > 0 && yield(rest[:r.dim], rest[r.dim]); {
			rest = rest[r.dim+1:]
		}
	}
}

// objective is what the costs of one problem have in common.
type objective struct {
	loss    loss
	penalty *penalty
}

func (o *objective) quadratic() bool { return o.loss == squaredLoss{} }

// rowCost is Σ loss(aᵀx, b) over some rows, plus a penalty.
type rowCost struct {
	*objective
	rows rows
}

func (c *rowCost) Value(x []float64) float64 {
	sum := c.penalty.value(x)
	for a, b := range c.rows.all() {
		sum += c.loss.value(dot(a, x), b)
	}
	return sum
}

func (c *rowCost) Gradient(dst, x []float64) {
	floats.MulTo(dst, c.penalty.l2, x)
	for a, b := range c.rows.all() {
		addScaled(dst, c.loss.slope(dot(a, x), b), a)
	}
}

func (c *rowCost) Shrink(x []float64, w float64) { c.penalty.shrink(x, w) }

func (c *rowCost) Curvature() (lo, hi float64) {
	dim := c.rows.dim
	h := make([]float64, dim*dim)
	least, most := c.loss.curvatures()
	c.weightedGram(h, func([]float64, float64) float64 { return most })
	spectrum := eigenvalues(h, dim)
	if least != most {
		c.weightedGram(h, func([]float64, float64) float64 { return least })
		return eigenvalues(h, dim)[0], spectrum[dim-1]
	}
	return spectrum[0], spectrum[dim-1]
}

func (c *rowCost) Prox(w float64) Prox {
	if !c.quadratic() {
		return newNewton(c, c.penalty, w, c.gradientSize())
	}
	// The cost is ½xᵀHx + gᵀx with H = AᵀA + diag(l2) and g = −Aᵀb.
	dim := c.rows.dim
	cells := make([]float64, dim*dim+dim)
	h, g := cells[:dim*dim], cells[dim*dim:]
	c.weightedGram(h, func([]float64, float64) float64 { return 1 })
	addToDiagonal(h, dim, w)
	for a, b := range c.rows.all() {
		addScaled(g, -b, a)
	}
	if !c.penalty.smooth() {
		return &activeSetProx{newActiveSet(h, c.penalty), g, make([]float64, dim)}
	}
	invert(h, dim, w)
	return &inverseProx{cells}
}

func (c *rowCost) hessian(dst, x []float64) {
	c.weightedGram(dst, func(a []float64, b float64) float64 { return c.loss.curvature(dot(a, x), b) })
}

// weightedGram sets dst to Σ weight·aaᵀ + diag(l2).
func (c *rowCost) weightedGram(dst []float64, weight func(a []float64, b float64) float64) {
	dim := c.rows.dim
	clear(dst)
	for a, b := range c.rows.all() {
		if w := weight(a, b); w != 0 {
			for k, ak := range a {
				addScaled(dst[k*dim:k*dim+k+1], w*ak, a[:k+1])
			}
		}
	}
	for k := range dim {
		dst[k*dim+k] += c.penalty.l2[k]
		for l := range k {
			dst[l*dim+k] = dst[k*dim+l]
		}
	}
}

// gradientSize is the size of the terms that each entry of the gradient sums, which sets its rounding error.
func (c *rowCost) gradientSize() []float64 {
	size := make([]float64, c.rows.dim)
	for a, b := range c.rows.all() {
		slope := c.loss.slope(0, b)
		for k, ak := range a {
			size[k] += math.Abs(slope * ak)
		}
	}
	return size
}

// inverseProx is the prox of ½xᵀHx + gᵀx: x = −(H + wI)⁻¹(g + v).
// It is the simulator's hot path, so all that it reads is one slice: the inverse, then g.
type inverseProx struct{ cells []float64 }

func (p *inverseProx) Solve(x, v []float64) {
	dim := len(x)
	inverse, g := p.cells[:dim*dim], p.cells[dim*dim:][:dim]
	v = v[:dim]
	// The inverse is symmetric, so its rows serve as columns. Taking
	// four at a time keeps their weights in registers and quarters the stores.
	clear(x)
	k := 0
	for ; k+4 <= dim; k += 4 {
		s0, s1, s2, s3 := g[k]+v[k], g[k+1]+v[k+1], g[k+2]+v[k+2], g[k+3]+v[k+3]
		c0, c1, c2, c3 := inverse[k*dim:][:dim], inverse[(k+1)*dim:][:dim], inverse[(k+2)*dim:][:dim], inverse[(k+3)*dim:][:dim]
		for l := range x {
			x[l] -= (s0*c0[l] + s1*c1[l]) + (s2*c2[l] + s3*c3[l])
		}
	}
	for ; k < dim; k++ {
		s := g[k] + v[k]
		for l, c := range inverse[k*dim:][:dim] {
			x[l] -= s * c
		}
	}
}

// activeSetProx is the prox of ½xᵀHx + gᵀx with an l1 penalty or a box.
type activeSetProx struct {
	solver    *activeSet
	g, linear []float64
}

func (p *activeSetProx) Solve(x, v []float64) {
	floats.AddTo(p.linear, p.g, v)
	p.solver.solve(x, p.linear)
}
