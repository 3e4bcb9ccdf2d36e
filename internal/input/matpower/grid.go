package matpower

import (
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A Bus is a node of the grid.
type Bus struct {
	Name string
	Line int
}

// readBuses keeps the buses but those of type 4, which MATPOWER too takes out of
// service, with all that is connected to them.
func (c *Case) readBuses() {
	const number, kind, isolated = 1, 2, "4"
	c.requirePlain("bus", "bus_i 1 bus_type 2")
	for r := range c.rows("bus", 1) {
		name := r.busName(number)
		if _, repeated := c.isolated[name]; repeated {
			c.Failf(r.line, "a second bus has the number %s; give each its own", name)
		}
		c.isolated[name] = len(r.cells) >= kind && text.Name(r.cells[kind-1]) == isolated
		if !c.isolated[name] {
			c.Buses = append(c.Buses, Bus{name, r.line})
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
	return len(r.cells) < column || r.number(column, "the status") > 0
}

// EachBranch visits the branches in service.
func (c *Case) EachBranch(visit func(from, to string, line int)) {
	const fromBus, toBus, status = 1, 2, 11
	c.requirePlain("branch", "f_bus 1 t_bus 2 br_status 11")
	if m := c.matrices["branch"]; m != nil {
		c.Within("links", max(strings.Count(m.body, "\n")-1, strings.Count(m.body, ";")), text.MaxLinks)
	}
	out := 0
	for r := range c.rows("branch", toBus) {
		from, fromServes := r.bus(fromBus)
		to, toServes := r.bus(toBus)
		if r.inService(status) && fromServes && toServes {
			visit(from, to, r.line)
		} else {
			out++
		}
	}
	c.noteLeftOut(out, "branch out of service", "branches out of service")
	if m := c.matrices["dcline"]; m != nil && strings.TrimSpace(m.body) != "" {
		c.Notef(0, "left out the DC lines, which are no branches")
	}
}

// Demand returns the real power that each bus in service draws, in MW.
func (c *Case) Demand() []float64 {
	const number, realDemand = 1, 3
	c.requirePlain("bus", "pd 3")
	var demands []float64
	for r := range c.rows("bus", realDemand) {
		demand := r.number(realDemand, "Pd")
		if _, serves := r.bus(number); serves {
			demands = append(demands, demand)
		}
	}
	return demands
}
