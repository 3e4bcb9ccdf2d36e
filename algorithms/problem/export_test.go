package problem

import (
	"github.com/admmsim/admmsim/internal/input/data"
)

// This file shows the tests the central solutions, which they check against the optimality conditions.

// WorkingOptimum is the optimum in the coordinates that the agents work in.
func (c *Consensus) WorkingOptimum() []float64 { return c.optimum.X }

// IsAtBound reports whether x is a bound of unknown k.
func (c *Consensus) IsAtBound(k int, x float64) bool {
	return c.box != nil && (x == c.box.Lower[k] || x == c.box.Upper[k])
}

// OptimalBlocks is the central solution.
func (c *Coupled) OptimalBlocks() [][]float64 { return c.saddle.x }

// Multiplier is that of the central solution.
func (c *Coupled) Multiplier() []float64 { return c.saddle.lambda }

// Unique reports whether the central solution is sure to be the only one.
func (c *Coupled) Unique() bool { return c.saddle.unique }

// DealtTargets returns the targets of each agent's rows.
func DealtTargets(src Source) ([][]float64, error) {
	d, err := readDataset(src, data.Request{})
	if err != nil {
		return nil, err
	}
	shares := make([][]float64, src.Agents)
	dealt, err := d.deal(src)
	for i, rows := range dealt {
		for _, y := range rows.All() {
			shares[i] = append(shares[i], y)
		}
	}
	return shares, err
}

// Localization is the problem of the sensors.
type Localization = localization

// Side is the length of the area's side.
func (l *localization) Side() float64 { return l.side }
