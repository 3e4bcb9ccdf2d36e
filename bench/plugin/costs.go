package plugin

import (
	"errors"
	"math"

	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/formula"
)

// maxProxes bounds the factorisations that are kept for a method whose weight varies.
const maxProxes = 4

var (
	errNoAgent = errors.New("it asked about a cost while it served no agent")
	errHubCost = errors.New("it asked about the cost of the hub, which has none")
)

// costs answers a plug-in's questions about one agent's cost.
type costs struct {
	problem  *problem.Consensus
	agent    int
	recipe   recipe       // nil unless the problem is the same plug-in's
	cost     problem.Cost // nil for a hub
	dim      int
	proxes   map[float64]problem.Prox // by weight
	solution []float64                // the last prox, from which the next search starts
}

func (c *costs) answer(kind int, question []byte, answer *encoder) error {
	if kind == askRows {
		features, rows := c.problem.Share(c.agent)
		answer.integer(features)
		answer.vector(rows)
		return nil
	}
	if c.cost == nil {
		return errHubCost
	}
	d := decoder{rest: question}
	var x []float64
	var w float64
	if kind != askCurvature && kind != askFormula {
		x = d.point(nil, c.dim, "the vector of a question")
	}
	if kind == askProx || kind == askShrink {
		w = d.real()
		if !(w > 0 && w < math.Inf(1)) {
			d.failf("the weight w must be above 0 and finite, and is %g", w)
		}
	}
	if err := d.finish(); err != nil {
		return err
	}
	switch kind {
	case askGradient:
		gradient := make([]float64, c.dim)
		c.cost.Gradient(gradient, x)
		answer.vector(gradient)
	case askProx:
		answer.vector(c.prox(x, w))
	case askValue:
		answer.real(c.cost.Value(x))
	case askShrink:
		c.cost.Shrink(x, w)
		answer.vector(x)
	case askCurvature:
		lo, hi := c.cost.Curvature()
		answer.real(lo)
		answer.real(hi)
	case askFormula:
		c.formula(answer)
	}
	return nil
}

func (c *costs) prox(v []float64, w float64) []float64 {
	if c.solution == nil {
		c.solution, c.proxes = make([]float64, c.dim), map[float64]problem.Prox{}
	}
	if c.proxes[w] == nil {
		if len(c.proxes) == maxProxes {
			clear(c.proxes)
		}
		c.proxes[w] = c.cost.Prox(w)
	}
	c.proxes[w].Solve(c.solution, v)
	return c.solution
}

func (c *costs) formula(answer *encoder) {
	if c.recipe != nil {
		answer.integer(ownProblem)
		c.recipe(answer, c.agent)
		return
	}
	var f formula.Smooth
	if known, ok := c.cost.(formula.Cost); ok {
		f = known.Formula()
	}
	answer.integer(int(f.Loss))
	answer.real(f.Delta)
	answer.vector(f.L2)
	answer.vector(f.Centre)
	answer.vector(f.Rows)
}
