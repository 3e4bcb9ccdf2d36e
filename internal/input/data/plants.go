package data

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/internal/capacity"
	"github.com/admmsim/admmsim/internal/input/matpower"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A Generator is one of a table, or of a power grid.
type Generator = matpower.Generator

// Plants is what a file says of a dispatch. Only a power grid has a demand and buses.
type Plants struct {
	Generators []Generator // in the file's order
	Demand     *float64
	Buses      []string
}

// ReadPlants reads a table of generators, or a MATPOWER case.
func ReadPlants(f *text.File, d Flags) (*Plants, error) {
	if d.Target != "" || d.AgentColumn != "" || len(d.Columns)+len(d.Exclude) > 0 || d.DropMissing || cmp.Or(d.Deal, "blocks") != "blocks" || d.Header != nil {
		return nil, fmt.Errorf("dispatch finds its columns by the header (%s); leave out --target, --columns, --exclude, --agent-column, --deal, --header and --drop-missing", generatorHeader)
	}
	p := &Plants{}
	switch format := text.FormatOf(f.Text); format {
	case text.MATPOWER:
		p.readGrid(f)
	case "":
		f.Fail(p.readTable(f))
	default:
		return nil, f.NotRead(format, "give a MATPOWER case, or a table with the header "+generatorHeader)
	}
	lines := map[string]int{}
	for _, g := range p.Generators {
		if f.Err != nil {
			break
		}
		switch tooLarge := capacity.CheckMagnitude("the generator's numbers", floats.Norm([]float64{g.Quadratic, g.Linear, g.Constant, g.Least, g.Most}, math.Inf(1))); {
		case g.Name == "":
			f.Failf(g.Line, "the generator has no name; give it one")
		case lines[g.Name] != 0:
			f.Failf(g.Line, "the name %s is also on line %d; give each generator its own", phrase.Quote(g.Name), lines[g.Name])
		case g.Quadratic < 0:
			f.Failf(g.Line, "the quadratic cost is %g; it must be at least 0, or the problem is not convex", g.Quadratic)
		case g.Least > g.Most:
			f.Failf(g.Line, "min %g is above max %g; swap them", g.Least, g.Most)
		case tooLarge != nil:
			f.Failf(g.Line, "%w", tooLarge)
		}
		f.Fail(f.RequireUTF8(g.Line, g.Name))
		lines[g.Name] = g.Line
	}
	return p, f.Err
}

// readGrid reads the generators in service and the demand of a MATPOWER case.
func (p *Plants) readGrid(f *text.File) {
	grid := matpower.Parse(f)
	p.Generators = grid.Generators()
	if p.Generators == nil {
		f.Failf(0, "no generator is in service")
	}
	demands := grid.Demand()
	p.Demand = new(floats.SumCompensated(demands))
	f.Fail(capacity.CheckMagnitude(f.Path+": the demand", floats.Norm(demands, 1)))
	for _, bus := range grid.Buses {
		p.Buses = append(p.Buses, bus.Name)
	}
}
