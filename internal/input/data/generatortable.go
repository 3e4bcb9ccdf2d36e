package data

import (
	"cmp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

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

func (p *Plants) readTable(f *text.File) error {
	cells, err := table.Split(f, table.Options{Known: slices.Concat(generatorHeadings[:]...)})
	if err != nil {
		return err
	}
	t := generatorTable{Table: cells}
	t.NoteThousands()
	if err := cmp.Or(t.findColumns(), t.Use(t.at[:]...)); err != nil {
		return err
	}
	t.SkipUnits(func(string) bool { return true })
	t.DropTotals(func(row table.Row) string {
		return headingWord(row.Cells[min(max(t.at[nameColumn], 0), len(row.Cells)-1)])
	})
	if len(t.Rows) == 0 {
		return f.Errorf(0, "there is no generator under the header")
	}
	for i, row := range t.Rows {
		p.Generators = append(p.Generators, t.generator(row, "p"+ordinal(i)))
	}
	if last := len(t.Rows) - 1; last > 1 && isSumOf(p.Generators[last], p.Generators[:last]) {
		t.Notef(t.Rows[last].Line, "read as a generator, though it is the sum of the rows above; delete it if it is their total")
	}
	return nil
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
