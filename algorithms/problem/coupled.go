package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/block"
	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// Coupled is the problem
//
//	min Σ fᵢ(xᵢ) + ½‖Σ Cᵢxᵢ − d‖²  subject to  Σ Aᵢxᵢ = b
//
// where agent i owns the block xᵢ. It is convex unless [Coupled.Convex] says otherwise, and read-only.
// Make one with [NewCoupled].
type Coupled struct {
	Blocks []block.Block // each a [Block] with every field filled in, ready for the built-in methods
	B, D   []float64     // D is empty if the objective is separable
	// Penalty is the ρ at which ρAᵢᵀAᵢ matches a typical block's curvature.
	// Methods derive their defaults from it.
	Penalty float64

	names    []string
	constant float64 // of the objective
	scale    float64 // of the data, if the model knows it
	copies   *units  // set if every block is a copy of one vector, the first being the answer
	saddle   saddle
}

// Block is one agent's part of a [Coupled] problem. Its cost is
//
//	f(x) = ½xᵀHx + Linearᵀx + Σ L1ₖ|xₖ|  on  Lower ≤ x ≤ Upper and Gx ≤ Limit
//
// Matrices are given row by row. Only A is required: a field left nil is zero, or no bound.
//
//	H            [][]float64 // symmetric and positive semidefinite
//	Linear, L1   []float64
//	Lower, Upper []float64
//	A            [][]float64 // a row for each constraint
//	C            [][]float64 // a row for each entry of d
//	G            [][]float64 // a row for each local inequality
//	Limit        []float64
type Block = block.Terms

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
	if !dense.AllFinite(b) || !dense.AllFinite(d) {
		return nil, errors.New("b and d must be finite")
	}
	c := &Coupled{B: slices.Clone(b), D: slices.Clone(d)}
	var logs, curved float64
	for i, terms := range blocks {
		own, err := block.New(terms, len(b), len(d))
		if err != nil {
			return nil, fmt.Errorf("block %d: %w", i, err)
		}
		c.Blocks = append(c.Blocks, own)
		for k := range own.Dim() {
			c.names = append(c.names, fmt.Sprintf("x%d[%d]", i, k))
		}
		if cost, gram := own.TypicalCurvatures(); cost > 0 && gram > 0 {
			logs += math.Log(cost / gram)
			curved++
		}
	}
	c.Penalty = math.Exp(logs / max(curved, 1))
	return c, nil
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
	return remaining(dense.Indices(n), gone), nil
}
