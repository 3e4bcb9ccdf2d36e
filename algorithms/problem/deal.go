package problem

import (
	"cmp"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
)

// deal shares the rows out among the agents.
func (d *dataset) deal(src Source) []dense.Rows {
	total := d.rows.Len()
	counts := make([]int, src.Agents)
	for _, owner := range d.owners {
		counts[owner]++
	}
	if d.owners == nil {
		for i := range counts {
			counts[i] = total / src.Agents
			if i < total%src.Agents {
				counts[i]++
			}
		}
	}
	switch {
	case d.owners != nil:
		d.sortRows(func(j, l int) int { return d.owners[j] - d.owners[l] })
	case src.Data.Deal == "sorted":
		d.sortRows(func(j, l int) int { return cmp.Compare(d.rows.Row(j)[d.rows.Dim], d.rows.Row(l)[d.rows.Dim]) })
	case src.Data.Deal == "shuffled":
		d.reorder(src.Rand.Perm(total))
	}

	shares := make([]dense.Rows, src.Agents)
	next, empty := 0, 0
	for i, count := range counts {
		shares[i] = d.rows.Slice(next, next+count)
		next += count
		if count == 0 {
			empty++
		}
	}
	if empty > 0 {
		src.notef("%s: no rows for %d of the %d agents", src.Data.File, empty, src.Agents)
	}
	return shares
}

// sortRows keeps equal rows in the file's order.
func (d *dataset) sortRows(compare func(j, l int) int) {
	order := dense.Indices(d.rows.Len())
	slices.SortFunc(order, func(j, l int) int { return cmp.Or(compare(j, l), j-l) })
	d.reorder(order)
}

func (d *dataset) reorder(order []int) {
	moved := dense.NewRows(len(order), d.rows.Dim)
	for to, from := range order {
		copy(moved.Row(to), d.rows.Row(from))
	}
	d.rows = moved
}
