package block

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/qp"
	"github.com/admmsim/admmsim/algorithms/internal/sparse"
	"github.com/admmsim/admmsim/internal/capacity"
)

// This file has a block's local inequalities, Gx ≤ Limit.

func (b *Block) prepareInequalities(dim int) error {
	count := len(b.G)
	if len(b.Limit) != count {
		return fmt.Errorf("its G has %d rows and its Limit %d entries; give a limit for each row", count, len(b.Limit))
	}
	if err := cmp.Or(capacity.CheckSize(1, 0, dim+count), completeMatrix("G", &b.G, count, dim), CompleteVector("Limit", &b.Limit, count, 0)); err != nil {
		return err
	}
	for j, row := range b.G {
		length := floats.Norm(row, 2)
		if length < 1/capacity.MaxMagnitude {
			return fmt.Errorf("row %d of G is zero, so it limits nothing; leave it out", j)
		}
		b.inequalities = append(b.inequalities, qp.Constraint{Row: sparse.FromDense(row).Times(1 / length), Limit: b.Limit[j] / length})
	}
	return nil
}

// SquaredExcess is ‖max(Gx − Limit, 0)‖², with G's rows scaled to length 1.
func (b *Block) SquaredExcess(x []float64) (sum float64) {
	for j := range b.inequalities {
		excess := max(b.inequalities[j].Excess(x), 0)
		sum += excess * excess
	}
	return sum
}

// polyhedralDescent is [Block.Descent] for the metric M. Where it finds no answer, as for a gradient that is not finite, x becomes NaN.
func (b *Block) polyhedralDescent(metric []float64) func(x, gradient []float64) {
	p := b.Program()
	for k := range p.H {
		p.H[k] = sparse.FromDense(metric[k*b.Dim():][:b.Dim()])
	}
	space, err := qp.NewSpace(p)
	if err != nil { // it has no equalities to contradict, and is within the limits on size
		panic(err)
	}
	s := space.NewSolver(nil)
	return func(x, gradient []float64) {
		for k, row := range p.H {
			s.Tilt[k] = gradient[k] - b.Linear[k] - row.Dot(x)
		}
		if s.Solve(x) != nil {
			floats.AddConst(math.NaN(), x)
		}
	}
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
	zeros, rows := make([]float64, len(b.G)), make([][]float64, len(b.G))
	for j, c := range b.inequalities {
		rows[j] = make([]float64, b.Dim()+len(rows))
		c.Row.AddTo(rows[j], weight)
		rows[j][b.Dim()+j] = weight
		limits = append(limits, weight*c.Limit)
	}
	widen := func(m [][]float64) (wide [][]float64) {
		for _, row := range m {
			wide = append(wide, slices.Concat(row, zeros))
		}
		return wide
	}
	extended = &Block{Terms: Terms{
		H: widen(b.H), A: append(widen(b.A), rows...), C: widen(b.C),
		Linear: slices.Concat(b.Linear, zeros), L1: slices.Concat(b.L1, zeros),
		Lower: slices.Concat(b.Lower, zeros), Upper: slices.Concat(b.Upper, slices.Repeat([]float64{math.Inf(1)}, len(rows))),
	}}
	for range rows {
		extended.H = append(extended.H, make([]float64, extended.Dim()))
	}
	extended.derive()
	return extended, limits
}
