// Package sparse has rows that store only their nonzero entries, and Gaussian elimination on them.
package sparse

import (
	"cmp"
	"math"
	"slices"
)

// Entry is one number of a row.
type Entry struct {
	Column int
	Value  float64
}

// Row holds nonzero entries, in the order of their columns.
type Row []Entry

// FromDense leaves out the zeros.
func FromDense(values []float64) Row {
	var row Row
	for k, value := range values {
		if value != 0 {
			row = append(row, Entry{k, value})
		}
	}
	return row
}

// Sum adds up entries that come in any order. It reorders them.
func Sum(entries ...Entry) Row {
	slices.SortStableFunc(entries, func(a, b Entry) int { return cmp.Compare(a.Column, b.Column) })
	var row Row
	for _, e := range entries {
		if last := len(row) - 1; last >= 0 && row[last].Column == e.Column {
			row[last].Value += e.Value
		} else {
			row = append(row, e)
		}
	}
	return slices.DeleteFunc(row, func(e Entry) bool { return e.Value == 0 })
}

// Unit is the row that picks out one column.
func Unit(column int) Row { return Row{{column, 1}} }

// Dot is the row times x.
func (r Row) Dot(x []float64) float64 {
	var sum float64
	for _, e := range r {
		sum += e.Value * x[e.Column]
	}
	return sum
}

// AbsDot is Σ|rₖxₖ|, the size of the terms of Dot.
func (r Row) AbsDot(x []float64) float64 {
	var sum float64
	for _, e := range r {
		sum += math.Abs(e.Value * x[e.Column])
	}
	return sum
}

// AddTo adds scale times the row to dst.
func (r Row) AddTo(dst []float64, scale float64) {
	for _, e := range r {
		dst[e.Column] += scale * e.Value
	}
}

// Times returns a multiple of the row.
func (r Row) Times(scale float64) Row {
	product := slices.Clone(r)
	for i := range product {
		product[i].Value *= scale
	}
	return product
}

// Shifted returns the row with its columns moved to the right.
func (r Row) Shifted(by int) Row {
	moved := slices.Clone(r)
	for i := range moved {
		moved[i].Column += by
	}
	return moved
}

func (r Row) find(column int) (int, bool) {
	return slices.BinarySearchFunc(r, column, func(e Entry, column int) int { return cmp.Compare(e.Column, column) })
}
