package dense

import (
	"iter"

	"github.com/admmsim/admmsim/internal/kernel"
)

// Rows is a block of data. Each row is dim features a, then a target b.
type Rows struct {
	Dim   int
	Cells []float64
}

// NewRows returns count rows of zeros.
func NewRows(count, dim int) Rows { return Rows{dim, make([]float64, count*(dim+1))} }

// Len is the number of rows.
func (r Rows) Len() int { return len(r.Cells) / (r.Dim + 1) }

// Row returns row j, target included.
func (r Rows) Row(j int) []float64 { return r.Slice(j, j+1).Cells }

// Slice is a view of the rows j with from ≤ j < to.
func (r Rows) Slice(from, to int) Rows { return Rows{r.Dim, r.Cells[from*(r.Dim+1) : to*(r.Dim+1)]} }

// Matrix is a view of the features A, without the targets.
func (r Rows) Matrix() kernel.Matrix {
	return kernel.Matrix{Rows: r.Len(), Cols: r.Dim, Stride: r.Dim + 1, Data: r.Cells}
}

// All yields each row's features and target.
func (r Rows) All() iter.Seq2[[]float64, float64] {
	return func(yield func([]float64, float64) bool) {
		for rest := r.Cells; len(rest) > 0; rest = rest[r.Dim+1:] {
			if !yield(rest[:r.Dim], rest[r.Dim]) {
				return
			}
		}
	}
}
