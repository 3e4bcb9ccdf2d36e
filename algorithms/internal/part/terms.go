package part

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/block"
	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/algorithms/internal/qp"
	"github.com/admmsim/admmsim/algorithms/internal/sparse"
	"github.com/admmsim/admmsim/internal/capacity"
)

// Terms is a part as it is given. Its public name is problem.Part, which says what each field holds.
type Terms struct {
	H            [][]float64
	Linear, L1   []float64
	Constant     float64
	Lower, Upper []float64
	E            [][]float64
	Equal        []float64
	G            [][]float64
	Limit, Price []float64
	Damping      []float64
	Weight       float64
}

// Link is some ties between two agents, as they are given. Its public name is problem.Link.
type Link struct {
	Ends    [2]int
	C       [2][][]float64
	Offset  [2][]float64
	Penalty []float64
}

// New checks the terms, and copies them.
func New(t Terms) (*Part, error) {
	dim := max(len(t.Linear), len(t.H), len(t.L1), len(t.Lower), len(t.Upper))
	if dim == 0 {
		return nil, errors.New("it has no unknowns; give Linear an entry for each, even if that is 0")
	}
	if err := capacity.CheckSize(1, 0, dim); err != nil {
		return nil, err
	}
	if t.H == nil {
		t.H = make([][]float64, dim)
	}
	h, hErr := sparseRows("H", t.H, dim, dim)
	e, eErr := sparseRows("E", t.E, len(t.E), dim)
	g, gErr := sparseRows("G", t.G, len(t.G), dim)
	damped := t.Damping != nil
	if err := cmp.Or(hErr, eErr, gErr,
		block.CompleteVector("Linear", &t.Linear, dim, 0), completeNonnegative("L1", &t.L1, dim),
		block.CompleteVector("Lower", &t.Lower, dim, math.Inf(-1)), block.CompleteVector("Upper", &t.Upper, dim, math.Inf(1)),
		block.CompleteVector("Equal", &t.Equal, len(e), 0), block.CompleteVector("Limit", &t.Limit, len(g), 0),
		completeNonnegative("Price", &t.Price, len(g)), completeNonnegative("Damping", &t.Damping, dim),
		block.CompleteVector("Constant", &[]float64{t.Constant}, 1, 0), completeNonnegative("Weight", &[]float64{t.Weight}, 1),
	); err != nil {
		return nil, err
	}
	if !semidefinite(h) {
		return nil, errors.New("the matrix H must be symmetric and positive semidefinite")
	}
	p := &Part{Program: qp.Program{H: h, Linear: t.Linear, Lower: t.Lower, Upper: t.Upper}, Constant: t.Constant, Weight: t.Weight}
	if damped {
		p.Damping = t.Damping
	}
	for j, row := range e {
		p.Equal = append(p.Equal, qp.Constraint{Row: row, Limit: t.Equal[j]})
	}
	for j, row := range g {
		p.AtMost = append(p.AtMost, qp.Constraint{Row: row, Limit: t.Limit[j], Price: t.Price[j]})
	}
	for k := range dim {
		if t.Lower[k] > t.Upper[k] {
			return nil, fmt.Errorf("unknown %d needs Lower ≤ Upper, found %g and %g", k, t.Lower[k], t.Upper[k])
		}
		p.AddL1(k, t.L1[k])
	}
	return p, nil
}

// Ties checks a link between two of the parts, and returns a tie for each of its rows.
func (l Link) Ties(parts []*Part) ([]Tie, error) {
	if l.Ends[0] == l.Ends[1] || min(l.Ends[0], l.Ends[1]) < 0 || max(l.Ends[0], l.Ends[1]) >= len(parts) {
		return nil, fmt.Errorf("its Ends are %d and %d; they must be two different agents from 0 to %d", l.Ends[0], l.Ends[1], len(parts)-1)
	}
	ties := make([]Tie, max(len(l.C[0]), len(l.C[1])))
	if len(ties) == 0 {
		return nil, errors.New("it shares no row; give C one, or leave the link out")
	}
	if err := completeNonnegative("Penalty", &l.Penalty, len(ties)); err != nil {
		return nil, err
	}
	for end, agent := range l.Ends {
		rows, err := sparseRows(fmt.Sprintf("C[%d]", end), l.C[end], len(ties), parts[agent].Dim())
		if err = cmp.Or(err, block.CompleteVector(fmt.Sprintf("Offset[%d]", end), &l.Offset[end], len(ties), 0)); err != nil {
			return nil, err
		}
		for r, row := range rows {
			ties[r].Ends, ties[r].Penalty, ties[r].Sides[end] = l.Ends, l.Penalty[r], Affine{row, l.Offset[end][r]}
		}
	}
	return ties, nil
}

// sparseRows takes a row that is nil as zeros.
func sparseRows(name string, m [][]float64, rows, columns int) ([]sparse.Row, error) {
	if len(m) != rows {
		return nil, fmt.Errorf("%s has %d rows, expected %d", name, len(m), rows)
	}
	converted := make([]sparse.Row, rows)
	for j, row := range m {
		if err := block.CompleteVector("a row of "+name, &row, columns, 0); err != nil {
			return nil, err
		}
		converted[j] = sparse.FromDense(row)
	}
	return converted, nil
}

func completeNonnegative(name string, v *[]float64, size int) error {
	if err := block.CompleteVector(name, v, size, 0); err != nil {
		return err
	}
	if size > 0 && slices.Min(*v) < 0 {
		return fmt.Errorf("%s holds %g, and cannot be negative", name, slices.Min(*v))
	}
	return nil
}

// semidefinite scales the diagonal to 1 first, so that the unknowns' units play no part.
func semidefinite(h []sparse.Row) bool {
	place, scale, size := make([]int, len(h)), make([]float64, len(h)), 0
	for k, row := range h {
		for _, e := range row {
			if e.Column == k && e.Value > 0 {
				place[k], scale[k] = size, math.Sqrt(e.Value)
				size++
			}
		}
	}
	scaled := make([]float64, size*size)
	for k, row := range h {
		for _, e := range row {
			if scale[k] == 0 || scale[e.Column] == 0 {
				return false
			}
			scaled[place[k]*size+place[e.Column]] = e.Value / scale[k] / scale[e.Column]
		}
	}
	return size == 0 || dense.Semidefinite(scaled, size)
}
