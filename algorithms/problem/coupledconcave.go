package problem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/solver"
	"github.com/admmsim/admmsim/internal/capacity"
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
	for i := range c.Blocks {
		if b := &c.Blocks[i]; slices.Max(b.L1) > 0 {
			b.Concave = &solver.Concave{L1: b.L1, Knee: knee, Concavity: concavity}
			c.saddle.unique = false
		}
	}
	return c, nil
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
