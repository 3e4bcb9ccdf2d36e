package qp

import (
	"math"
	"slices"

	"github.com/admmsim/admmsim/internal/floating"
)

// sighting is one number of a programme, which becomes exp(log + row's scale + power·column's scale) in new units.
type sighting struct {
	row, column        int32
	log, power, weight float64
}

// Units returns a typical size of each unknown, and of a term of the cost. In those units, and with each constraint scaled to
// suit, the programme's numbers are as near to 1 as they can be, by least squares on their logarithms (Curtis and Reid, 1972).
// So they follow any change of the units in which it was written. The cost's is 0 if there is no cost.
func (p *Program) Units() (unknowns []float64, cost float64) {
	const costRow, boundRow = 0, 1 // a bound's row keeps the scale 0
	seen := make([]sighting, 0, 4*(p.Dim()+len(p.Equal)+len(p.AtMost)))
	see := func(row, column int, value, power, weight float64) {
		if value != 0 && floating.Finite(value) {
			seen = append(seen, sighting{int32(row), int32(column), math.Log(math.Abs(value)), power, weight})
		}
	}
	for k, row := range p.H {
		see(costRow, k, p.Linear[k], 1, 0.5)
		for _, e := range row {
			if e.Column == k {
				see(costRow, k, e.Value, 2, 0.25)
			}
		}
		// A limit may be far from where the answer lies, so it counts for less.
		see(boundRow, k, p.Lower[k], -1, 0.2)
		see(boundRow, k, p.Upper[k], -1, 0.2)
	}
	constraints := slices.Concat(p.Equal, p.AtMost)
	for j, c := range constraints {
		for _, e := range c.Row {
			see(boundRow+1+j, e.Column, e.Value, 1, 1)
			see(costRow, e.Column, c.Price*e.Value, 1, 0.5)
		}
		see(boundRow+1+j, 0, c.Limit, 0, 0.5)
	}

	rows, columns := newScales(boundRow+1+len(constraints)), newScales(p.Dim())
	sweep := func(most float64) (moved float64) {
		misfit := func(s *sighting) float64 {
			log := s.log + rows.log[s.row] + s.power*columns.log[s.column]
			if math.Abs(log) > most {
				return math.Copysign(most, log)
			}
			return log
		}
		for i := range seen {
			if s := &seen[i]; s.row != boundRow {
				rows.pull(s.row, misfit(s), 1, s.weight)
			}
		}
		rows.move()
		for i := range seen {
			s := &seen[i]
			columns.pull(s.column, misfit(s), s.power, s.weight)
		}
		return columns.move()
	}
	// The second fit caps each number's pull, so that a stray 1e-17 or 1e30 has little. Units need only be roughly right.
	for _, most := range []float64{math.Inf(1), 5} {
		for range 20 {
			if sweep(most) < 0.1 {
				break
			}
		}
	}
	for _, log := range columns.log {
		unknowns = append(unknowns, math.Exp(log))
	}
	if slices.ContainsFunc(seen, func(s sighting) bool { return s.row == costRow }) {
		cost = math.Exp(-rows.log[costRow])
	}
	return unknowns, cost
}

// scales are logarithms that are being fitted, with the slope and curvature of the squared misfit in each.
type scales struct{ log, slope, curvature []float64 }

func newScales(n int) scales {
	return scales{make([]float64, n), make([]float64, n), make([]float64, n)}
}

func (s scales) pull(i int32, misfit, power, weight float64) {
	s.slope[i] += weight * power * misfit
	s.curvature[i] += weight * power * power
}

// move returns the longest step.
func (s scales) move() (longest float64) {
	for i, curvature := range s.curvature {
		if curvature > 0 {
			s.log[i] -= s.slope[i] / curvature
			longest = max(longest, math.Abs(s.slope[i]/curvature))
		}
	}
	clear(s.slope)
	clear(s.curvature)
	return longest
}
