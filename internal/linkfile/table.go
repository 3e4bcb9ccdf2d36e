// Package linkfile reads what was measured on the links of a network: tables of
// delivery and of latency, k7 traces, and the output of ping.
package linkfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A Link is a measurement of one direction of a link.
type Link struct {
	From, To string
	Value    float64
	Line     int
}

// A Table is the measurements in a file. Self pairs, zeros and repeats are the
// caller's to judge.
type Table struct {
	Links     []Link
	Nodes     []string // in the order of the file
	RoundTrip bool     // the values are times there and back
	Notes     []string
}

// Columns are the parameters that settle what a table leaves open.
type Columns struct {
	From   string `param:"from" auto:"by the headings, or the first" help:"a table's column of senders, by heading or number from 1"`
	To     string `param:"to" auto:"by the headings, or the second" help:"its column of receivers"`
	Column string `param:"column" auto:"by the headings, or the third" help:"its column of measurements"`
	Layout string `param:"layout" is:"list|matrix" auto:"by the content" help:"a line for each link, or a row for each sender"`
	Header *bool  `param:"header" auto:"by the content" help:"whether the first row holds headings"`
}

// A quantity is what a table measures.
type quantity struct {
	name       string                             // for messages
	understood func(heading string) bool          // whether a heading surely names it
	number     func(cell string) (float64, error) // reads a cell, in any unit
}

// A reader fills a table from a file's cells.
type reader struct {
	cells *text.Table
	Columns
	quantity
	Table
	assumed []string // all of which goes into one note
}

func newReader(path, content string, columns Columns) (*reader, error) {
	if format := text.FormatOf(content); format != "" {
		return nil, text.NotRead(path, format, "give a matrix, or lines of sender, receiver and measurement, as CSV")
	}
	opt := text.TableOptions{Known: []string{columns.From, columns.To, columns.Column}, Header: columns.Header}
	if err := checkSize(path, content, opt, columns); err != nil {
		return nil, err
	}
	cells, err := text.SplitLinks(path, content, opt)
	if err != nil {
		return nil, err
	}
	cells.DropUnits(isUnit)
	return &reader{cells: cells, Columns: columns}, nil
}

// checkSize refuses a list or a matrix over a limit, before its cells take memory.
func checkSize(path, content string, opt text.TableOptions, columns Columns) error {
	if n, _ := text.LargeMatrix(content); n*(n-1)/2 > text.MaxLinks {
		return phrase.LimitError(path, "the number of links", text.MaxLinks)
	}
	if columns.Column != "" && columns.From == "" { // the first columns may not be the ends
		return nil
	}
	return text.CheckNodeCount(path, content, opt, text.EndOptions{From: columns.From, To: columns.To})
}

func (r *reader) assumef(format string, args ...any) {
	r.assumed = append(r.assumed, fmt.Sprintf(format, args...))
}

func (r *reader) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", r.cells.Path, fmt.Errorf(format, args...))
}

func (r *reader) finish() *Table {
	r.Notes = r.cells.Notes
	if r.assumed != nil {
		r.Notes = append(r.Notes, r.cells.Path+": took "+strings.Join(r.assumed, "; "))
	}
	if r.Nodes == nil {
		r.Nodes = NodesOf(r.Links)
	}
	return &r.Table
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

// findEnds finds the sender and the receiver among the columns that are not taken.
func (r *reader) findEnds(taken ...int) (text.Ends, error) {
	opt := text.EndOptions{From: r.From, To: r.To, Taken: taken}
	ends, err := r.cells.FindEnds(opt)
	if err != nil {
		return ends, err
	}
	if ends.Assumed {
		r.assumef("%s as the sender and %s as the receiver", r.cells.Describe(ends.From), r.cells.Describe(ends.To))
	}
	return ends, r.cells.CheckEnds(ends, opt)
}

// onlyColumn returns the one column beside the ends that can hold the measurements.
func (r *reader) onlyColumn(ends text.Ends) (int, error) {
	others := r.cells.Columns(ends.From, ends.To)
	if len(others) > 1 {
		others = slices.DeleteFunc(others, func(k int) bool {
			return k == 0 && r.cells.Header != nil && r.cells.Header[0] == "" || !slices.ContainsFunc(r.cells.Sample(k), r.isNumber)
		})
	}
	switch {
	case len(others) == 1:
		return others[0], nil
	case len(others) == 0 && r.cells.Header == nil && slices.ContainsFunc(r.cells.Sample(2), r.isNumber):
		return 2, nil // most lines have no value
	case len(others) == 0:
		return 0, r.errorf("no measured links; expected a matrix, or lines of sender, receiver and %s", r.name)
	case r.cells.Header == nil:
		return 0, r.errorf("cannot tell which column holds the %s; give its number with column= (a matrix is square, and this has %s of %d)",
			r.name, phrase.Count(len(r.cells.Rows), "row"), r.cells.Width())
	}
	return 0, r.errorf("cannot tell which column holds the %s, of %s; name it with column=", r.name, r.cells.Headings(others...))
}

func (r *reader) isNumber(cell string) bool {
	_, err := r.number(cell)
	return err == nil
}

// heading returns a column's heading, or "".
func (r *reader) heading(k int) string {
	if k >= len(r.cells.Header) {
		return ""
	}
	return r.cells.Header[k]
}

func isUnit(cell string) bool {
	words := text.Words(cell)
	return len(words) == 1 && (timeUnits[words[0]] != 0 || percentWords[words[0]])
}

// takeUnitsFromColumn writes the unit behind each number, if a column headed so holds
// nothing but units of this quantity.
func (r *reader) takeUnitsFromColumn(column int, isOwn func(unit string) bool) {
	t := r.cells
	k := t.Column("unit", "units")
	if k < 0 || slices.ContainsFunc(t.Sample(k), func(unit string) bool { return unit != "" && !isOwn(unit) }) {
		return
	}
	for _, row := range t.Rows {
		if max(k, column) < len(row.Cells) && text.Numeric(row.Cells[column]) {
			row.Cells[column] += row.Cells[k]
		}
	}
	r.assumef("the units from %s", t.Describe(k))
}

// readList reads a link from each row. Rows without a value are left out with a note.
func (r *reader) readList(ends text.Ends, column int, value func(cells []string) (float64, error)) error {
	t := r.cells
	width := max(3, t.Width())
	var blank []text.Row
	for _, row := range t.Rows {
		cells := row.Cells
		if max(ends.From, ends.To) >= len(cells) || cells[ends.From] == "" || cells[ends.To] == "" || len(cells) > width {
			return t.Errorf(row, "expected a sender, a receiver and a %s, found %s", r.name, row.Quoted())
		}
		if column >= len(cells) || text.NoLink(cells[column]) {
			blank = append(blank, row)
			continue
		}
		x, err := value(cells)
		if err != nil {
			return t.Errorf(row, "%w", err)
		}
		r.Links = append(r.Links, Link{text.Name(cells[ends.From]), text.Name(cells[ends.To]), x, row.Line})
	}
	if len(blank) > 0 {
		t.Notef(blank[0], "left out %s with no %s", phrase.Count(len(blank), "line"), r.name)
	}
	if !ends.Oriented && directionMatters(r.Links) {
		return text.EndOptions{}.NoDirection(t, ends)
	}
	return nil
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

// directionMatters reports whether the table says something else with its ends swapped.
func directionMatters(links []Link) bool {
	type total struct{ sum, count float64 }
	totals := map[[2]string]total{}
	for _, link := range links {
		t := totals[[2]string{link.From, link.To}]
		totals[[2]string{link.From, link.To}] = total{t.sum + link.Value, t.count + 1}
	}
	return BothWays(links) && slices.ContainsFunc(links, func(link Link) bool {
		return totals[[2]string{link.From, link.To}] != totals[[2]string{link.To, link.From}]
	})
}

// agree reports whether two columns give the same values, to the digits that people keep.
func (r *reader) agree(a, b func(cells []string) (float64, error), tolerance func(x float64) float64) bool {
	return !slices.ContainsFunc(r.cells.Rows, func(row text.Row) bool {
		if len(row.Cells) < len(r.cells.Header) {
			return false
		}
		x, errX := a(row.Cells)
		y, errY := b(row.Cells)
		return (errX == nil) != (errY == nil) || errX == nil && max(x-y, y-x) > tolerance(x)
	})
}
