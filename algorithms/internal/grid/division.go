package grid

import (
	"cmp"
	"math"
	"slices"

	"github.com/admmsim/admmsim/algorithms/internal/part"
	"github.com/admmsim/admmsim/algorithms/internal/qp"
	"github.com/admmsim/admmsim/algorithms/internal/sparse"
	"github.com/admmsim/admmsim/internal/floating"
)

// Division is a grid's optimal power flow as a linked problem. An area's unknowns are its generators'
// outputs, and then the angles of its own buses and of the foreign ones that its lines reach.
// Each tie line is two ties: its flow, and then the mean of its ends' angles.
type Division struct {
	*Grid
	Areas    []Area
	Parts    []*part.Part
	Ties     []part.Tie
	TieLines []int // line k of these is the ties 2k and 2k + 1
	AreaOf   []int // by bus
}

// Area is an agent.
type Area struct {
	Name       string
	Generators []int
	angles     map[int]int // the place among the unknowns, by bus
}

const (
	// usualPrice is a marginal cost of 20 $/MWh, on a base of 100 MW. At that price it is the penalty that suits a flow.
	usualPrice = 2000
	// angleShare of a line's b turns its mean angle into a flow of like effect.
	angleShare = 0.4
)

// Divide takes the name of each bus's area.
func (g *Grid) Divide(names []string) *Division {
	d := &Division{Grid: g}
	numerically := func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) }
	distinct := slices.Compact(slices.SortedFunc(slices.Values(names), numerically))
	for _, name := range distinct {
		d.Areas, d.Parts = append(d.Areas, Area{Name: name, angles: map[int]int{}}), append(d.Parts, &part.Part{})
	}
	for _, name := range names {
		area, _ := slices.BinarySearchFunc(distinct, name, numerically)
		d.AreaOf = append(d.AreaOf, area)
	}
	// At each bus, generation less the flows that leave equals the load.
	supply, load := make([][]sparse.Entry, len(g.Buses)), make([]float64, len(g.Buses))
	for k, generator := range g.Generators {
		supply[generator.At] = append(supply[generator.At], sparse.Entry{Column: d.addGenerator(k), Value: 1})
	}
	for k, l := range g.Lines {
		out, in := d.addLine(k)
		supply[l.From], load[l.From] = append(supply[l.From], out.Row.Times(-1)...), load[l.From]+out.Offset
		supply[l.To], load[l.To] = append(supply[l.To], in.Row...), load[l.To]-in.Offset
	}
	for i, bus := range g.Buses {
		p := d.Parts[d.AreaOf[i]]
		p.Equal = append(p.Equal, qp.Constraint{Row: sparse.Sum(supply[i]...), Limit: bus.Load + load[i]})
	}
	// Only differences of angles matter. Ties hold an area's angles, so just a lone area must fix one.
	reference := d.angle(d.AreaOf[g.Reference], g.Reference)
	if len(d.Parts) == 1 {
		d.Parts[0].Lower[reference], d.Parts[0].Upper[reference] = 0, 0
	}
	for i, p := range d.Parts {
		price := d.typicalPrice(i)
		p.Weight, p.Damping = price/usualPrice, make([]float64, p.Dim())
		for k := range d.Areas[i].Generators {
			p.Damping[k] = 2 * price / usualPrice
		}
	}
	return d
}

// Whole is the problem for the central solver, which needs the reference bus's angle fixed to tell whether the optimum is unique.
func (d *Division) Whole() *qp.Program {
	whole, area := part.Whole(d.Parts, d.Ties), d.AreaOf[d.Reference]
	k := d.Areas[area].angles[d.Reference]
	for _, p := range d.Parts[:area] {
		k += p.Dim()
	}
	whole.Lower[k], whole.Upper[k] = 0, 0
	return whole
}

// addGenerator returns its place among its area's unknowns.
func (d *Division) addGenerator(k int) int {
	g, base := d.Generators[k], d.Base
	area, p := &d.Areas[d.AreaOf[g.At]], d.Parts[d.AreaOf[g.At]]
	area.Generators = append(area.Generators, k)
	p.Constant += g.Constant
	place := p.AddUnknown(2*g.Quadratic*base*base, g.Linear*base, g.Least/base, g.Most/base)
	for _, kink := range g.Kinks {
		p.AtMost = append(p.AtMost, qp.Constraint{Row: sparse.Unit(place), Limit: kink.At / base, Price: kink.Rise * base})
	}
	return place
}

// angle returns the place of an area's copy of a bus's angle, which it adds if need be.
func (d *Division) angle(area, bus int) int {
	angles := d.Areas[area].angles
	if _, known := angles[bus]; !known {
		angles[bus] = d.Parts[area].AddFree(0)
	}
	return angles[bus]
}

// addLine returns the line's flow, as the area at each of its ends computes it.
func (d *Division) addLine(k int) (atFrom, atTo part.Affine) {
	l := d.Lines[k]
	ends := [2]int{d.AreaOf[l.From], d.AreaOf[l.To]}
	flow := part.Tie{Ends: ends, Penalty: usualPrice}
	mean := part.Tie{Ends: ends, Penalty: usualPrice * (angleShare * l.B) * (angleShare * l.B)}
	for end, area := range ends {
		from, to, p := d.angle(area, l.From), d.angle(area, l.To), d.Parts[area]
		row := sparse.Sum(sparse.Entry{Column: from, Value: l.B}, sparse.Entry{Column: to, Value: -l.B})
		flow.Sides[end] = part.Affine{Row: row, Offset: -l.B * l.Shift}
		if floating.Finite(l.Most) {
			p.AtMost = append(p.AtMost, qp.Constraint{Row: row, Limit: l.Most + l.B*l.Shift})
		}
		if floating.Finite(l.Least) {
			p.AtMost = append(p.AtMost, qp.Constraint{Row: row.Times(-1), Limit: -l.Least - l.B*l.Shift})
		}
		if ends[0] == ends[1] {
			return flow.Sides[0], flow.Sides[0]
		}
		mean.Sides[end].Row = sparse.Sum(sparse.Entry{Column: from, Value: 0.5}, sparse.Entry{Column: to, Value: 0.5})
	}
	d.Ties, d.TieLines = append(d.Ties, flow, mean), append(d.TieLines, k)
	return flow.Sides[0], flow.Sides[1]
}

// typicalPrice is the marginal cost of an area's generators at mid-range, averaged by range.
// A range without an end counts as wide as the whole demand.
func (d *Division) typicalPrice(area int) float64 {
	_, demand := d.Demand()
	var sum, ranges float64
	for _, k := range d.Areas[area].Generators {
		g := d.Generators[k]
		least, most := g.Least, g.Most
		if !floating.Finite(least) {
			least = min(most, 0) - demand*d.Base
		}
		if !floating.Finite(most) {
			most = max(least, 0) + demand*d.Base
		}
		marginal := g.Linear + g.Quadratic*(least+most)
		for _, kink := range g.Kinks {
			if kink.At < (least+most)/2 {
				marginal += kink.Rise
			}
		}
		sum += math.Abs(marginal) * (most - least)
		ranges += most - least
	}
	if sum == 0 {
		return usualPrice
	}
	return d.Base * sum / ranges
}
