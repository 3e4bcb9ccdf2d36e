package problem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/internal/capacity"
	"github.com/admmsim/admmsim/internal/spec"
)

var errNoClasses = errors.New("--deal dirichlet shares out classes, and this problem has none; use --problem softmax or logistic, or --deal sorted")

// checkClassless refuses to deal by class for a problem that has no rows to deal.
func checkClassless(src Source) error {
	if spec.NameOf(src.Data.Deal) == "dirichlet" {
		return errNoClasses
	}
	return nil
}

// dealing is the flag --deal.
type dealing struct {
	name  string
	Alpha float64 `param:"alpha" is:"positive" help:"the smaller, the fewer agents hold most of a class"`
}

func readDealing(text string) (dealing, error) {
	c, err := spec.Parse(cmp.Or(text, "blocks"))
	how, known := dealing{name: c.Name, Alpha: 0.1}, []string{"blocks", "shuffled", "sorted", "dirichlet"}
	switch {
	case err != nil:
	case !slices.Contains(known, c.Name):
		err = spec.Unknown("way to deal rows", c.Name, known)
	case c.Name == "dirichlet":
		err = spec.Decode(c, &how)
	case c.Params != nil:
		err = fmt.Errorf("%s has no parameters", c.Name)
	}
	if err != nil {
		return how, fmt.Errorf("--deal: %w", err)
	}
	return how, capacity.CheckMagnitude("--deal: alpha", how.Alpha)
}

// deal shares the rows out among the agents.
func (d *dataset) deal(src Source) ([]dense.Rows, error) {
	how, err := readDealing(src.Data.Deal)
	switch {
	case err != nil:
		return nil, err
	case how.name != "dirichlet":
	case d.classes == nil:
		return nil, errNoClasses
	default:
		d.owners = d.dirichletOwners(src.Agents, how.Alpha, src.Rand)
	}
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
	case how.name == "sorted":
		d.sortRows(func(j, l int) int { return cmp.Compare(d.rows.Row(j)[d.rows.Dim], d.rows.Row(l)[d.rows.Dim]) })
	case how.name == "shuffled":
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
		src.notef("%s: no rows for %d of the %d agents", cmp.Or(src.Data.File, "--deal"), empty, src.Agents)
	}
	return shares, nil
}

// sortRows keeps equal rows in the file's order.
func (d *dataset) sortRows(compare func(j, l int) int) {
	order := dense.Indices(d.rows.Len())
	slices.SortFunc(order, func(j, l int) int { return cmp.Or(compare(j, l), j-l) })
	d.reorder(order)
}

// reorder puts row order[j] in place j, and uses up order. It follows each cycle of moves, as a copy of the rows may not fit.
func (d *dataset) reorder(order []int) {
	first := make([]float64, d.rows.Dim+1)
	for start := range order {
		copy(first, d.rows.Row(start))
		to := start
		for from := order[to]; from != start; from = order[to] {
			copy(d.rows.Row(to), d.rows.Row(from))
			order[to], to = to, from
		}
		copy(d.rows.Row(to), first)
		order[to] = to
	}
}
