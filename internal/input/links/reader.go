// Package links finds the two ends of each link in a table, and reads what was measured on
// links: tables of delivery and of latency, k7 traces, and the output of ping.
package links

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A Link is a measurement of one direction of a link.
type Link struct {
	From, To string
	Value    float64
	Line     int
}

// Measurements are what a file says of links. Self pairs, zeros and repeats are the
// caller's to judge.
type Measurements struct {
	Links     []Link
	Nodes     []string // in the order of the file
	RoundTrip bool     // the values are times there and back
}

// A reader takes measurements from a table.
type reader struct {
	*Table
	Measurements
	quantity string                    // for messages
	isNamed  func(heading string) bool // whether a heading surely names the quantity
	number   cellReader                // in any unit
	assumed  []string                  // all of which goes into one note
}

// read reads a file as a matrix or as a list, by one of the two functions.
func (r *reader) read(f *text.File, given Columns, matrix func(*table.Matrix), list func()) error {
	if format := text.FormatOf(f.Text); format != "" {
		f.NotRead(format, "give a matrix, or lines of sender, receiver and measurement, as CSV")
	}
	n, _ := table.LargeMatrix(f.Text)
	f.Within("links", n*(n-1)/2, text.MaxLinks)
	r.Table = Split(f, given)
	r.JoinUnits(isUnit)
	switch m := r.FindMatrix(); {
	case f.Err != nil || len(r.Rows) == 0:
	case m != nil && (m.RowOf != nil || given.Layout != "" || len(r.namedColumns(0)) == 0):
		r.Use(r.Columns()...)
		matrix(m)
	default:
		list()
		r.Nodes = NodesOf(r.Links)
	}
	if r.assumed != nil {
		r.Notef(0, "took %s", strings.Join(r.assumed, "; "))
	}
	if r.Links == nil {
		f.Failf(0, noLinks, r.quantity)
	}
	f.RequireUTF8(0, r.Nodes...)
	return f.Err
}

const noLinks = "no measured links; expected a matrix, lines of sender, receiver and %s, or the output of ping"

// namedColumns returns the columns whose headings name the quantity, but those given.
func (r *reader) namedColumns(but ...int) []int {
	return table.Where(r.Columns(but...), func(k int) bool { return r.isNamed(r.Heading(k)) })
}

// findColumns finds the ends, and the column that the user or a heading names, or −1. Of
// several such headings, best chooses.
func (r *reader) findColumns(best func(columns []int) int) (Ends, int) {
	column := -1
	if r.given.Column != "" {
		column = r.Pick("column=", r.given.Column)
	} else if named := r.namedColumns(); len(named) > 0 {
		column = best(named)
	}
	ends, err := r.FindEnds(column)
	if r.Fail(err); err == nil && ends.Assumed {
		r.assumef("%s as the sender and %s as the receiver", r.Describe(ends.From), r.Describe(ends.To))
	}
	return ends, column
}

func (r *reader) assumef(format string, args ...any) {
	if r.Err == nil {
		r.assumed = append(r.assumed, fmt.Sprintf(format, args...))
	}
}

// NodesOf lists the nodes of the links, in order of appearance.
func NodesOf(links []Link) []string {
	var nodes []string
	seen := map[string]bool{}
	for _, link := range links {
		for _, node := range [...]string{link.From, link.To} {
			if !seen[node] {
				nodes = append(nodes, node)
				seen[node] = true
			}
		}
	}
	return nodes
}

// valueColumn returns the column that is named, or else the one beside the ends that can
// hold the measurements.
func (r *reader) valueColumn(ends Ends, named int) int {
	if named >= 0 {
		return named
	}
	others := r.Columns(ends.From, ends.To)
	if len(others) > 1 {
		others = slices.DeleteFunc(others, func(k int) bool {
			return k == 0 && r.Header != nil && r.Heading(0) == "" || !slices.ContainsFunc(r.Sample(k), r.isNumber)
		})
	}
	switch {
	case len(others) == 1:
		return others[0]
	case len(others) == 0 && r.Header == nil && slices.ContainsFunc(r.Sample(2), r.isNumber):
		return 2 // most lines have no value
	case len(others) == 0:
		r.Failf(0, noLinks, r.quantity)
	case r.Header == nil:
		r.Failf(0, "cannot tell which column holds the %s; give its number with column= (a matrix is square, and this has %s of %d)",
			r.quantity, phrase.Count(len(r.Rows), "row"), r.Width())
	default:
		r.Failf(0, "cannot tell which column holds the %s, of %s; name it with column=", r.quantity, r.Headings(others...))
	}
	return 0
}

func (r *reader) isNumber(cell string) bool {
	_, err := r.number(cell)
	return err == nil
}

func isUnit(cell string) bool {
	words := text.Words(cell)
	return len(words) == 1 && (timeUnits[words[0]] != 0 || percentWords[words[0]])
}

// takeUnitsFromColumn writes the unit behind each number, if a column headed so holds
// nothing but units of this quantity.
func (r *reader) takeUnitsFromColumn(column int, isOwn func(unit string) bool) {
	k := r.Column("unit", "units")
	if k < 0 || slices.ContainsFunc(r.Sample(k), func(unit string) bool { return unit != "" && !isOwn(unit) }) {
		return
	}
	for _, row := range r.Rows {
		if max(k, column) < len(row.Cells) && text.Numeric(row.Cells[column]) {
			row.Cells[column] += row.Cells[k]
		}
	}
	r.assumef("the units from %s", r.Describe(k))
}

// readList reads a link from each row. Rows without a value are left out with a note.
func (r *reader) readList(ends Ends, column int, value func(row table.Row) (float64, error)) {
	r.Use(ends.From, ends.To, column)
	width := max(3, r.Width())
	var blank []table.Row
	for _, row := range r.Rows {
		switch from, to := row.Cell(ends.From), row.Cell(ends.To); {
		case r.Err != nil:
			return
		case from == "" || to == "" || len(row.Cells) > width:
			r.Failf(row.Line, "expected a sender, a receiver and a %s, found %s", r.quantity, row.Quoted())
		case text.Gap(row.Cell(column)):
			blank = append(blank, row)
		default:
			x, err := value(row)
			if err != nil {
				r.Failf(row.Line, "%w", err)
			}
			r.Links = append(r.Links, Link{text.Name(from), text.Name(to), x, row.Line})
		}
	}
	if len(blank) > 0 {
		r.Notef(blank[0].Line, "left out %s with no %s", phrase.Count(len(blank), "line"), r.quantity)
	}
	if !ends.Oriented && directionMatters(r.Links) {
		r.Fail(r.NoDirection(ends))
	}
}

// A cellReader reads a cell into the quantity.
type cellReader func(cell string) (float64, error)

// in reads a row by its cell in column k.
func (read cellReader) in(k int) func(table.Row) (float64, error) {
	return func(row table.Row) (float64, error) { return read(row.Cell(k)) }
}

// OneWayServesBoth is the note for links of which [BothWays] is false.
const OneWayServesBoth = "no link is measured both ways, so each measurement serves for both"

// BothWays reports whether some link is measured in both directions.
func BothWays(links []Link) bool {
	seen := map[[2]string]bool{}
	for _, link := range links {
		if link.From != link.To && seen[[2]string{link.To, link.From}] {
			return true
		}
		seen[[2]string{link.From, link.To}] = true
	}
	return false
}

// A Total is the measurements of one direction of a link.
type Total struct{ Sum, Count float64 }

// Totals adds up the measurements by sender and receiver.
func Totals(links []Link) map[[2]string]Total {
	totals := map[[2]string]Total{}
	for _, link := range links {
		t := totals[[2]string{link.From, link.To}]
		totals[[2]string{link.From, link.To}] = Total{t.Sum + link.Value, t.Count + 1}
	}
	return totals
}

// directionMatters reports whether the table says something else with its ends swapped.
func directionMatters(links []Link) bool {
	totals := Totals(links)
	return BothWays(links) && slices.ContainsFunc(links, func(link Link) bool {
		return totals[[2]string{link.From, link.To}] != totals[[2]string{link.To, link.From}]
	})
}

// agree reports whether two columns give the same values, to the digits that people keep.
func (r *reader) agree(a, b func(table.Row) (float64, error), tolerance func(x float64) float64) bool {
	return table.All(r.Rows, func(row table.Row) bool {
		x, errX := a(row)
		y, errY := b(row)
		return len(row.Cells) < len(r.Header) || errX != nil && errY != nil || errX == nil && errY == nil && math.Abs(x-y) <= tolerance(x)
	})
}

// readMatrix passes over a missing value, which is an error only if a link needs it.
// zero is the value of a 0.
func (r *reader) readMatrix(m *table.Matrix, value cellReader, zero float64) {
	switch line := m.Rows[0].Line; {
	case !r.Within("links", len(m.Rows)*(len(m.Rows)-1)/2, text.MaxLinks):
	case m.Headings != nil && len(m.Headings) != len(m.Rows):
		r.Failf(line, "the header names %s, and this row has %s", phrase.Count(len(m.Headings), "column"), phrase.Count(len(m.Rows), "value"))
	case m.Headings != nil && m.Labels != nil && m.RowOf == nil:
		k := slices.IndexFunc(m.Headings, func(heading string) bool { return !slices.Contains(m.Labels, heading) })
		r.Failf(m.Rows[k].Line, "the column %s has no row of that name; this one is %s", phrase.Quote(m.Headings[k]), phrase.Quote(m.Labels[k]))
	}
	for i, row := range m.Rows {
		if m.Name(i) == "" {
			r.Failf(row.Line, "this row has no name")
		} else if slices.Contains(r.Nodes, m.Name(i)) {
			r.Failf(row.Line, "a second row is named %s", phrase.Quote(m.Name(i)))
		}
		r.Nodes = append(r.Nodes, m.Name(i))
	}
	r.EachEntry(m, func(i, j int, cell string) error {
		x, err := value(cell)
		r.Links = append(r.Links, Link{r.Nodes[i], r.Nodes[j], x, m.Rows[i].Line})
		return err
	})
	r.dropEmptyTriangle(zero)
}

// dropEmptyTriangle leaves out one side of the diagonal if it is all zeros and the
// other is not: such a matrix gives each link once.
func (r *reader) dropEmptyTriangle(zero float64) {
	place := map[string]int{}
	for i, node := range r.Nodes {
		place[node] = i
	}
	side := func(link Link) int { return max(-1, min(1, place[link.To]-place[link.From])) }
	for _, empty := range []int{-1, 1} {
		var zeros, others, filled int
		for _, link := range r.Links {
			switch {
			case side(link) == empty && link.Value == zero:
				zeros++
			case side(link) == empty:
				others++
			case side(link) == -empty && link.Value != zero:
				filled++
			}
		}
		if others == 0 && zeros > 0 && filled > 1 {
			r.Links = slices.DeleteFunc(r.Links, func(link Link) bool { return side(link) == empty })
			r.assumef("the triangle of zeros as not filled in")
			return
		}
	}
}
