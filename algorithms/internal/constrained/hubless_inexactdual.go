package constrained

import (
	"github.com/admmsim/admmsim/algorithms/internal/block"
	"github.com/admmsim/admmsim/algorithms/internal/method"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
)

var inexactDualADMMEntry = hublessEntry(method.Entry{
	Name: "inexact-dual-consensus-admm", Help: "dual consensus ADMM with a projected gradient step", Credit: "Chang, Hong and Wang (2015)",
	New: func() method.Method {
		return &inexactDualADMM{dualConsensusADMM: dualConsensusADMM{WaveRule: neighbor.WaveRule{OnLoss: neighbor.Wave}}}
	},
	Problem: "qp", // on dispatch's scalar blocks a gradient step is an exact solve
})

type inexactDualADMM struct {
	dualConsensusADMM
	Step float64 `param:"step" is:"positive" auto:"just under 1" help:"each block's step, as a multiple of 1 over its subproblem's largest curvature"`
}

func (m *inexactDualADMM) Plan(s method.Setting) (method.Plan, error) {
	method.Derive(&m.Step, func() float64 { return 1 / margin })
	warnUnlessBelow(s, "step", m.Step, 1)
	return m.plan(s, func(b *block.Block, penalty float64) proximalTerm {
		return proximalTerm{weight: curvatureBound(b, penalty) / m.Step, linearizes: everyTerm}
	})
}
