package block

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/internal/capacity"
)

// This file has a block's local inequalities, Gx ≤ Limit.

func (b *Block) prepareInequalities(dim int) error {
	count := len(b.G)
	if len(b.Limit) != count {
		return fmt.Errorf("its G has %d rows and its Limit %d entries; give a limit for each row", count, len(b.Limit))
	}
	if err := cmp.Or(capacity.CheckSize(1, 0, dim+count), completeMatrix("G", &b.G, count, dim), completeVector("Limit", &b.Limit, count, 0)); err != nil {
		return err
	}
	for j, row := range b.G {
		length := floats.Norm(row, 2)
		if length < 1/capacity.MaxMagnitude {
			return fmt.Errorf("row %d of G is zero, so it limits nothing; leave it out", j)
		}
		b.Polyhedron.G = append(b.Polyhedron.G, floats.ScaleTo(make([]float64, dim), 1/length, row))
		b.Polyhedron.Limit = append(b.Polyhedron.Limit, b.Limit[j]/length)
	}
	return nil
}

// Capacity is c > 0 if the block's only constraints are the simplex x ≥ 0, Σxₖ ≤ c. Otherwise it is 0.
func (b *Block) Capacity() float64 {
	if len(b.G) != 1 {
		return 0
	}
	row := b.G[0]
	for k, entry := range row {
		if entry != row[0] || entry < 0 || b.Lower[k] != 0 || !math.IsInf(b.Upper[k], 1) {
			return 0
		}
	}
	return max(b.Limit[0]/row[0], 0)
}

// WithSlacks returns the block in the unknowns (x, s), with a slack s ≥ 0 for each inequality in place of G.
// Its A has more rows, weight·(Gx + s) with G's rows scaled to length 1, and they must equal limits.
func (b *Block) WithSlacks(weight float64) (extended *Block, limits []float64) {
	rows, penalty := b.Polyhedron.WithSlacks(b.penalty)
	for _, row := range rows {
		floats.Scale(weight, row)
	}
	zeros := make([]float64, len(rows))
	widen := func(m [][]float64) (wide [][]float64) {
		for _, row := range m {
			wide = append(wide, slices.Concat(row, zeros))
		}
		return wide
	}
	extended = &Block{Terms: Terms{
		H: widen(b.H), A: append(widen(b.A), rows...), C: widen(b.C),
		Linear: slices.Concat(b.Linear, zeros), L1: penalty.L1, Lower: penalty.Lower, Upper: penalty.Upper,
	}}
	for range rows {
		extended.H = append(extended.H, make([]float64, extended.Dim()))
	}
	extended.derive()
	return extended, floats.ScaleTo(make([]float64, len(rows)), weight, b.Polyhedron.Limit)
}
