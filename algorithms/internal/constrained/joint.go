package constrained

import (
	"gonum.org/v1/gonum/mat"

	"github.com/admmsim/admmsim/algorithms/internal/block"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/problem"
)

// sideBySide joins one matrix of each block. It is nil if they have no rows.
func sideBySide(blocks []block.Block, of func(block.Block) [][]float64) *mat.Dense {
	var cells []float64
	rows := len(of(blocks[0]))
	if rows == 0 {
		return nil
	}
	for j := range rows {
		for _, b := range blocks {
			cells = append(cells, of(b)[j]...)
		}
	}
	return mat.NewDense(rows, len(cells)/rows, cells)
}

func constraintRows(b block.Block) [][]float64 { return b.A }

func jointRows(b block.Block) [][]float64 { return b.C }

// gainAndRank returns ‖m‖² and the rank.
func gainAndRank(m *mat.Dense) (gain float64, rank int) {
	var svd mat.SVD
	if m == nil || !svd.Factorize(m, mat.SVDNone) {
		return 0, 0
	}
	largest := svd.Values(nil)[0]
	return largest * largest, svd.Rank(1e-12)
}

// jointLipschitz is the Lipschitz constant of the coupled term's gradient.
func jointLipschitz(p *problem.Coupled) float64 {
	gain, _ := gainAndRank(sideBySide(p.Blocks, jointRows))
	return gain
}

// smoothLast returns the problem of a method whose theory needs a smooth last block.
func (m *penaltyParam) smoothLast(s method.Setting) *problem.Coupled {
	p := coupled(s)
	last := p.Blocks[len(p.Blocks)-1:]
	_, rank := gainAndRank(sideBySide(last, constraintRows))
	_, whole := gainAndRank(sideBySide(p.Blocks, constraintRows))
	warnUnless(s, last[0].Smooth() && rank == whole && rank == last[0].Dim(),
		"the last block should be smooth and unbounded, and its matrix should have full column rank and span the others'")
	return m.prepare(s, blockCount(s))
}
