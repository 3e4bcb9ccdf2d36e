package data

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/internal/capacity"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/input/matpower"
	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// The columns of a table of generators.
const (
	nameColumn = iota
	quadraticColumn
	linearColumn
	constantColumn
	leastColumn
	mostColumn
)

// generatorHeadings has the words for each column, the manual's first.
var generatorHeadings = [...][]string{
	nameColumn:      {"name", "generator", "gen", "unit", "id", "node", "agent"},
	quadraticColumn: {"quadratic", "c2", "a"},
	linearColumn:    {"linear", "c1", "b"},
	constantColumn:  {"constant", "c0", "c"},
	leastColumn:     {"min", "pmin", "minimum", "lower"},
	mostColumn:      {"max", "pmax", "maximum", "upper", "capacity"},
}

const generatorHeader = "name,quadratic,linear,constant,min,max"

// generatorTable knows where each column is, or −1.
type generatorTable struct {
	*table.Table
	at [len(generatorHeadings)]int
}

func (p *Plants) readTable(f *text.File) {
	t := generatorTable{Table: table.Split(f, table.Options{Known: slices.Concat(generatorHeadings[:]...)})}
	t.NoteThousands()
	if f.Fail(t.findColumns()); f.Err != nil {
		return
	}
	t.Use(t.at[:]...)
	t.SkipUnits(func(string) bool { return true })
	t.DropTotals(func(row table.Row) string {
		return headingWord(row.Cells[min(max(t.at[nameColumn], 0), len(row.Cells)-1)])
	})
	if len(t.Rows) == 0 {
		f.Failf(0, "there is no generator under the header")
	}
	for i, row := range t.Rows {
		p.Generators = append(p.Generators, t.generator(row, "p"+ordinal(i)))
	}
	if last := len(t.Rows) - 1; last > 1 && isSumOf(p.Generators[last], p.Generators[:last]) {
		t.Notef(t.Rows[last].Line, "read as a generator, though it is the sum of the rows above; delete it if it is their total")
	}
}

// isSumOf reports whether a row's limits and slope are those of the others together.
func isSumOf(row Generator, others []Generator) bool {
	var sum Generator
	for _, g := range others {
		sum.Linear += g.Linear
		sum.Least += g.Least
		sum.Most += g.Most
	}
	return floats.EqualApprox([]float64{row.Linear, row.Least, row.Most}, []float64{sum.Linear, sum.Least, sum.Most}, 1e-9)
}

func (t *generatorTable) findColumns() error {
	var unused []string
	for column := range t.at {
		t.at[column] = -1
	}
	for k, heading := range t.Header {
		word := headingWord(heading)
		switch column := slices.IndexFunc(generatorHeadings[:], func(words []string) bool { return slices.Contains(words, word) }); {
		case column >= 0 && t.at[column] < 0:
			t.at[column] = k
		case column > nameColumn:
			return t.Errorf(t.HeaderLine, "both %s and %s name the column %s; keep one",
				phrase.Quote(t.Header[t.at[column]]), phrase.Quote(heading), generatorHeadings[column][0])
		case heading != "":
			unused = append(unused, heading)
		}
	}
	for _, column := range []int{quadraticColumn, linearColumn, leastColumn, mostColumn} {
		if t.at[column] < 0 {
			return t.Errorf(0, "found no column %q; a table of generators has the header %s, where name and constant may be left out",
				generatorHeadings[column][0], generatorHeader)
		}
	}
	if len(unused) > 0 {
		t.Notef(0, "dispatch does not use %s", table.ListFirst(unused, 3, phrase.Quote))
	}
	if headingWord(t.Header[t.at[quadraticColumn]]) == "a" {
		t.Notef(0, "the cost is read as a·p² + b·p + c; if yours is a + b·p + c·p², head the columns constant, linear and quadratic")
	}
	return nil
}

// headingWord makes "P_max (MW)" into "pmax".
func headingWord(heading string) string {
	if unit := strings.IndexAny(heading, "(["); unit > 0 {
		heading = heading[:unit]
	}
	return strings.ToLower(strings.NewReplacer(" ", "", "_", "", "-", "", ".", "").Replace(heading))
}

func (t *generatorTable) generator(row table.Row, name string) Generator {
	if len(row.Cells) <= slices.Max(t.at[:]) || len(row.Cells) > len(t.Header) {
		t.Failf(row.Line, "expected %d cells as in the header, found %d (%s)", len(t.Header), len(row.Cells), row.Quoted())
	}
	number := func(column int) float64 {
		k := t.at[column]
		if k < 0 {
			return 0
		}
		if x, ok := text.ParseNumber(row.Cell(k)); ok && math.IsInf(x, 0) {
			switch negative := strings.IndexAny(row.Cell(k), "-−") == 0; {
			case column == mostColumn && !negative:
				return math.Inf(1)
			case column == leastColumn && negative:
				return math.Inf(-1)
			}
		}
		x, err := t.Number(row.Cell(k))
		if err != nil {
			t.Failf(row.Line, "column %s: %w", t.Describe(k), err)
		}
		return x
	}
	if k := t.at[nameColumn]; k >= 0 {
		name = text.Name(row.Cell(k))
	}
	return Generator{
		Name: name, Line: row.Line, Quadratic: number(quadraticColumn), Linear: number(linearColumn), Constant: number(constantColumn),
		Least: number(leastColumn), Most: number(mostColumn),
	}
}

// A Generator is one of a table, or of a power grid.
type Generator = matpower.Generator

// Plants is what a file says of a dispatch. Only a power grid has buses.
type Plants struct {
	Generators []Generator // in the file's order
	Buses      []string
	Loads      []float64 // of each bus
}

// Nodes returns the names that may be those of a graph's nodes: the buses, or else the generators.
func (p *Plants) Nodes() []string {
	names := slices.Clone(p.Buses)
	for i := 0; p.Buses == nil && i < len(p.Generators); i++ {
		names = append(names, p.Generators[i].Name)
	}
	return names
}

// Without returns what does not stand at one of the dropped nodes.
func (p *Plants) Without(dropped func(node string) bool) *Plants {
	kept := &Plants{Generators: table.Where(p.Generators, func(g Generator) bool { return !dropped(cmp.Or(g.Bus, g.Name)) })}
	for i, bus := range p.Buses {
		if !dropped(bus) {
			kept.Buses, kept.Loads = append(kept.Buses, bus), append(kept.Loads, p.Loads[i])
		}
	}
	return kept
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
		p.readTable(f)
	default:
		f.NotRead(format, "give a MATPOWER case, or a table with the header "+generatorHeader)
	}
	lines := map[string]int{}
	for _, g := range p.Generators {
		if f.Err != nil {
			break
		}
		numbers := append(table.Where([]float64{g.Least, g.Most}, floating.Finite), g.Quadratic, g.Linear, g.Constant)
		for _, kink := range g.Kinks {
			numbers = append(numbers, kink.At, kink.Rise)
		}
		switch tooLarge := capacity.CheckMagnitude("the generator's numbers", floats.Norm(numbers, math.Inf(1))); {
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
		f.RequireUTF8(g.Line, g.Name)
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
	for _, load := range grid.Loads() {
		p.Loads = append(p.Loads, load.Pd+load.Gs)
	}
	f.Fail(capacity.CheckMagnitude(f.Path+": the demand", floats.Norm(p.Loads, 1)))
	for _, bus := range grid.Buses {
		p.Buses = append(p.Buses, bus.Name)
	}
}
