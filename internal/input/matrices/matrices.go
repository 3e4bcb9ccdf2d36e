// Package matrices reads a problem as export writes it: a table with a line for each entry of each term.
package matrices

import (
	"math"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/capacity"
	"github.com/admmsim/admmsim/internal/input/table"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/text"
)

// Headings are those of the table. Only a linked problem needs the last.
var Headings = []string{"agent", "term", "row", "column", "value", "neighbor"}

const (
	agentColumn = iota
	termColumn
	rowColumn
	columnColumn
	valueColumn
	neighborColumn
)

// Nobody is the agent of a term of the whole problem, and the neighbour of one that is on no link.
const Nobody = -1

// Key names a term.
type Key struct {
	Name            string
	Agent, Neighbor int
}

// File is the terms of one problem. Like a [text.File] it keeps the first failure.
type File struct {
	*text.File
	Agents []string // in the order in which they first stand in the agent or neighbor column
	Keys   []Key    // in the order of the file

	terms map[Key]*term
	cells float64 // of the matrices that have been asked for
}

type term struct {
	line          int // the first
	rows, columns int
	entries       map[[2]int]float64
	taken         bool
}

// Read takes the names that a term may have.
func Read(f *text.File, names []string) *File {
	m := &File{File: f, terms: map[Key]*term{}}
	t := table.Split(f, table.Options{Known: Headings})
	at := findColumns(t)
	index := map[string]int{"": Nobody}
	agent := func(row table.Row, column int) int {
		name := text.Name(row.Cell(at[column]))
		if _, known := index[name]; !known {
			f.RequireUTF8(row.Line, name)
			index[name], m.Agents = len(m.Agents), append(m.Agents, name)
		}
		return index[name]
	}
	if f.Err != nil {
		return m
	}
	for _, row := range t.Rows { // first, so that a link does not move its far end forward
		agent(row, agentColumn)
	}
	for _, row := range t.Rows {
		key := Key{row.Cell(at[termColumn]), agent(row, agentColumn), agent(row, neighborColumn)}
		if !slices.Contains(names, key.Name) {
			f.Failf(row.Line, "%w", spec.Unknown("term", key.Name, names))
		} else if len(row.Cells) > len(t.Header) {
			f.Failf(row.Line, "expected %d cells as in the header, found %d (%s)", len(t.Header), len(row.Cells), row.Quoted())
		}
		place := [2]int{readIndex(t, row, at[rowColumn]), readIndex(t, row, at[columnColumn])}
		if m.add(key, place, readValue(t, row, at[valueColumn], key.Name), row.Line); f.Err != nil {
			return m
		}
	}
	if len(m.Agents) == 0 {
		f.Failf(0, "there is no agent under the header")
	}
	return m
}

func findColumns(t *table.Table) (at []int) {
	for column, name := range Headings {
		k := slices.IndexFunc(t.Header, func(heading string) bool {
			return strings.Replace(strings.ToLower(heading), "neighbour", "neighbor", 1) == name
		})
		if k < 0 && column != neighborColumn {
			t.Failf(t.HeaderLine, "found no column %q; matrices reads the data.csv that export writes for a constrained or linked problem, with the header %s",
				name, strings.Join(Headings, ","))
		}
		at = append(at, k)
	}
	return at
}

// readIndex takes an empty cell as 0, which suits a vector's column.
func readIndex(t *table.Table, row table.Row, k int) int {
	if row.Cell(k) == "" {
		return 0
	}
	x, ok := text.ParseNumber(row.Cell(k))
	if !ok || x != math.Trunc(x) || x < 0 || x >= text.MaxRows {
		t.Failf(row.Line, "%s: expected a whole number from 0 to %s, found %s", t.Header[k], phrase.Grouped(text.MaxRows-1), phrase.Quote(row.Cell(k)))
		return 0
	}
	return int(x)
}

func readValue(t *table.Table, row table.Row, k int, name string) float64 {
	if x, _ := text.ParseNumber(row.Cell(k)); name == "lower" && math.IsInf(x, -1) || name == "upper" && math.IsInf(x, 1) {
		return x
	}
	x, err := t.Number(row.Cell(k))
	if err == nil {
		err = capacity.CheckMagnitude(name, x)
	}
	if err != nil {
		t.Failf(row.Line, "%w", err)
	}
	return x
}

func (m *File) add(key Key, place [2]int, value float64, line int) {
	t := m.terms[key]
	if t == nil {
		t = &term{line: line, entries: map[[2]int]float64{}}
		m.terms[key], m.Keys = t, append(m.Keys, key)
	}
	if _, repeated := t.entries[place]; repeated {
		m.Failf(line, "%s already has an entry in row %d and column %d; give each once", key.Name, place[0], place[1])
	}
	t.entries[place] = value
	t.rows, t.columns = max(t.rows, place[0]+1), max(t.columns, place[1]+1)
}

// Size is the least that holds a term's entries. It is 0 by 0 if the file has none.
func (m *File) Size(key Key) (rows, columns int) {
	if t := m.terms[key]; t != nil {
		return t.rows, t.columns
	}
	return 0, 0
}

// Line is the first that has an entry of the term.
func (m *File) Line(key Key) int { return m.terms[key].line }

// Matrix returns a term in a size that holds it. A row with no entry is nil, which stands for zeros.
func (m *File) Matrix(key Key, rows, columns int) [][]float64 {
	if m.cells += float64(rows) * float64(columns); m.cells > text.MaxCells {
		m.Fail(phrase.LimitError(m.Path, "the matrices' rows × columns", text.MaxCells))
	}
	if m.Err != nil {
		return nil
	}
	matrix := make([][]float64, rows)
	if t := m.terms[key]; t != nil {
		t.taken = true
		for place, value := range t.entries {
			if matrix[place[0]] == nil {
				matrix[place[0]] = make([]float64, columns)
			}
			matrix[place[0]][place[1]] = value
		}
	}
	return matrix
}

// Vector returns a term of one column, with the fallback where it has no entry, or nil if the file lacks it.
func (m *File) Vector(key Key, size int, fallback float64) []float64 {
	t := m.terms[key]
	if t == nil || m.Err != nil {
		return nil
	}
	if t.taken = true; t.columns > 1 || t.rows > size {
		m.Failf(t.line, "%s is a vector with the rows 0 to %d, all in column 0, and has an entry beyond that", key.Name, size-1)
		return nil
	}
	vector := slices.Repeat([]float64{fallback}, size)
	for place, value := range t.entries {
		vector[place[0]] = value
	}
	return vector
}

// Number returns a term that is one number, or 0.
func (m *File) Number(key Key) float64 {
	if v := m.Vector(key, 1, 0); v != nil {
		return v[0]
	}
	return 0
}

// Unused returns the first term that nobody has asked for.
func (m *File) Unused() (Key, bool) {
	if i := slices.IndexFunc(m.Keys, func(key Key) bool { return !m.terms[key].taken }); i >= 0 {
		return m.Keys[i], true
	}
	return Key{}, false
}
