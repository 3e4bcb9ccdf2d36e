// Package matpower reads MATPOWER case files (Zimmerman, Murillo-Sánchez and Thomas,
// 2011), which describe a power grid by its buses, branches and generators.
//
// A case is a MATLAB function. Only its matrices are read; nothing is evaluated.
package matpower

import (
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A Case is the matrices of a case file, by name.
type Case struct {
	*text.File
	Buses []Bus // those in service, in the order of the file

	matrices map[string]*matrix
	changes  []change
	isolated map[string]bool // has every bus
}

// A matrix is kept as text, and cut into cells as it is read.
type matrix struct {
	name string
	line int    // on which it opens
	body string // between its brackets, with the comments
}

// A change is a statement that assigns to a part of a matrix.
type change struct {
	matrix, target string
	line           int
}

var (
	assignment = regexp.MustCompile(`^\s*(?:\w+\.)?(bus|gen|branch|gencost|dcline)\s*(\([^=]*(?:[=~<>]=[^=]*)*\))?\s*=\s*(\[)?`)
	transposed = regexp.MustCompile(`^\s*[^\s;,%#]`)
)

// Parse finds the matrices and the buses. Like the methods of a Case, it leaves any failure in f.Err.
func Parse(f *text.File) *Case {
	c := &Case{File: f, isolated: map[string]bool{}, matrices: map[string]*matrix{}}
	var open *matrix
	start := 0
	for at := range codeLines(f.Text, 1) {
		if open == nil {
			m := assignment.FindStringSubmatch(at.code)
			switch {
			case m == nil:
				continue
			case m[2] != "" || m[3] == "" || c.matrices[m[1]] != nil:
				c.changes = append(c.changes, change{m[1], m[2], at.line})
				continue
			}
			open, start = &matrix{name: m[1], line: at.line}, at.offset+len(m[0])
		}
		if end := strings.IndexByte(at.code, ']'); end >= 0 && at.offset+end >= start {
			if transposed.MatchString(at.code[end+1:]) {
				c.changes = append(c.changes, change{open.name, "", at.line})
			}
			open.body = f.Text[start : at.offset+end]
			c.matrices[open.name] = open
			open = nil
		}
	}
	if open != nil {
		c.Failf(open.line, "the [ of %s is never closed; the file may be cut short", open.name)
	}
	if c.matrices["bus"] == nil {
		c.Failf(0, "this MATLAB file has no mpc.bus = [ … ], so it is no MATPOWER case that can be read; write one with savecase")
	}
	c.readBuses()
	return c
}

// A codeLine is a line without its comment.
type codeLine struct {
	code         string
	line, offset int
	continued    bool // it ends in ...
}

func codeLines(content string, line int) func(yield func(codeLine) bool) {
	return func(yield func(codeLine) bool) {
		offset, depth := 0, 0
		for whole := range strings.Lines(content) {
			at := codeLine{code: whole, line: line, offset: offset}
			line++
			offset += len(whole)
			if i := strings.IndexAny(whole, "%#"); i >= 0 {
				at.code = whole[:i]
				switch strings.TrimSpace(whole) {
				case "%{":
					depth++
				case "%}":
					depth = max(depth-1, 0)
				}
			}
			at.code, _, at.continued = strings.Cut(at.code, "...")
			if depth == 0 && !yield(at) {
				return
			}
		}
	}
}

// A row is one of a matrix. Its cells are valid until the next.
type row struct {
	*Case
	cells []string
	line  int
}

// rows yields the rows of a matrix, which must have at least so many columns, up to a failure.
func (c *Case) rows(name string, columns int) iter.Seq[row] {
	return func(yield func(row) bool) {
		m := c.matrices[name]
		if m == nil {
			c.Failf(0, "this case has no mpc.%s = [ … ]", name)
			return
		}
		width := 0
		for line, cells := range m.cells {
			switch n := len(cells); {
			case n < columns:
				c.Failf(line, "a row of mpc.%s needs at least %d columns, and this has %d", name, columns, n)
			case width != 0 && n != width && name != "gencost": // people leave out the padding of costs
				c.Failf(line, "this row of mpc.%s has %d columns, and the one before has %d; write plain numbers", name, n, width)
			}
			width = len(cells)
			if c.Err != nil || !yield(row{c, cells, line}) {
				return
			}
		}
	}
}

// cells yields each row that is not empty, with the line on which it starts.
func (m *matrix) cells(yield func(line int, cells []string) bool) {
	var cells []string
	line := 0
	for at := range codeLines(m.body, m.line) {
		for rest, more := at.code, true; more; {
			var part string
			part, rest, more = strings.Cut(rest, ";")
			if len(cells) == 0 {
				line = at.line
			}
			cells = slices.AppendSeq(cells, strings.FieldsFuncSeq(part, func(c rune) bool { return c <= ' ' || c == ',' || c == '\u00a0' }))
			if len(cells) == 0 || !more && at.continued {
				continue
			}
			if !yield(line, cells) {
				return
			}
			cells = cells[:0]
		}
	}
	if len(cells) > 0 {
		yield(line, cells)
	}
}

// number reads a column, counted from 1 as in MATPOWER's manual.
func (r row) number(column int, what string) float64 {
	cell := r.cells[column-1]
	x, err := strconv.ParseFloat(cell, 64)
	if err != nil || !floating.Finite(x) || !text.Numeric(cell) {
		r.Failf(r.line, "expected a finite number for %s, found %s", what, phrase.Quote(cell))
	}
	return x
}

// busName reads the number of a bus.
func (r row) busName(column int) string {
	name := text.Name(r.cells[column-1])
	if _, err := strconv.ParseUint(name, 10, 63); err != nil {
		r.Failf(r.line, "expected the number of a bus, found %s", phrase.Quote(name))
	}
	return name
}

var columnName = regexp.MustCompile(`\w+`)

// requirePlain refuses a case whose code goes on to change a matrix, unless it
// changes only other columns than those used, which are given by name and number.
func (c *Case) requirePlain(name, used string) {
	for _, change := range c.changes {
		_, columns, _ := strings.Cut(change.target, ",")
		words := columnName.FindAllString(strings.ToLower(columns), -1)
		if change.matrix == name && (words == nil || strings.Contains(columns, ":") || text.Set(used).Any(words)) {
			c.Failf(change.line, "MATLAB code changes mpc.%s here, and is not run; load the case in MATPOWER and write it again with savecase", name)
		}
	}
}
