package consensus

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/algorithms/internal/metric"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/kernel"
)

// linkPenalty is that of one link of auto-admm:
//
//	P = eᵗ(G + Gⱼ)/2, or eᵗG while Gⱼ is unknown
//
// G and Gⱼ are the two ends' curvatures, which take out the conditioning of the data. The ends
// vote on t, which stands in for the graph's spectrum.
type linkPenalty struct {
	recipe recipe
	scale  float64       // eᵗ
	shape  metric.Matrix // P/eᵗ

	factor   metric.Cholesky // of shape, if factored
	factored bool
}

// recipe names all that a penalty is made of, so that the other end can make it too.
type recipe struct {
	own, other curvatureTag
	t          float64
}

// mirrored is the same penalty as the other end would name it.
func (r recipe) mirrored() recipe { return recipe{own: r.other, other: r.own, t: r.t} }

// sameShape reports whether two penalties of one link differ at most in t.
func (r recipe) sameShape(s recipe) bool { return r.own == s.own && r.other == s.other }

func newLinkPenalty(size int) linkPenalty {
	return linkPenalty{shape: make(metric.Matrix, size), factor: make(metric.Cholesky, size)}
}

// form makes the penalty of a recipe from the two matrices that it names.
func (p *linkPenalty) form(r recipe, own, other metric.Matrix) {
	p.recipe, p.factored = r, false
	p.rescale(r.t)
	floats.ScaleTo(p.shape, 0.5, own)
	if !r.other.known() {
		other = own
	}
	kernel.AddScaled(p.shape, 0.5, other)
}

func (p *linkPenalty) rescale(t float64) { p.recipe.t, p.scale = t, math.Exp(t) }

// cholesky returns the factor of the shape. Most shapes are replaced before a vote or a codec asks for it.
func (p *linkPenalty) cholesky() metric.Cholesky {
	if !p.factored {
		p.factor.Factorize(p.shape) // a mean of positive definite matrices is one
		p.factored = true
	}
	return p.factor
}

func (p *linkPenalty) times(dst, x []float64) { p.shape.Times(dst, p.scale, x) }

// penalizedProx is a cost's prox for a weight that is a matrix or, more cheaply, a multiple of the identity.
type penalizedProx struct {
	problem.Prox
	weight metric.Matrix

	cost   problem.Cost
	matrix cost.MatrixProx // nil for a multiple of the identity
	square []float64
}

func newPenalizedProx(f problem.Cost, dim, size int) *penalizedProx {
	p := &penalizedProx{cost: f, weight: make(metric.Matrix, size)}
	if size == metric.Size(dim) {
		p.matrix = cost.NewMatrixProx(f, dim)
		p.square = make([]float64, dim*dim)
		p.Prox = p.matrix
	}
	return p
}

// factorize follows a change of the weight.
func (p *penalizedProx) factorize() {
	if p.matrix == nil {
		p.Prox = p.cost.Prox(p.weight[0])
		return
	}
	p.weight.Square(p.square)
	p.matrix.SetWeight(p.square)
}
