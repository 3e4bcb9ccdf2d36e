package problem

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/block"
	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// coupledGauge measures ‖x − x*‖/‖x*‖ over all the blocks. Where x* is one of
// many it measures the residual of the optimality conditions at the central
// multiplier, which in a convex problem is zero at every optimum and nowhere else.
// A problem that is not convex has a multiplier for each stationary point, and its last block tells which.
type coupledGauge struct {
	*Coupled
	best         saddle
	measured     []int
	xSize, uSize float64 // of x*, and of the terms ‖Aᵢ‖xᵢ*; at least leastSize of their scales, and 1 where that is 0
	scale        float64 // of the data

	residual, image, moved, gradient []float64
	projections                      []func(x, gradient []float64) // a proximal gradient step, for each block with inequalities
}

func newCoupledGauge(c *Coupled, best saddle, measured []int) *coupledGauge {
	size := len(c.B) + len(c.D)
	g := &coupledGauge{
		Coupled: c, best: best,
		residual: make([]float64, size), image: make([]float64, size),
		moved: make([]float64, len(c.names)), gradient: make([]float64, len(c.names)),
		projections: make([]func(x, gradient []float64), len(c.Blocks)),
	}
	// Where the model gives no scale, it is the step that the blocks would take from x* if the constraint had no price.
	g.measured, g.xSize = dense.Indices(len(c.Blocks)), 1
	price, _ := g.residuals(best.x)
	clear(price)
	g.scale = cmp.Or(c.scale, g.stationarity(best.x, g.residual))

	var xSize, uSize float64
	leastGain := math.Inf(1)
	for i, x := range best.x {
		norm := floats.Norm(x, 2)
		xSize = math.Hypot(xSize, norm)
		uSize = math.Hypot(uSize, math.Sqrt(c.Blocks[i].Gain())*norm)
		leastGain = min(leastGain, c.Blocks[i].Gain())
		if b := &c.Blocks[i]; len(b.G) > 0 && !best.unique {
			g.projections[i] = b.Descent(block.Metric{Identity: g.stepWeight(b)})
		}
	}
	g.measured = measured
	g.xSize = cmp.Or(max(xSize, leastSize*g.scale), 1)
	g.uSize = cmp.Or(max(uSize, math.Sqrt(leastGain)*leastSize*g.scale), 1)
	return g
}

// residuals returns Σ Aᵢxᵢ − b and Σ Cᵢxᵢ − d, which g.residual holds end to end.
func (g *coupledGauge) residuals(x [][]float64) (constraint, joint []float64) {
	constraint, joint = g.residual[:len(g.B)], g.residual[len(g.B):]
	floats.ScaleTo(constraint, -1, g.B)
	floats.ScaleTo(joint, -1, g.D)
	for i := range g.Blocks {
		g.Blocks[i].Image(g.image, x[i])
		dense.AddScaled(g.residual, 1, g.image)
	}
	return constraint, joint
}

func (g *coupledGauge) Measure(estimates [][]float64) Measures {
	constraint, _ := g.residuals(estimates)
	violation := dense.Dot(constraint, constraint)
	for _, i := range g.measured {
		violation += g.Blocks[i].SquaredExcess(estimates[i])
	}
	violation = math.Sqrt(violation)
	m := Measures{Violation: violation, Disagreement: violation / g.uSize, Scale: g.scale / g.xSize}
	if !g.best.unique {
		g.setMultiplier(estimates)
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

// setMultiplier replaces the constraint's part of g.residual by λ. Where the problem is not convex the last
// block is smooth and its A is ±I, so the λ at which that block is stationary is −A times its gradient.
func (g *coupledGauge) setMultiplier(x [][]float64) {
	lambda := g.residual[:len(g.B)]
	if g.Convex() {
		copy(lambda, g.best.lambda)
		return
	}
	clear(lambda)
	last := &g.Blocks[len(g.Blocks)-1]
	gradient := g.gradient[:last.Dim()]
	last.Gradient(gradient, x[len(g.Blocks)-1], g.residual)
	for j, row := range last.A {
		lambda[j] = -dense.Dot(row, gradient)
	}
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
		b := &g.Blocks[i]
		moved, gradient := g.moved[:b.Dim()], g.gradient[:b.Dim()]
		b.Gradient(gradient, x[i], price)
		if project := g.projections[i]; project != nil {
			copy(moved, x[i])
			project(moved, gradient)
		} else {
			w := g.stepWeight(b)
			floats.AddScaledTo(moved, x[i], -1/w, gradient)
			b.Shrink(moved, w)
		}
		for k := range moved {
			d := (moved[k] - x[i][k]) / g.xSize
			sum += d * d
		}
	}
	return math.Sqrt(sum)
}

func (g *coupledGauge) stepWeight(b *block.Block) float64 {
	_, curvature := b.Curvature()
	return cmp.Or(curvature+g.Penalty*b.Gain(), 1)
}

func (g *coupledGauge) Solution(estimates [][]float64) []float64 {
	if g.copies != nil {
		return g.copies.Convert(estimates[0])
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
	sum := g.constant + dense.Dot(joint, joint)/2
	for i := range g.Blocks {
		sum += g.Blocks[i].Value(estimates[i])
	}
	return sum
}
