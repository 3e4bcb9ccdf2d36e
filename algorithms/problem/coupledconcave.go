package problem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/solver"
	"github.com/admmsim/admmsim/internal/capacity"
	"github.com/admmsim/admmsim/internal/floating"
)

// sparsePenalty chooses between the l1 penalty and two that spare large coefficients, and so are not convex:
// MCP (Zhang, 2010) and SCAD (Fan and Li, 2001). With p(x; λ, γ) as in those papers, a coefficient costs
// scale·p(x; l1/scale, gamma). Its slope at zero is l1, and it is flat from |x| = gamma·l1/scale on.
type sparsePenalty struct {
	Penalty string  `param:"penalty" is:"l1|mcp|scad" auto:"l1" help:"mcp and scad begin as l1 does and then level off; they are not convex"`
	Gamma   float64 `param:"gamma" is:"positive" auto:"3 for mcp, 3.7 for scad" help:"they are flat from |x| = gamma·l1/scale on"`
	Scale   float64 `param:"scale" is:"positive" auto:"the number of rows in two-block-lasso, 6 in sharing" help:"a coefficient costs scale·p(x; l1/scale, gamma), with p the textbook penalty"`
}

// bend turns the l1 terms of a solved problem into the chosen penalty. The last block's A must be ±I.
// The convex problem's optimum then only gives the errors their scale.
func (m *sparsePenalty) bend(c *Coupled, scale float64) (Problem, error) {
	m.Penalty = cmp.Or(m.Penalty, "l1")
	var knee, concavity float64
	switch m.Penalty {
	case "l1":
		if m.Gamma != 0 || m.Scale != 0 {
			return nil, errors.New("gamma and scale shape penalty=mcp and penalty=scad; choose one of those, or leave them out")
		}
		return c, nil
	case "mcp":
		m.Gamma, m.Scale = cmp.Or(m.Gamma, 3), cmp.Or(m.Scale, scale)
		concavity = m.Scale / m.Gamma
	case "scad":
		m.Gamma, m.Scale = cmp.Or(m.Gamma, 3.7), cmp.Or(m.Scale, scale)
		if m.Gamma <= 2 {
			return nil, fmt.Errorf("gamma=%g: scad is defined for a gamma above 2", m.Gamma)
		}
		knee, concavity = 1/m.Scale, m.Scale/(m.Gamma-1)
	}
	if err := cmp.Or(
		capacity.CheckMagnitude("gamma", m.Gamma), capacity.CheckMagnitude("1/gamma", 1/m.Gamma),
		capacity.CheckMagnitude("scale", m.Scale), capacity.CheckMagnitude("1/scale", 1/m.Scale),
	); err != nil {
		return nil, err
	}
	c.bend(knee, concavity)
	return c, nil
}

// checkBendable refuses a problem whose stationary points the gauge could not tell, or whose updates the blocks could not take.
func (c *Coupled) checkBendable() error {
	last := &c.Blocks[len(c.Blocks)-1]
	signed := func(sign float64) bool {
		return slices.EqualFunc(last.A, diagonal(slices.Repeat([]float64{sign}, len(c.B))), slices.Equal)
	}
	if !last.Smooth() || !signed(1) && !signed(-1) {
		return errors.New("the last block must be smooth, and its A the identity or minus that")
	}
	for i := range c.Blocks {
		b := &c.Blocks[i]
		if slices.Max(b.L1) > 0 && (len(b.G) > 0 || slices.ContainsFunc(slices.Concat(b.Lower, b.Upper), floating.Finite)) {
			return fmt.Errorf("block %d has an l1 term, and so can have no bounds or inequalities", i)
		}
	}
	return nil
}

func (c *Coupled) bend(knee, concavity float64) {
	for i := range c.Blocks {
		if b := &c.Blocks[i]; slices.Max(b.L1) > 0 {
			b.Concave = &solver.Concave{L1: b.L1, Knee: knee, Concavity: concavity}
			c.saddle.unique = false
		}
	}
}

// Convex is false if runs seek a stationary point, there being no optimum to measure them against.
func (c *Coupled) Convex() bool {
	for i := range c.Blocks {
		if c.Blocks[i].Concave != nil {
			return false
		}
	}
	return true
}
