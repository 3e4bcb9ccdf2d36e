package constrained

import (
	"cmp"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/block"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
	"github.com/admmsim/admmsim/algorithms/problem"
)

// hublessEntry completes the entry of a method for min Σfᵢ(xᵢ) subject to ΣAᵢxᵢ = b
// that runs on the graph, each agent with its own copy of the multiplier.
func hublessEntry(e method.Entry) method.Entry {
	e.Class = problem.ClassCoupled
	e.Problem = cmp.Or(e.Problem, "dispatch")
	e.Needs = separableOnly
	e.Schedulers = []method.Scheduler{method.Sync, method.Color, method.Async}
	e.OnLoss = cmp.Or(e.OnLoss, neighbor.WavesOnLoss)
	e.Exact = true
	e.Penalty = "rho"
	return e
}

// hublessBlock is a block with an equal share of b, and its own copy of λ.
type hublessBlock struct {
	ownBlock
	share, lambda []float64
}

func newHublessBlock(b *block.Block, share []float64, term proximalTerm, penalty float64) hublessBlock {
	return hublessBlock{newOwnBlock(b, term, penalty), share, make([]float64, len(share))}
}

// equalShare is b/n.
func equalShare(p *problem.Coupled) []float64 {
	return floats.ScaleTo(make([]float64, len(p.B)), 1/float64(len(p.Blocks)), p.B)
}

// excess sets dst to Aᵢxᵢ − b/n − less.
func (s *hublessBlock) excess(dst, less []float64) {
	for k := range dst {
		dst[k] = s.image[k] - s.share[k] - less[k]
	}
}
