// Package matpower reads MATPOWER case files (Zimmerman, Murillo-Sánchez and Thomas,
// 2011), which describe a power grid by its buses, branches and generators.
//
// A case is a MATLAB function. Its matrices are read, and the arithmetic that converts their units is run.
package matpower

import (
	"iter"
	"math"
	"strings"

	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A Case is a power grid. Its methods give what is in service, in MW, per unit and degrees.
// Each reads only the columns that it needs, and leaves any failure in Err.
type Case struct {
	*text.File
	Buses []Bus // in the order of the file

	isolated map[string]bool // has every bus

	// The variables of the code, by their full names.
	scalars  map[string]float64
	matrices map[string]*matrix
	prefix   string // of the case's own: "mpc.", or none in the first version of the format
	work     int
}

// A Bus is a node of the grid.
type Bus struct {
	Name string
	Type int // 1 for a load, 2 for a generator, 3 for the reference
	Line int
}

// Parse runs a case's code and finds its buses.
func Parse(f *text.File) *Case {
	c := &Case{File: f, isolated: map[string]bool{}, scalars: predefined(), matrices: map[string]*matrix{}}
	c.run()
	if c.matrices[c.prefix+"bus"] == nil {
		c.Failf(0, "this MATLAB file has no mpc.bus = [ … ], so it is no MATPOWER case that can be read; write one with savecase")
	}
	c.readBuses()
	return c
}

// BaseMVA is the power that counts as one per unit.
func (c *Case) BaseMVA() float64 {
	base := c.scalars[c.prefix+"baseMVA"]
	if base <= 0 || !floating.Finite(base) {
		c.Failf(0, "found no positive number for mpc.baseMVA; end the case with a line such as mpc.baseMVA = 100;")
	}
	return base
}

// readBuses keeps the buses but those of type 4, which MATPOWER too takes out of
// service, with all that is connected to them.
func (c *Case) readBuses() {
	const number, kind, isolated = 1, 2, 4
	for r := range c.rows("bus", 1) {
		name := r.busName(number)
		if _, repeated := c.isolated[name]; repeated {
			c.Failf(r.line, "a second bus has the number %s; give each its own", name)
		}
		bus := Bus{name, int(r.number(kind, "the bus's type")), r.line}
		if c.isolated[name] = bus.Type == isolated; bus.Type != isolated {
			c.Buses = append(c.Buses, bus)
		}
		c.Within("agents", len(c.isolated), text.MaxAgents)
	}
	c.noteLeftOut(len(c.isolated)-len(c.Buses), "isolated bus", "isolated buses")
}

func (c *Case) noteLeftOut(count int, one, many string) {
	if count == 1 {
		many = one
	}
	if count > 0 {
		c.Notef(0, "left out %s %s", phrase.Grouped(count), many)
	}
}

// bus reads the bus that a row connects to, and whether that is in service.
func (r row) bus(column int) (name string, inService bool) {
	name = r.busName(column)
	isolated, known := r.isolated[name]
	if !known {
		r.Failf(r.line, "mpc.bus has no bus %s; add it, or correct this row", name)
	}
	return name, !isolated
}

// inService reads a status. A row that ends before it is in service.
func (r row) inService(column int) bool {
	return r.cell(column, "") == "" || r.number(column, "the status") > 0
}

// A Load is the real power that a bus draws: its demand, and its shunt's at a voltage of one per unit.
type Load struct{ Pd, Gs float64 }

// Loads returns the load of each of the Buses.
func (c *Case) Loads() (loads []Load) {
	const number, pd, gs = 1, 3, 5
	for r := range c.rows("bus", pd) {
		if _, serves := r.bus(number); serves {
			loads = append(loads, Load{r.number(pd, "Pd"), r.number(gs, "Gs")})
		}
	}
	return loads
}

// Areas returns the area of each of the Buses.
func (c *Case) Areas() (areas []int) {
	const number, area = 1, 7
	for r := range c.rows("bus", number) {
		if _, serves := r.bus(number); serves {
			areas = append(areas, int(r.number(area, "the area")))
		}
	}
	return areas
}

// Ends are the buses that a row of the file joins.
type Ends struct {
	From, To string
	Line     int
}

// links yields the rows in service of mpc.branch or mpc.dcline.
func (c *Case) links(name string) iter.Seq2[Ends, row] {
	const fromBus, toBus = 1, 2
	status, one, many := 11, "branch", "branches"
	if name == "dcline" {
		status, one, many = 3, "DC line", "DC lines"
	}
	return func(yield func(Ends, row) bool) {
		if m := c.matrices[c.prefix+name]; m != nil {
			c.Within("links", max(strings.Count(m.body, "\n")-1, strings.Count(m.body, ";")), text.MaxLinks)
		} else if name == "dcline" {
			return
		}
		out := 0
		for r := range c.rows(name, toBus) {
			from, fromServes := r.bus(fromBus)
			to, toServes := r.bus(toBus)
			if !r.inService(status) || !fromServes || !toServes {
				out++
			} else if !yield(Ends{from, to, r.line}, r) {
				return
			}
		}
		c.noteLeftOut(out, one+" out of service", many+" out of service")
	}
}

// EachLink visits the branches and the DC lines.
func (c *Case) EachLink(visit func(from, to string, line int)) {
	for _, name := range []string{"branch", "dcline"} {
		for ends := range c.links(name) {
			visit(ends.From, ends.To, ends.Line)
		}
	}
}

// A Branch is a line or a transformer. A Tap of 0 stands for 1, and a limit of 0 for none.
type Branch struct {
	Ends
	R, X, RateA, Tap, Shift, AngleMin, AngleMax float64
}

// Branches returns the branches.
func (c *Case) Branches() (branches []Branch) {
	for ends, r := range c.links("branch") {
		branches = append(branches, Branch{
			Ends: ends, R: r.number(3, "r"), X: r.number(4, "x"), RateA: r.limit(6, "rateA", math.Inf(1)),
			Tap: r.number(9, "the tap's ratio"), Shift: r.number(10, "the shift"),
			AngleMin: r.limit(12, "angmin", math.Inf(-1)), AngleMax: r.limit(13, "angmax", math.Inf(1)),
		})
	}
	return branches
}

// A DCLine takes a power p between its limits from one bus, and gives p − Loss0 − Loss1·p to the other.
type DCLine struct {
	Ends
	Least, Most, Loss0, Loss1 float64
}

// DCLines returns the DC lines.
func (c *Case) DCLines() (lines []DCLine) {
	for ends, r := range c.links("dcline") {
		lines = append(lines, DCLine{
			Ends: ends, Least: r.limit(10, "Pmin", math.Inf(-1)), Most: r.limit(11, "Pmax", math.Inf(1)),
			Loss0: r.number(16, "loss0"), Loss1: r.number(17, "loss1"),
		})
	}
	return lines
}
