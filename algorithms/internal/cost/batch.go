package cost

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// OfRows is a cost that is a sum over rows, plus a penalty.
type OfRows interface {
	Value(x []float64) float64
	Gradient(dst, x []float64)
	Prox(w float64) Prox
	Curvature() (lo, hi float64)
	Shrink(x []float64, w float64)

	// rows also returns a bound on the curvature of a row's loss in its prediction.
	rows() (rows dense.Rows, steepest float64)
	// on returns the cost of other rows, with the same share of the ridge for each row.
	on(rows dense.Rows) OfRows
}

func (c *Regression) rows() (dense.Rows, float64) { return c.Rows, c.Loss.maxCurvature() }

func (c *Regression) on(rows dense.Rows) OfRows {
	return &Regression{Objective: &Objective{c.Loss, c.Penalty.Share(rows.Len(), c.Rows.Len())}, Rows: rows}
}

func (c *Linear) rows() (dense.Rows, float64) { return c.Rows, c.maxCurvature() }

func (c *Linear) on(rows dense.Rows) OfRows {
	share := float64(rows.Len()) / float64(c.Rows.Len())
	return &Linear{rows, c.Outputs, c.Loss, floats.ScaleTo(make([]float64, len(c.L2)), share, c.L2)}
}

// Batched is a cost whose gradient is to be estimated from Size of its rows, which are more.
// Its own is exact: an agent gets the estimates from Sampler.
type Batched struct {
	OfRows
	Size int
}

// Curvature has the expected smoothness of the estimates as its upper bound (Gower et al., 2019),
// so that the steps which methods derive from it stay stable.
func (b Batched) Curvature() (lo, hi float64) {
	lo, hi = b.OfRows.Curvature()
	rows, steepest := b.rows()
	var longest float64
	for a := range rows.All() {
		longest = max(longest, dense.Dot(a, a))
	}
	n, size := float64(rows.Len()), float64(b.Size)
	alone := (n - size) / (size * (n - 1)) // 1 for a batch of one row, and 0 for all
	return lo, max(hi, (1-alone)*hi+alone*n*steepest*longest)
}

// Sampler returns the cost with a gradient that draws its rows from r. It belongs to one agent.
func (b Batched) Sampler(r *rand.Rand) OfRows {
	rows, _ := b.rows()
	return &sampler{Batched: b, random: r, order: dense.Indices(rows.Len()), batch: b.on(dense.NewRows(b.Size, rows.Dim))}
}

type sampler struct {
	Batched
	random *rand.Rand
	order  []int // of the rows; the first are the last batch
	batch  OfRows
}

// Gradient draws a batch without replacement, and scales its gradient up to all the rows.
func (s *sampler) Gradient(dst, x []float64) {
	all, _ := s.rows()
	drawn, _ := s.batch.rows()
	for j := range s.Size {
		pick := j + s.random.IntN(len(s.order)-j)
		s.order[j], s.order[pick] = s.order[pick], s.order[j]
		copy(drawn.Row(j), all.Row(s.order[j]))
	}
	s.batch.Gradient(dst, x)
	floats.Scale(float64(len(s.order))/float64(s.Size), dst)
}
