package matpower

import (
	"cmp"
	"iter"
	"math"
	"strconv"
	"strings"

	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/text"
)

// A matrix is kept as text, and cut into cells as it is read. Columns count from 1, as in MATPOWER's manual.
type matrix struct {
	line    int                // on which it opens
	body    string             // between its brackets, with the comments
	scalars map[string]float64 // as they were there
	columns map[int][]float64  // those that code has read or set, which count in place of the text
	doubts  map[int]int        // by column, the line of code that changes it and is not run
}

const everyColumn = 0

func (m *matrix) doubt(column, line int) {
	if m.doubts == nil {
		m.doubts = map[int]int{}
	}
	m.doubts[column] = cmp.Or(m.doubts[column], line)
}

func (m *matrix) doubted(column int) (line int) {
	return cmp.Or(m.doubts[everyColumn], m.doubts[column])
}

// column returns a column for code to read or set, or nil if some row has no number there.
func (m *matrix) column(k int) []float64 {
	if m.columns[k] != nil {
		return m.columns[k]
	}
	var values []float64
	for _, cells := range m.cells {
		if k > len(cells) {
			return nil
		}
		values = append(values, m.value(cells[k-1]))
	}
	m.columns[k] = values
	return values
}

// value evaluates a cell. It is NaN if that fails.
func (m *matrix) value(cell string) float64 {
	if x, err := strconv.ParseFloat(cell, 64); err == nil && text.Numeric(cell) {
		return x
	}
	alone := Case{File: &text.File{}, scalars: m.scalars}
	if x, ok := alone.evaluate(cell); ok && len(x) == 1 {
		return x[0]
	}
	return math.NaN()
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
			for field := range strings.SplitSeq(part, ",") {
				cells = appendCells(cells, field)
			}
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

// appendCells cuts text at its blanks, but for those within a formula: 6 - 1 is one cell, and 6 -1 is two.
func appendCells(cells []string, field string) []string {
	first, start, end := len(cells), 0, 0
	for word := range strings.FieldsFuncSeq(field, func(c rune) bool { return c <= ' ' || c == '\u00a0' }) {
		at := end + strings.Index(field[end:], word)
		continues := word == "+" || word == "-" || strings.IndexByte("*/^)", word[0]) >= 0
		if len(cells) == first || !continues && strings.IndexByte("+-*/^(", field[end-1]) < 0 {
			cells, start = append(cells, ""), at
		}
		end = at + len(word)
		cells[len(cells)-1] = field[start:end]
	}
	return cells
}

// A row is one of a matrix. Its cells are valid until the next.
type row struct {
	*Case
	matrix *matrix
	name   string // of the matrix
	cells  []string
	line   int
}

// rows yields the rows of a matrix, which must have at least so many columns, up to a failure.
func (c *Case) rows(name string, columns int) iter.Seq[row] {
	return func(yield func(row) bool) {
		m := c.matrices[c.prefix+name]
		if m == nil {
			c.Failf(0, "this case has no mpc.%s = [ … ]", name)
			return
		}
		r, index := row{Case: c, matrix: m, name: name}, 0
		r.requireKnown(everyColumn)
		for line, cells := range m.cells {
			switch n, width := len(cells), len(r.cells); {
			case n < columns:
				c.Failf(line, "a row of mpc.%s needs at least %d columns, and this has %d", name, columns, n)
			case width != 0 && n != width && name != "gencost": // people leave out the padding of costs
				c.Failf(line, "this row of mpc.%s has %d columns, and the one before has %d; give them the same", name, n, width)
			}
			for k, values := range m.columns {
				if !math.IsNaN(values[index]) || !math.IsNaN(m.value(cells[k-1])) { // a faulty cell is quoted as written
					cells[k-1] = strconv.FormatFloat(values[index], 'f', -1, 64)
				}
			}
			r.cells, r.line = cells, line
			if index++; c.Err != nil || !yield(r) {
				return
			}
		}
	}
}

func (r row) requireKnown(column int) {
	if line := r.matrix.doubted(column); line != 0 {
		r.Failf(line, "MATLAB code changes mpc.%s here, and is more than the arithmetic that is run; load the case in MATPOWER and write it again with savecase", r.name)
	}
}

// cell returns a column's text, or the fallback if the row ends before it.
func (r row) cell(column int, fallback string) string {
	if r.requireKnown(column); column > len(r.cells) {
		return fallback
	}
	return r.cells[column-1]
}

// number reads a finite number. A column that the row does not reach is 0.
func (r row) number(column int, what string) float64 { return r.limit(column, what, 0) }

// limit reads a number that may also be the given infinity.
func (r row) limit(column int, what string, none float64) float64 {
	cell := r.cell(column, "0")
	x := r.matrix.value(cell)
	if !floating.Finite(x) && x != none {
		r.Failf(r.line, "expected a finite number for %s, found %s", what, phrase.Quote(cell))
	}
	return x
}

// busName reads the number of a bus.
func (r row) busName(column int) string {
	name := text.Name(r.cell(column, ""))
	if _, err := strconv.ParseUint(name, 10, 63); err != nil {
		r.Failf(r.line, "expected the number of a bus, found %s", phrase.Quote(name))
	}
	return name
}
