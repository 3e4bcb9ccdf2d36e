package constrained

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/block"
)

// entropicStep minimises gᵀy + weight·Σ(yₖ log(yₖ/xₖ) − yₖ + xₖ) on a block's simplex:
//
//	yₖ = xₖ·exp(−gₖ/weight), scaled down if their sum is over the capacity
//
// It keeps the logarithms, since an entry that had underflowed to zero could never grow again.
type entropicStep struct {
	weight, logCapacity float64
	l1, logs            []float64
}

func newEntropicStep(b *block.Block, weight float64) *entropicStep {
	logs := b.Start()
	for k, x := range logs {
		logs[k] = math.Log(x)
	}
	return &entropicStep{weight, math.Log(b.Capacity()), b.L1, logs}
}

func (e *entropicStep) descend(x, gradient []float64) {
	floats.Add(gradient, e.l1) // which is linear where x ≥ 0
	floats.AddScaled(e.logs, -1/e.weight, gradient)
	floats.AddConst(min(e.logCapacity-floats.LogSumExp(e.logs), 0), e.logs)
	for k, log := range e.logs {
		x[k] = math.Exp(log)
	}
}

// entropicCurvature is the least weight at which the relative entropy outweighs ½‖y − x‖²_M on a simplex,
// where M = H + CᵀC + ρAᵀA. By Pinsker's inequality that is the capacity times M's largest entry.
func entropicCurvature(b *block.Block, rho float64) float64 {
	var largest float64
	for k := range b.Dim() {
		entry := b.H[k][k]
		for _, row := range b.A {
			entry += rho * row[k] * row[k]
		}
		for _, row := range b.C {
			entry += row[k] * row[k]
		}
		largest = max(largest, entry)
	}
	return b.Capacity() * largest
}
