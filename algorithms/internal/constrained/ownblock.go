package constrained

import (
	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/block"
)

// ownBlock is an agent's block with its estimate.
type ownBlock struct {
	block              *block.Block
	descend            func(x, gradient []float64) // nil for a gradient step
	x, gradient, image []float64
}

func newOwnBlock(b *block.Block, term proximalTerm, penalty float64) ownBlock {
	o := ownBlock{block: b, x: b.Start(), gradient: make([]float64, b.Dim()), image: make([]float64, len(b.A)+len(b.C))}
	switch {
	case term.entropic:
		o.descend = newEntropicStep(b, term.weight).descend
	case term.linearizes != everyTerm || len(b.G) > 0: // projecting onto a polyhedron takes a solver too
		o.descend = b.Descent(term.metric(penalty))
	}
	b.Image(o.image, o.x)
	return o
}

// move solves the subproblem that has o.gradient at x. The weight is that of a gradient step.
func (o *ownBlock) move(weight float64) {
	if o.descend != nil {
		o.descend(o.x, o.gradient)
	} else {
		floats.AddScaled(o.x, -1/weight, o.gradient)
		o.block.Shrink(o.x, weight)
	}
	o.block.Image(o.image, o.x)
}

func (o *ownBlock) Estimate() []float64 { return o.x }
