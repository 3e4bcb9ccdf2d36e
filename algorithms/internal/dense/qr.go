package dense

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/internal/kernel"
)

// Reducer turns any number of rows [A b] into the dim + 1 rows of R in their QR
// factorisation, which pose the same least-squares problem. It holds only a chunk of them at a time.
type Reducer struct {
	r       Rows
	waiting Rows

	// A panel is a few columns, whose reflections are applied to the later columns together.
	panel    []float64 // the waiting rows' part of it, column by column
	products []float64 // of its reflections' vectors with the later columns
}

const chunkRows, panelColumns = 192, 16

// NewReducer returns a reducer for rows of dim features.
func NewReducer(dim int) *Reducer { return &Reducer{r: NewRows(dim+1, dim), waiting: Rows{Dim: dim}} }

// Add takes the row scale·(a, b).
func (q *Reducer) Add(scale float64, a []float64, b float64) {
	if scale == 0 {
		return
	}
	q.waiting.Cells = append(append(q.waiting.Cells, a...), b)
	floats.Scale(scale, q.waiting.Cells[len(q.waiting.Cells)-len(a)-1:])
	if q.waiting.Len() == chunkRows {
		q.Result()
	}
}

// AddRidge takes the rows whose cost is Σ l2ₖxₖ²/2.
func (q *Reducer) AddRidge(l2 []float64) {
	unit := make([]float64, len(l2))
	for k, weight := range l2 {
		unit[k] = 1
		q.Add(math.Sqrt(weight), unit, 0)
		unit[k] = 0
	}
}

// Result folds the waiting rows into R, by one Householder reflection a column, and returns R.
func (q *Reducer) Result() Rows {
	count, width := q.waiting.Len(), q.r.Dim+1
	if count == 0 {
		return q.r
	}
	r, rows := kernel.View(q.r.Cells, width, width), kernel.View(q.waiting.Cells, count, width)
	for k := 0; k < width; k += panelColumns {
		size := min(panelColumns, width-k)
		q.foldPanel(r.Part(k, k, size, width-k), rows.Part(0, k, count, width-k))
	}
	q.waiting.Cells = q.waiting.Cells[:0]
	return q.r
}

// foldPanel takes one column of the rows into R for each row of r, and reflects their other columns to match.
// Reflection i is I − τvvᵀ, where v is 1 in r's row i, and uᵢ in the rows.
func (q *Reducer) foldPanel(r, rows kernel.Matrix) {
	size, later := r.Rows, r.Cols-r.Rows
	q.panel = slices.Grow(q.panel, size*rows.Rows)
	u, own := kernel.View(q.panel, size, rows.Rows), rows.Part(0, 0, rows.Rows, size)
	transpose(u, own)
	var tau, overlaps [panelColumns]float64
	for i := range size {
		row := r.Row(i)
		row[i], tau[i] = reflect(row[i], u.Row(i))
		kernel.MulVec(overlaps[i+1:], u.Part(i+1, 0, size-i-1, u.Cols), u.Row(i))
		for l := i + 1; l < size; l++ {
			s := tau[i] * (row[l] + overlaps[l])
			row[l] -= s
			AddScaled(u.Row(l), -s, u.Row(i))
		}
	}
	if later == 0 || tau == [panelColumns]float64{} {
		return
	}

	// Reflection i takes vsᵢᵀ from the later columns X, where sᵢ = τ(rᵢ + Xᵀuᵢ − Σ (uⱼᵀuᵢ)sⱼ) over j < i.
	q.products = slices.Grow(q.products, size*later)
	s, x := kernel.View(q.products, size, later), rows.Part(0, size, rows.Rows, later)
	for i := range size {
		copy(s.Row(i), r.Row(i)[size:])
	}
	transpose(own, u)
	kernel.AddProduct(s, 1, own, nil, x)
	for i := range size {
		kernel.MulVec(overlaps[:], u.Part(0, 0, i, u.Cols), u.Row(i))
		floats.Scale(-1, overlaps[:i])
		kernel.AddMulTransVec(s.Row(i), s.Part(0, 0, i, later), overlaps[:])
		floats.Scale(tau[i], s.Row(i))
		AddScaled(r.Row(i)[size:], -1, s.Row(i))
	}
	kernel.AddProduct(x, -1, u, nil, s)
}

// reflect finds the Householder reflection I − τvvᵀ that takes (head, tail)
// to (β, 0). The first entry of v is 1, and the others replace the tail.
func reflect(head float64, tail []float64) (beta, tau float64) {
	length := norm(tail)
	if length < SmallestNormal {
		return head, 0
	}
	beta = -math.Copysign(math.Hypot(head, length), head)
	floats.Scale(1/(head-beta), tail)
	return beta, (beta - head) / beta
}

// Reduce returns R for the rows.
func Reduce(data Rows) Rows {
	q := NewReducer(data.Dim)
	for a, b := range data.All() {
		q.Add(1, a, b)
	}
	return q.Result()
}

// WithRidge returns R for the rows whose own is r, and a ridge penalty.
func WithRidge(r Rows, l2 []float64) Rows {
	q := NewReducer(r.Dim)
	copy(q.r.Cells, r.Cells)
	q.AddRidge(l2)
	return q.Result()
}

// ColumnNorms returns the length of each feature's column.
func ColumnNorms(r Rows) []float64 {
	norms := make([]float64, r.Dim)
	for a := range r.All() {
		for k, ak := range a {
			norms[k] += ak * ak
		}
	}
	for k, squares := range norms {
		norms[k] = math.Sqrt(squares)
		if squares < 1e-250 || squares > 1e250 { // some squares may be out of range
			norms[k] = 0
			for a := range r.All() {
				norms[k] = math.Hypot(norms[k], a[k])
			}
		}
	}
	return norms
}
