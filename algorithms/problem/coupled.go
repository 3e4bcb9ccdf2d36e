package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Coupled is the convex problem
//
//	min Σ fᵢ(xᵢ) + ½‖Σ Cᵢxᵢ − d‖²  subject to  Σ Aᵢxᵢ = b
//
// where agent i owns the block xᵢ. It is read-only. Make one with [NewCoupled].
type Coupled struct {
	Blocks []Block
	B, D   []float64 // D is empty if the objective is separable
	// Penalty is the ρ at which ρAᵢᵀAᵢ matches a typical block's curvature.
	// Methods derive their defaults from it.
	Penalty float64

	names    []string
	constant float64 // of the objective
	copies   *units  // set if every block is a copy of one vector, the first being the answer
	saddle   saddle
}

// saddle is a central solution with its multiplier.
type saddle struct {
	x      [][]float64
	lambda []float64
	unique bool // no other x is optimal
}

// NewCoupled checks a problem, copies it, and solves it centrally. d may be nil.
func NewCoupled(blocks []Block, b, d []float64) (*Coupled, error) {
	c, err := assemble(blocks, b, d)
	if err != nil {
		return nil, err
	}
	if c.saddle, err = c.solve(); err != nil {
		return nil, err
	}
	return c, nil
}

// assemble is NewCoupled for a caller that has its own way to the optimum.
func assemble(blocks []Block, b, d []float64) (*Coupled, error) {
	if len(blocks) == 0 || len(b) == 0 {
		return nil, errors.New("a coupled problem needs at least one block and one constraint")
	}
	if !allFinite(b) || !allFinite(d) {
		return nil, errors.New("b and d must be finite")
	}
	c := &Coupled{Blocks: slices.Clone(blocks), B: slices.Clone(b), D: slices.Clone(d)}
	var logs, curved float64
	for i := range c.Blocks {
		block := &c.Blocks[i]
		if err := block.prepare(len(b), len(d)); err != nil {
			return nil, fmt.Errorf("block %d: %w", i, err)
		}
		for k := range block.Dim() {
			c.names = append(c.names, fmt.Sprintf("x%d[%d]", i, k))
		}
		if cost, gram := typical(block.costSpectrum), typical(block.gramSpectrum); cost > 0 && gram > 0 {
			logs, curved = logs+math.Log(cost/gram), curved+1
		}
	}
	c.Penalty = math.Exp(logs / max(curved, 1))
	return c, nil
}

// typical is the geometric mean of the least positive and the largest of rising eigenvalues, or 0.
func typical(spectrum []float64) float64 {
	for _, value := range spectrum {
		if value > 0 {
			return math.Sqrt(value) * math.Sqrt(spectrum[len(spectrum)-1])
		}
	}
	return 0
}

// Variables names the unknowns, block after block.
func (c *Coupled) Variables() []string { return slices.Clone(c.names) }

// Gauge implements [Problem]. The constraints need every block, so the agents
// that remain have no optimum of their own.
func (c *Coupled) Gauge(gone []bool, ownOptimum bool) (Gauge, error) {
	if c.saddle.x == nil {
		return nil, errors.New("this Coupled has no optimum; make it with NewCoupled or a Model")
	}
	measured, err := measuredBlocks(len(c.Blocks), gone, ownOptimum)
	if err != nil {
		return nil, err
	}
	return newCoupledGauge(c, c.saddle, measured), nil
}

func measuredBlocks(n int, gone []bool, ownOptimum bool) ([]int, error) {
	switch {
	case gone != nil && len(gone) != n:
		return nil, fmt.Errorf("gone has %d entries for %d blocks", len(gone), n)
	case gone != nil && !slices.Contains(gone, false):
		return nil, errors.New("no block remains to be measured")
	case ownOptimum && slices.Contains(gone, true):
		return nil, errors.New("the constraints need every block, so those that remain have no optimum of their own")
	}
	return remaining(indices(n), gone), nil
}

// coupledGauge measures ‖x − x*‖/‖x*‖ over all the blocks. Where x* is one of
// many it measures the residual of the optimality conditions at the central
// multiplier, which in a convex problem is zero at every optimum and nowhere else.
type coupledGauge struct {
	*Coupled
	best         saddle
	measured     []int
	xSize, uSize float64 // of x*, and of the terms ‖Aᵢ‖xᵢ*; 1 where that is 0

	residual, image, moved []float64
}

func newCoupledGauge(c *Coupled, best saddle, measured []int) *coupledGauge {
	size := len(c.B) + len(c.D)
	g := &coupledGauge{
		Coupled: c, best: best, measured: measured,
		residual: make([]float64, size), image: make([]float64, size), moved: make([]float64, len(c.names)),
	}
	for i, x := range best.x {
		norm := floats.Norm(x, 2)
		g.xSize, g.uSize = math.Hypot(g.xSize, norm), math.Hypot(g.uSize, math.Sqrt(c.Blocks[i].Gain())*norm)
	}
	g.xSize, g.uSize = cmp.Or(g.xSize, 1), cmp.Or(g.uSize, 1)
	return g
}

// residuals returns Σ Aᵢxᵢ − b and Σ Cᵢxᵢ − d, which g.residual holds end to end.
func (g *coupledGauge) residuals(x [][]float64) (constraint, joint []float64) {
	constraint, joint = g.residual[:len(g.B)], g.residual[len(g.B):]
	floats.ScaleTo(constraint, -1, g.B)
	floats.ScaleTo(joint, -1, g.D)
	for i := range g.Blocks {
		g.Blocks[i].Image(g.image, x[i])
		addScaled(g.residual, 1, g.image)
	}
	return constraint, joint
}

func (g *coupledGauge) Measure(estimates [][]float64) Measures {
	constraint, _ := g.residuals(estimates)
	violation := math.Sqrt(dot(constraint, constraint))
	m := Measures{Violation: violation, Disagreement: violation / g.uSize}
	if !g.best.unique {
		copy(constraint, g.best.lambda)
		m.Error = math.Hypot(g.stationarity(estimates, g.residual), m.Disagreement)
		return m
	}
	for _, i := range g.measured {
		for k, best := range g.best.x[i] {
			d := (estimates[i][k] - best) / g.xSize
			m.Error += d * d
		}
	}
	m.Error = math.Sqrt(m.Error)
	return m
}

// AgentError is NaN where the optimum is one of many.
func (g *coupledGauge) AgentError(agent int, estimate []float64) float64 {
	if !g.best.unique {
		return math.NaN()
	}
	return math.Sqrt(float64(len(g.measured))) * floats.Distance(estimate, g.best.x[agent], 2) / g.xSize
}

// stationarity is how far a proximal gradient step on the Lagrangian moves x, relative to x*.
func (g *coupledGauge) stationarity(x [][]float64, price []float64) float64 {
	var sum float64
	for _, i := range g.measured {
		block := &g.Blocks[i]
		_, curvature := block.Curvature()
		moved, w := g.moved[:block.Dim()], cmp.Or(curvature+g.Penalty*block.Gain(), 1)
		block.Gradient(moved, x[i], price)
		floats.AddScaledTo(moved, x[i], -1/w, moved)
		block.Shrink(moved, w)
		for k := range moved {
			d := (moved[k] - x[i][k]) / g.xSize
			sum += d * d
		}
	}
	return math.Sqrt(sum)
}

func (g *coupledGauge) Solution(estimates [][]float64) []float64 {
	if g.copies != nil {
		return g.copies.convert(estimates[0])
	}
	return slices.Concat(estimates...)
}

func (g *coupledGauge) Optimum() []float64 {
	if !g.best.unique {
		return nil
	}
	return g.Solution(g.best.x)
}

func (g *coupledGauge) InUnits(_ int, estimate []float64) []float64 {
	return g.Solution([][]float64{estimate})
}

func (g *coupledGauge) Objective(estimates [][]float64) float64 {
	if g.copies != nil {
		estimates = slices.Repeat(estimates[:1], len(estimates))
	}
	_, joint := g.residuals(estimates)
	sum := g.constant + dot(joint, joint)/2
	for i := range g.Blocks {
		sum += g.Blocks[i].value(estimates[i])
	}
	return sum
}
