package grid

import (
	"cmp"
	"math"

	"github.com/admmsim/admmsim/internal/input/matpower"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// Read makes the grid of a MATPOWER case. Its lines are those of MATPOWER's rundcopf, with b = 1/(x·tap) and
// phase shifts, or else those behind PGLib's published costs, with b = x/(r² + x²) and neither taps nor shifts.
func Read(f *text.File, pglib bool) (*Grid, error) {
	const reference = 3 // the type of that bus
	c := matpower.Parse(f)
	g := &Grid{Base: c.BaseMVA()}
	loads, areas, generators, branches := c.Loads(), c.Areas(), c.Generators(), c.Branches()
	if dc := c.DCLines(); len(dc) > 0 {
		f.Failf(dc[0].Line, "this is a DC line (mpc.dcline), which dc-opf does not model; put it out of service, or write it as a load at each end")
	}
	if len(generators) == 0 {
		f.Failf(0, "no generator is in service")
	}
	if f.Err != nil {
		return nil, f.Err
	}
	used := map[string]bool{}
	for _, branch := range branches {
		used[branch.From], used[branch.To] = true, true
	}
	for _, generator := range generators {
		used[generator.Bus] = true
	}
	index := map[string]int{}
	for i, bus := range c.Buses {
		load := (loads[i].Pd + loads[i].Gs) / g.Base
		if !used[bus.Name] && load == 0 {
			f.Notef(bus.Line, "left out bus %s, which has no line, load or generator", bus.Name)
			continue
		}
		if bus.Type == reference {
			g.Reference = len(g.Buses)
		}
		index[bus.Name] = len(g.Buses)
		g.Buses = append(g.Buses, Bus{bus.Name, load, areas[i]})
	}
	for _, generator := range generators {
		g.Generators = append(g.Generators, Generator{generator, index[generator.Bus]})
	}
	for _, branch := range branches {
		line := newLine(branch, g.Base, pglib)
		line.From, line.To = index[branch.From], index[branch.To]
		if size := math.Abs(line.B); pglib && size == 0 {
			f.Notef(branch.Line, "left out the branch from bus %s to bus %s, which has x = 0 and so carries nothing under model=pglib", branch.From, branch.To)
		} else if !(1e-12 <= size && size <= 1e12) {
			f.Failf(branch.Line, "the branch from bus %s to bus %s has the reactance x = %g, which the DC model cannot take; correct it, or merge the two buses", branch.From, branch.To, branch.X)
		} else {
			g.Lines = append(g.Lines, line)
		}
	}
	if apart := g.cutOff(); len(apart) > 0 {
		f.Failf(0, "the grid has islands, which dc-opf does not model: no line leads from bus %s to bus %s; make a case of each island, or give such buses the type 4",
			g.Buses[g.Reference].Name, phrase.FirstFew(apart))
	}
	return g, f.Err
}

func newLine(branch matpower.Branch, base float64, pglib bool) Line {
	const radians = math.Pi / 180
	l := Line{B: 1 / (branch.X * cmp.Or(branch.Tap, 1)), Shift: branch.Shift * radians}
	if pglib {
		l = Line{B: branch.X / (branch.R*branch.R + branch.X*branch.X)}
	}
	flowAt := func(degrees float64, side int) float64 {
		if degrees == 0 || math.Abs(degrees) >= 360 {
			degrees = math.Inf(side)
		}
		return l.B * (degrees*radians - l.Shift)
	}
	l.Least, l.Most = flowAt(branch.AngleMin, -1), flowAt(branch.AngleMax, 1)
	if l.B < 0 { // a series capacitor
		l.Least, l.Most = l.Most, l.Least
	}
	if branch.RateA > 0 {
		l.Least, l.Most = max(l.Least, -branch.RateA/base), min(l.Most, branch.RateA/base)
	}
	return l
}

// cutOff names the buses that no path joins to the reference bus.
func (g *Grid) cutOff() (names []string) {
	neighbors := make([][]int, len(g.Buses))
	for _, l := range g.Lines {
		neighbors[l.From], neighbors[l.To] = append(neighbors[l.From], l.To), append(neighbors[l.To], l.From)
	}
	reached := make([]bool, len(g.Buses))
	for queue := []int{g.Reference}; len(queue) > 0; queue = queue[1:] {
		if bus := queue[0]; !reached[bus] {
			reached[bus], queue = true, append(queue, neighbors[bus]...)
		}
	}
	for i, bus := range g.Buses {
		if !reached[i] {
			names = append(names, bus.Name)
		}
	}
	return names
}
